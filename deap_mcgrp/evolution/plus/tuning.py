"""The constants of `plus`. One set serves every instance; benchmarks/ablation.py varies them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    """Effort is counted in tasks placed. Temperatures are shares of the cheapest cost per task."""

    tasks_at_full_heat: int = 1000
    most_splitting: int = 400_000  # tasks times tasks a route. Beyond it, only chains get a plan

    # The cost phase: long annealing chains for cost alone.
    chains: int = 2
    cost_phase_share: tuple[float, float] = (0.25, 0.6)  # of the run, on small and large ones
    tasks_for_longest_cost_phase: int = 1500
    chain_effort: int = 100_000  # a chain's work in one generation
    cooling_effort_per_task_pair: int = 250  # after which a chain is reheated
    chain_temperatures: tuple[float, float] = (0.3, 0.02)

    # A child's anneal. A pair of numbers is a range to draw from, on a logarithmic scale.
    effort_per_task: int = 100
    least_effort: int = 3000
    most_effort: int = 80_000  # a few hundredths of a second, so a time limit can be kept
    first_temperature: tuple[float, float] = (0.05, 0.22)
    last_temperature: float = 0.02
    two_opt_share: float = 0.5  # of the steps; the rest ruin and recreate

    # Its window. Changes in width are shares of the front's range of balance.
    cost_child_share: float = 0.125  # these start from the cheapest plan, and have no window
    narrowing: float = 0.03
    width_deviation: float = 0.05
    spreading_share: float = 0.05  # of the time after the cost phase, when any width is tried
    first_window_penalty: tuple[float, float] = (1.5, 3.0)
    last_window_penalty: tuple[float, float] = (4.0, 15.0)
    perturbed_share: float = 0.15  # these move the window far, and start hotter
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
