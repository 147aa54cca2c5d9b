"""Runs compiled jobs on threads. A job's result never depends on the thread that ran it."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Workspace = TypeVar("Workspace")
Job = TypeVar("Job")
Outcome = TypeVar("Outcome")


class Workers:
    def __init__(self, threads: int) -> None:
        self.threads = threads
        self._helpers = ThreadPoolExecutor(max(1, threads - 1))

    def map(
        self,
        work: Callable[[Workspace, Job], Outcome],
        workspaces: Sequence[Workspace],
        jobs: Sequence[Job],
    ) -> list[Outcome]:
        """Each thread, the caller's included, owns a workspace and takes the next job when free."""
        waiting = iter(range(len(jobs)))
        outcomes: dict[int, Outcome] = {}

        def drain(workspace: Workspace) -> None:
            for index in waiting:
                outcomes[index] = work(workspace, jobs[index])

        helpers = [
            self._helpers.submit(drain, workspace) for workspace in workspaces[1 : len(jobs)]
        ]
        drain(workspaces[0])
        for helper in helpers:
            helper.result()
        return [outcomes[index] for index in range(len(jobs))]

    def each(self, work: Callable[[Job], Outcome], jobs: Sequence[Job]) -> list[Outcome]:
        """For work that needs no workspace."""
        return self.map(lambda _, job: work(job), [None] * self.threads, jobs)

    def close(self) -> None:
        self._helpers.shutdown()
