"""What runs jobs and yields their results as they come, and local processes that do so."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from typing import Protocol, TypeAlias

from deap_mcgrp.experiments.sweeps.jobs import Failure, Job, carry_out

Output: TypeAlias = dict[str, str] | Failure
Results: TypeAlias = Generator[tuple[Job, Output], None, None]


class Executor(Protocol):
    def results(self, jobs: Sequence[Job]) -> Results: ...

    def close(self) -> None: ...


class LocalProcesses:
    """They talk through pipes, so no port is opened."""

    def __init__(self, processes: int) -> None:
        self._processes = processes
        self._pool: ProcessPoolExecutor | None = None

    def results(self, jobs: Sequence[Job]) -> Results:
        if self._processes == 1:
            yield from ((job, carry_out(job)) for job in jobs)
            return
        waiting = deque(jobs)
        while waiting:
            suspects = yield from self._until_broken(waiting, at_once=2 * self._processes)
            # Any of them may have killed its process, so each is tried again alone.
            for job in suspects:
                if (yield from self._until_broken(deque([job]), at_once=1)):
                    yield job, Failure("its process died; it may have run out of memory")

    def close(self) -> None:
        if self._pool:
            # Before Python 3.14 there is no public way to stop work that is under way.
            for process in list(self._pool._processes.values()):
                process.kill()
            self._pool.shutdown(cancel_futures=True)
            self._pool = None

    def _until_broken(
        self, waiting: deque[Job], at_once: int
    ) -> Generator[tuple[Job, Output], None, list[Job]]:
        """Returns the jobs that were lost, if a process died."""
        context = multiprocessing.get_context("spawn")
        pool = self._pool = self._pool or ProcessPoolExecutor(
            self._processes, context, _serve_parent
        )
        running: dict[Future[Output], Job] = {}
        try:
            while waiting or running:
                while waiting and len(running) < at_once:
                    future = pool.submit(carry_out, waiting[0])
                    running[future] = waiting.popleft()
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    output = future.result()
                    yield running.pop(future), output
        except BrokenProcessPool:
            self.close()
        return list(running.values())


def _serve_parent() -> None:
    """Leave Ctrl-C to the parent, and do not outlive it even if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()
    assert parent is not None

    def follow() -> None:
        parent.join()
        os._exit(1)

    threading.Thread(target=follow, daemon=True).start()
