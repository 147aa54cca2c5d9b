"""Runs jobs on a Dask cluster.

We choose each job's worker ourselves. So a worker gets none until it is known to have this version,
the scheduler holds only a few at a time, and we know which jobs a lost worker had.
"""

import hashlib
import logging
import pickle
import random
import runpy
import sys
import time
from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from queue import Empty, SimpleQueue
from types import ModuleType
from typing import Any

from deap_mcgrp.evolution.own.library import Library
from deap_mcgrp.experiments.sweeps.executors import Output, Results
from deap_mcgrp.experiments.sweeps.jobs import Failure, Job, carry_out
from deap_mcgrp.model.errors import ClusterError, InputError, needing

_CONNECT_SECONDS = 15
_ANSWER_SECONDS = 120
_POLL_SECONDS = 0.5
_TRIES_ALONE = 2  # a worker may also be lost for reasons of its own
_LOGGERS = ("distributed", "distributed.client", "tornado", "asyncio")


@cache
def build() -> str:
    """The version's number need not change with the code, so the code is counted in."""
    files = sorted(Path(__file__).parents[2].rglob("*.py"))
    code = b"".join(path.read_bytes().replace(b"\r\n", b"\n") for path in files)
    return f"{version('deap_mcgrp')} ({hashlib.sha256(code).hexdigest()[:8]})"


def carry_out_sent(message: bytes) -> bytes:
    """As bytes both ways, so that the scheduler needs neither this package nor the user's code."""
    job: Job = pickle.loads(message)
    if job.library:
        _keep_dask_off_the_global_generator()
    for module, digest in job.library.digests.items() if job.library else ():
        if job.library and module not in job.library.sources and _installed(module) != digest:
            return pickle.dumps(Failure(f"the worker lacks {module}, or has another version of it"))
    return pickle.dumps(carry_out(job))


@cache
def _keep_dask_off_the_global_generator() -> None:
    """It draws from that in another thread, so a user's runs would not repeat. It gets a twin."""
    twin = ModuleType("random")
    vars(twin).update(runpy.run_module("random", run_name="random"))
    names = (name for name in random.__all__ if name.islower())
    swaps = {id(getattr(random, name)): getattr(twin, name) for name in names}
    swaps[id(random)] = twin
    for name, module in list(sys.modules.items()):
        if name.startswith(("dask.", "distributed.", "tornado.")):
            own = vars(module)
            own.update({key: swaps[id(own[key])] for key in list(own) if id(own[key]) in swaps})


@cache
def _installed(module: str) -> str:
    return Library.of([module]).digests[module]


def _remote_functions() -> tuple[Callable[[], str | None], Callable[[bytes], bytes]]:
    """Local functions travel as code, so they can be unpacked where this package is absent."""
    name = __name__

    def probe() -> str | None:
        from importlib import import_module, util

        if not util.find_spec("deap_mcgrp"):
            return None
        try:
            return str(import_module(name).build())
        except (ImportError, AttributeError) as error:
            return f"which is older or broken ({error})"

    def run(message: bytes) -> bytes:
        from importlib import import_module

        return bytes(import_module(name).carry_out_sent(message))

    return probe, run


class DaskCluster:
    def __init__(self, address: str, say: Callable[[str], None]) -> None:
        with needing("--scheduler", "cluster"):
            from distributed import Client
        self._address, self._say, self._said = address, say, ""
        self._probe, self._run = _remote_functions()
        self._has_package: dict[str, bool] = {}  # by worker
        for name in _LOGGERS:  # they would tell of a lost scheduler in tracebacks
            logging.getLogger(name).setLevel(logging.CRITICAL + 1)
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except ValueError as error:
            raise InputError(f"{address!r} is no scheduler address: {error}") from None
        except OSError:
            raise ClusterError(f"no Dask scheduler answers at {address}") from None

    def results(self, jobs: Sequence[Job]) -> Results:
        queue = _Queue(jobs)
        running: dict[Any, tuple[Job, str]] = {}  # by future, with its worker
        finished: SimpleQueue[Any] = SimpleQueue()
        threads, due = dict[str, int](), 0.0
        while queue or running:
            outputs: list[tuple[Job, Output]] = []
            with self._connected():
                if time.monotonic() >= due:
                    threads, due = self._workers(), time.monotonic() + _POLL_SECONDS
                    for future in [one for one in running if running[one][1] not in threads]:
                        future.cancel()
                        outputs += queue.lost(running.pop(future)[0])
                for job, worker in queue.assign(threads, list(running.values())):
                    message = pickle.dumps(job)
                    future = self._client.submit(self._run, message, workers=[worker], pure=False)
                    running[future] = job, worker
                    future.add_done_callback(finished.put)
                with suppress(Empty):
                    if (future := finished.get(timeout=_POLL_SECONDS)) in running:
                        outputs += self._outcome(future, running.pop(future)[0], queue)
            yield from outputs

    def close(self) -> None:
        with suppress(Exception):
            self._client.close(timeout=_CONNECT_SECONDS)

    def _outcome(self, future: Any, job: Job, queue: "_Queue") -> list[tuple[Job, Output]]:
        from distributed import KilledWorker

        try:
            return [(job, pickle.loads(future.result(timeout=_CONNECT_SECONDS)))]
        except (KilledWorker, TimeoutError):  # the second if it went with the result
            return queue.lost(job)
        except Exception as error:
            if self._client.status != "running" or future.cancelled():
                raise
            return [(job, Failure(f"{type(error).__name__}: {error}"))]
        finally:
            future.release()

    def _workers(self) -> dict[str, int]:
        """The threads of each that can take a job."""
        threads = self._client.nthreads(callback_timeout=_ANSWER_SECONDS)
        if new := [worker for worker in threads if worker not in self._has_package]:
            builds = self._client.run(self._probe, workers=new, on_error="ignore")
            for worker, own in builds.items():
                if own not in (None, build()):
                    raise ClusterError(
                        f"the worker at {worker} has another version of deap_mcgrp, {own}. This is "
                        f"{build()}; install the same one there"
                    )
                self._has_package[worker] = own is not None
        usable = {worker: threads[worker] for worker in threads if self._has_package.get(worker)}
        lacking = sum(self._has_package.get(worker) is False for worker in threads)
        news = f"{lacking} of {len(threads)} workers lack deap_mcgrp" if lacking else ""
        if not usable:
            news = f"waiting for a worker at {self._address}: {news or 'none has joined'}"
        if news and news != self._said:
            self._say(news)
        self._said = news
        return usable

    @contextmanager
    def _connected(self) -> Iterator[None]:
        """Dask tells of a lost scheduler by errors of many kinds."""
        try:
            yield
        except ClusterError:
            raise
        except Exception as error:
            if self._client.status == "running" and not isinstance(error, OSError | CancelledError):
                raise
            raise ClusterError(f"lost the Dask scheduler at {self._address}") from None


class _Queue:
    """Any job of a lost worker may have used up its memory, so each is then tried alone."""

    def __init__(self, jobs: Sequence[Job]) -> None:
        self._waiting, self._suspects, self._losses = deque(jobs), deque[Job](), Counter[str]()

    def __bool__(self) -> bool:
        return bool(self._waiting or self._suspects)

    def lost(self, job: Job) -> list[tuple[Job, Output]]:
        self._losses[job.key] += 1
        if self._losses[job.key] > _TRIES_ALONE:
            return [(job, Failure("its worker died, also with no other run; it may lack memory"))]
        self._suspects.append(job)
        return []

    def assign(
        self, threads: dict[str, int], running: list[tuple[Job, str]]
    ) -> Iterator[tuple[Job, str]]:
        loads = Counter(worker for _, worker in running)
        taken = {worker for job, worker in running if self._losses[job.key]}
        free = sorted(threads.keys() - taken, key=loads.__getitem__)
        kept, free = free[: len(self._suspects)], free[len(self._suspects) :]
        yield from ((self._suspects.popleft(), worker) for worker in kept if not loads[worker])
        # One more than its threads keeps a worker busy, but near the end would leave others idle.
        ahead = len(self._waiting) > 2 * sum(threads.values())
        for depth in range(max(threads.values(), default=0) + ahead):
            for worker in free:
                if self._waiting and loads[worker] <= depth < threads[worker] + ahead:
                    yield self._waiting.popleft(), worker
