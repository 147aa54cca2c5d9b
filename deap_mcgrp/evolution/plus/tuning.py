"""The constants of `plus`. One set serves every instance; benchmarks/ablation.py varies them."""

from dataclasses import dataclass
from typing import NamedTuple


class Cooling(NamedTuple):
    temperatures: tuple[float, float]
    growth: float  # the first rises with this power of the tasks, beyond those at full heat
    # Shares of the cheapest cost per unit of demand. Far below 1, whole routes would merge.
    least_load_penalties: tuple[float, float]


_QUENCH = Cooling((0.1, 0.02), 0, (0.3, 3))
_FOR_COST = Cooling((0.22, 0.018), 0, (0.3, 3))
_FROM_A_MELT = Cooling((0.49, 0.018), 0.5, (0.3, 3))
_IN_A_BAND = Cooling((0.22, 0.03), 0.5, (0.5, 10))


@dataclass(frozen=True)
class Tuning:
    """Effort is counted in tasks placed. Temperatures are shares of the cheapest cost per task."""

    tasks_at_full_heat: int = 1000
    most_splitting: int = 400_000  # tasks times tasks a route. Beyond it, only chains get a plan

    # The phases' shares of the run.
    cost_phase_share: tuple[float, float] = (0.25, 0.46)  # on small and on large instances
    narrowing_share: float = 0.4  # on large ones
    tasks_for_longest_phases: int = 1500
    least_tasks_to_narrow: int = 400

    # The chains. Pairs of numbers are for a cooling's start and end.
    chains: int = 2
    parts: int = 2  # of the one chain that takes their place in a large plan
    least_to_decompose: tuple[int, int] = (700, 16)  # tasks and routes
    chain_effort: int = 100_000  # in one generation
    chain_effort_a_second: int = 15_000  # of the time limit, if that is less
    chain_feasible_shares: tuple[float, float] = (0.12, 0.55)
    long_route: int = 12  # tasks. A ruin takes a small part of it, so there is more 2-opt
    long_route_two_opt_share: float = 0.75

    # The cost phase.
    first_cooling: Cooling = _QUENCH
    first_cooling_effort_per_task: int = 200
    long_cooling: Cooling = _FOR_COST
    least_tasks_to_melt: int = 250  # or such a plan would keep the districts of the first one
    melting_cooling: Cooling = _FROM_A_MELT
    cooling_effort_per_task_pair: int = 250  # after which a chain is reheated

    # The narrowing phase, and the children that then fill the front in from its plans.
    bands: int = 7
    narrowing_cooling: Cooling = _IN_A_BAND
    narrowing_power: float = 1.3  # above 1, the widths lie closer at the even end
    narrowing_penalties: tuple[float, float] = (1.2, 12)
    narrowing_under_penalty: float = 0.85
    narrowing_lean: float = 0.85  # below 1, bands lie lower than is best, or they would stick
    filling_share: float = 0.75  # of the front phase
    filling_effort: float = 0.25  # of a child's
    filling_heat: float = 0.3
    filling_penalty: float = 30
    filling_under_penalty: tuple[float, float] = (2, 10)

    # A child's anneal. A pair of numbers is a range to draw from, on a logarithmic scale.
    effort_per_task: int = 100
    least_effort: int = 3000
    most_effort: int = 80_000  # a few hundredths of a second, so a time limit can be kept
    seconds_for_full_effort: float = 4  # a shorter time limit shortens each anneal
    first_temperature: tuple[float, float] = (0.05, 0.22)
    last_temperature: float = 0.02
    two_opt_share: float = 0.5  # of the steps; the rest ruin and recreate

    # Its band. Changes in width are shares of the front's range of balance.
    cost_child_share: float = 0.125  # these start from the cheapest plan, and have no band
    even_child_share: float = 0.0625  # these start from the evenest plan
    even_child_widths: tuple[float, float] = (0, 0.7)  # shares of its balance
    even_child_effort: float = 3  # times that of a shortened anneal, up to the full effort
    narrowing: float = 0.03
    width_deviation: float = 0.05
    spreading_share: float = 0.15  # of the front phase, when any width is tried
    first_band_penalty: tuple[float, float] = (1.5, 3.0)
    last_band_penalty: tuple[float, float] = (4.0, 15.0)
    perturbed_share: float = 0.15  # these move the band far, and start hotter
    patience: float = 4  # generations without a new plan, after which half are perturbed more
    strongest_perturbation: float = 10
    resize_share: float = 0.04  # these get a route more, or one less
    weighted_share: float = 0.5  # for deviation: these weigh it by the front's slope, times
    slope_factor: tuple[float, float] = (0.7, 3.0)

    # Where padding is barred.
    longest_trimmed: int = 20  # tasks a route. Beyond it, ever fewer children trim at each step
    capped_share: float = 0.5  # of the others: their penalty for short routes is capped below 1

    # Where overlap is an objective. Its penalties are shares of the cheapest cost per task.
    chain_overlap_penalties: tuple[float, ...] = (0.1, 0.6)
    overlap_penalty: tuple[float, float] = (0.05, 2.0)
    best_mother_share: float = 0.7  # these come from the archive, as the best for their penalty

    # Its parents.
    other_route_count_share: float = (
        0.4  # of the mothers come from the front of another route count
    )
    mates: int = 8  # the father is one of this many that are nearest to the mother in balance
    crossed_share: float = 0.5  # the other children start as copies of their mothers
    most_routes_crossed: int = 4


TUNING = Tuning()
