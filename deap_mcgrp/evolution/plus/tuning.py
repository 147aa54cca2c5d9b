"""The constants of `plus`. One set serves every instance; benchmarks/ablation.py varies them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

Ends: TypeAlias = tuple[float, float]  # of an anneal or a range, on a logarithmic scale

# These are parameters too.
TUNABLE = (
    *("cost_phase_share", "temperature", "two_opt_share", "string_length", "band_penalty"),
    "effort_per_task",
)


@dataclass(frozen=True)
class Tuning:
    """Effort is counted in tasks placed. Temperatures are shares of the cheapest cost per task."""

    # Every anneal.
    temperature: float = 1  # multiplies all the others
    tasks_at_full_heat: int = 1000
    two_opt_share: float = 0.6  # of the steps; the rest ruin and recreate
    string_length: int = 7  # the most tasks that a ruin cuts out in a row
    most_effort: int = 80_000  # a few hundredths of a second, so a time limit can be kept
    seconds_for_full_effort: float = 4  # a shorter time limit shortens each anneal
    least_effort_per_task: int = 3000  # of a whole run. With less, its time limit was too short

    # The phases' shares of the run.
    cost_phase_share: tuple[float, float] = (0.25, 0.4)  # on small and on large instances
    narrowing_share: float = 0.45  # on large ones
    tasks_for_longest_phases: int = 1500
    least_tasks_to_narrow: int = 400

    # The chains.
    most_splitting: int = 100_000  # tasks times tasks a route. Beyond it, only one tour is split
    chains: int = 2  # or one, if they would be alike and it is decomposed
    least_part: tuple[int, int] = (350, 8)  # tasks and routes
    routes_a_cut: int = 3  # times the square of the parts: each has a border that it cannot work on
    most_parts: int = 16
    first_cooling: Ends = (0.1, 0.02)
    first_cooling_effort_per_task: int = 200
    cooling: Ends = (0.35, 0.018)  # and that of each band
    cooling_effort_per_task_pair: int = 250  # after which a chain is reheated
    # Shares of the cheapest cost per unit of demand. Far below 1, whole routes would merge.
    least_load_penalties: Ends = (0.3, 3)
    least_load_penalties_in_parts: Ends = (0.7, 10)  # far routes cost several times the average

    # The narrowing phase, and the children that then fill the front in from its plans.
    bands: int = 7
    lean_to_narrow: float = 1.6  # an exponent of their widths. Wide bands cost next to nothing
    narrowing_penalties: Ends = (1.2, 40)  # a stubborn long route makes all short ones pad
    narrowing_under_penalty: float = 0.85
    filling_share: float = 0.75  # of the front phase
    filling_effort: float = 0.25  # of a child's effort, and of its temperatures
    filling_penalty: float = 30

    # The chain for even and compact routes.
    even_band: float = 0.08  # a share of the mean route
    even_cooling: Ends = (4, 0.07)  # the first is scaled by the deadheading's share of the cost
    least_deadheading_share: float = 0.125
    even_overlap_penalty: Ends = (0.14, 0.55)  # light at first, so that cost shapes the districts
    even_effort: float = 1.25  # the other chain has the rest of 2

    # The children.
    effort_per_task: int = 100
    child_cooling: Ends = (0.1, 0.02)
    crossed_share: float = 0.5  # the others start as copies of their mothers
    cost_child_share: float = 0.125  # these start from the cheapest plan, and have no band
    even_child_share: float = 0.0625  # these start from the evenest plan
    width_step: tuple[float, float] = (-0.03, 0.05)  # mean and deviation, of the front's width
    band_penalty: float = 2  # at first. It ends four times as high
    perturbed_share: float = 0.15  # gently, even while the front moves
    patience: float = 4  # generations without a new plan, after which half get it strongly
    strongest_perturbation: float = 10
    slope_factor: Ends = (0.7, 3.0)  # for deviation, whose penalty is near the front's slope
    longest_trimmed: int = 20  # tasks a route. Beyond it, ever fewer children trim at each step
    overlap_penalty: Ends = (0.05, 2.0)  # shares of the cheapest cost per task
    stray_penalty: float = 2  # likewise


TUNING = Tuning()


def tuned(given: Mapping[str, Any]) -> Tuning:
    """A share that is given holds at any size."""
    both = {name: (given[name],) * 2 for name in given if isinstance(getattr(TUNING, name), tuple)}
    return replace(TUNING, **{**given, **both})
