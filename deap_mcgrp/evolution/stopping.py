"""When a search ends."""

import math
import time
from collections.abc import Callable, Sequence
from typing import NamedTuple

from deap_mcgrp.model.plans.front import Objectives, thesis_hypervolume

INTERRUPTED = "interrupted"


class StopRules(NamedTuple):
    time_limit: float | None
    generations: int | None
    stall_generations: int | None
    stop_at_rni: float | None


class Usage(NamedTuple):
    generation: int = 0
    seconds: float = 0.0
    cpu_seconds: float = 0.0
    hypervolume: float | None = None
    last_change: int = 0  # the generation at which the hypervolume last changed


class Budget:
    """Counts generations and seconds against the stop rules."""

    def __init__(self, rules: StopRules, used: Usage | None = None) -> None:
        self._used = used = used or Usage()
        self._rules = rules
        self._hypervolume, self._last_change = used.hypervolume, used.last_change
        self.generation = used.generation
        self.interrupted = self._was_out_of_time = False
        self.reserve = 0.0  # seconds of the time limit to leave for what follows the search
        self.start()

    def charge(self, seconds: float) -> None:
        """For work that was done before the start."""
        self._used = self._used._replace(seconds=self._used.seconds + seconds)

    def start(self) -> None:
        """Set the clocks to what had been used before."""
        self._started = time.perf_counter() - self._used.seconds
        self._cpu_started = time.process_time() - self._used.cpu_seconds

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def cpu_seconds(self) -> float:
        return time.process_time() - self._cpu_started

    @property
    def spent(self) -> float | None:
        """The share used up, by the rule that is nearest its end. None if no end is in sight."""
        shares = [
            used / limit
            for used, limit in (
                (self.generation, self._rules.generations),
                (self.seconds, self._rules.time_limit),
            )
            if limit
        ]
        return min(1.0, max(shares)) if shares else None

    @property
    def progress(self) -> float | None:
        """The share behind us. A generation count overrules the clock, so that such runs repeat."""
        generations, limit = self._rules.generations, self._rules.time_limit
        if generations:
            return max(0, self.generation - 1) / generations
        return min(1.0, self.seconds / max(limit - self.reserve, limit / 2)) if limit else None

    @property
    def seconds_planned(self) -> float:
        """Infinite unless the schedule follows the clock."""
        return math.inf if self._rules.generations else self._rules.time_limit or math.inf

    @property
    def generations_planned(self) -> float:
        return self._rules.generations or math.inf

    def usage(self) -> Usage:
        """Without the CPU time, whose clock is too slow to read every generation."""
        return Usage(self.generation, self.seconds, 0.0, self._hypervolume, self._last_change)

    def must_hurry(self) -> bool:
        """Whether the generation under way should skip what work it can."""
        return self.interrupted or self._out_of_time()

    def reason_to_stop(
        self, front: Sequence[Objectives], rni: Callable[[], float], seeks_cost_only: bool
    ) -> str | None:
        """Call once a generation. The rules that look at the front wait for a cost phase to end."""
        hypervolume = thesis_hypervolume(front) if self._rules.stall_generations else None
        if seeks_cost_only or hypervolume != self._hypervolume:
            self._hypervolume, self._last_change = hypervolume, self.generation
        if self.interrupted:
            return INTERRUPTED
        if self._out_of_time():
            return "time_limit"
        if self.generation == self._rules.generations:
            return "generations"
        if self.generation - self._last_change == self._rules.stall_generations:
            return "stall_generations"
        enough = self._rules.stop_at_rni
        if enough is not None and not seeks_cost_only and rni() >= enough:
            return "stop_at_rni"
        return None

    def _out_of_time(self) -> bool:
        """Once true it stays so, even if the reserve shrinks, since work may have been skipped."""
        limit = self._rules.time_limit
        self._was_out_of_time |= limit is not None and self.seconds + self.reserve >= limit
        return self._was_out_of_time
