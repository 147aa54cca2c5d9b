"""The compiled parts of our algorithms, for a researcher's own."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import product
from operator import index
from random import Random
from typing import Any

from deap.base import Toolbox

from deap_mcgrp._native.common.crossovers import XSet
from deap_mcgrp._native.common.neighbours import Neighbours
from deap_mcgrp._native.thesis.brood import Brood
from deap_mcgrp._native.thesis.dblsp import Dblsp
from deap_mcgrp._native.thesis.decoder import Decoder
from deap_mcgrp.evolution.encoding import Encoding
from deap_mcgrp.evolution.individual import Decoding, Individual, clone, is_sealed, score, seal
from deap_mcgrp.evolution.parameters import Parameters, refusal
from deap_mcgrp.evolution.plus.bands import BANDS
from deap_mcgrp.evolution.plus.front import Front
from deap_mcgrp.evolution.plus.local_search import LocalSearch
from deap_mcgrp.evolution.plus.operators import new_state
from deap_mcgrp.evolution.plus.subproblems import firm, for_cost
from deap_mcgrp.evolution.preparing import Prepared
from deap_mcgrp.evolution.stopping import Budget, StopRules
from deap_mcgrp.evolution.toolbox import X_SET, Context, Settings
from deap_mcgrp.evolution.workers import Workers
from deap_mcgrp.model.audit.pricing import Distance, Passage
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.model.town.streets import Task


class TimeIsUp(BaseException):
    """Ends an algorithm at its next call of the kit. No `except Exception` can hold it up."""


class Archive(Sequence[Individual]):
    """The feasible plans that a kit has priced and that no other beats, by rising cost.

    It is a sequence of individuals, and serves as DEAP's hall of fame. What you take from it is a
    copy, which you may change.
    """

    def __init__(self, front: Front, price: Callable[[Iterable[int]], Individual]) -> None:
        self._front, self._price = front, price

    def __len__(self) -> int:
        return len(self._front.members)

    def __getitem__(self, at: Any) -> Any:
        """Copies, which may be changed."""
        if isinstance(at, slice):
            return [seal(clone(member)) for member in self._front.members[at]]
        return seal(clone(self._front.members[at]))

    def __iter__(self) -> Iterator[Individual]:
        return (seal(clone(member)) for member in self._front.members)

    def update(self, population: Iterable[Iterable[int]]) -> None:
        """Price and offer these individuals. What the kit has priced is here already."""
        for genes in population:
            values = genes.fitness.values if isinstance(genes, Individual) else ()
            if not (values and self._front.covers(values)):
                self._price(genes)


class Kit:
    """The compiled parts of our algorithms, for one instance under one set of rules.

    Your own algorithm is given one. To make one outside a run, give it the keywords of `solve`.
    Every method takes any permutation of `range(kit.size)` as genes, and leaves it unchanged. Each
    plan that it prices is offered to `archive`. Figures with decimals are whole numbers of the last
    decimal, so 1.25 is 125.

    `anneal`, `routes` and `plan` use the cuts and directions of an individual that the kit has
    priced, unless you have changed its genes. Any other genes are split first.
    """

    size: int
    """The number of tasks."""
    tasks: Sequence[Task]
    """By gene. A task has one for each of its visits, and none if no vehicle can serve it."""
    settings: Settings
    """As they were given, or else as in `plus`. Your algorithm may use them."""
    archive: Archive
    """The front of all the plans that it has priced, which is the run's result."""
    start: Individual | None
    """The individual of the run's `start`, if it has one."""

    def __init__(self, instance: Instance, **parameters: Any) -> None:
        prepared = Prepared.of(instance, Parameters.from_mapping(parameters))
        budget, rng = Budget(StopRules(None, None, None, None)), Random(prepared.parameters.seed)
        self._set_up(prepared.context(rng, budget, Workers(1)), prepared.encoding)

    def _set_up(self, context: Context, encoding: Encoding) -> None:
        self._context, self._encoding = context, encoding
        self._state, self._x_set = new_state(context), XSet(context.problem.size)
        self._unfit = refusal("thesis", encoding.rules, encoding.instance)
        self.size = context.problem.size
        self.tasks = encoding.instance.work
        self.settings = context.settings
        self.archive = Archive(self._state.archive, self.split)
        self.start = seal(clone(context.start)) if context.start else None
        self._least_infeasible: Individual | None = None

    @property
    def progress(self) -> float:
        """How much of the run's time or generations has gone, from 0 to 1."""
        return self._context.budget.progress or 0.0

    def random_tour(self) -> Individual:
        """An individual in random order. It is not yet priced, so its `cost` means nothing."""
        return Individual(self._context.rng.sample(range(self.size), self.size))

    def nearest(self, task: int) -> list[int]:
        """The `neighbours` tasks with the least deadheading from this one, nearest first.

        Tasks whose windows do not go with its own count as farther.
        """
        return list(self._nearest[task])

    def distance(self, task: int, other: int) -> int:
        """The least deadheading from one task to another."""
        ends, starts = (self._passages[gene] for gene in (task, other))
        gaps = list(product((end.row for end in ends), (start.column for start in starts)))
        return min(distance(*gap) for distance in self._distances for gap in gaps)

    def cross(self, mother: Iterable[int], father: Iterable[int], name: str = "") -> Individual:
        """One child, not yet priced, by "pmx", "ox" or "erx", or by any of them at random."""
        rng = self._context.rng
        if name not in ("", *X_SET):
            raise InputError(f"the crossover must be one of {', '.join(X_SET)}, not {name!r}")
        chosen, seed = name or rng.choice(X_SET), rng.getrandbits(64)
        return Individual(self._x_set.cross(chosen, self._tour(mother), self._tour(father), seed))

    def decode(self, genes: Iterable[int]) -> Individual:
        """By the thesis's greedy decoder: a task that does not fit starts the next route.

        It refuses the rules that `thesis` refuses.
        """
        tour = self._tour(genes, for_thesis=True)
        return self._decoded(tour, self._decoder.decode(tour))

    def dblsp(self, genes: Iterable[int]) -> Individual:
        """As `decode`, after one round of the thesis's local search."""
        tour = self._tour(genes, for_thesis=True)
        brood = Brood(self._context.problem, [tour], [None], [self._context.rng.getrandbits(64)])
        brood.develop(self._x_set, self._dblsp, 1)
        return self._decoded(tour, *brood.deliver())

    def split(self, genes: Iterable[int]) -> Individual:
        """The individual with the cheapest cuts and directions for this order.

        It reorders tasks only where a rule needs that, such as too few vehicles, and leaves out
        the optional tasks that do not pay. With days, each takes an equal share of the order, and
        a visit is moved if its task's patterns need that.
        """
        (completed,) = self._search.complete([self._tour(genes)], firm(self._context.cost_bound))
        return self._offered(completed.last)

    def evaluate(self, genes: Iterable[int]) -> tuple[float, ...]:
        """The fitness values of `split`, as DEAP's `evaluate` returns them."""
        values: tuple[float, ...] = self.split(genes).fitness.values
        return values

    def anneal(
        self,
        genes: Iterable[int],
        *,
        balance: float | None = None,
        effort: int | None = None,
        heat: float = 1.0,
    ) -> Individual:
        """The individual that one anneal of `plus` ends at.

        It seeks the least cost, at about this `balance` if one is given. `effort` is how many tasks
        it places: by default 3,000 and 100 for each task, up to 80,000. `heat` multiplies the
        temperatures.
        """
        self._keep_time()
        start = clone(self._priced(genes))
        state, rng = self._state, self._context.rng
        if not state.penalties:
            state.guess_penalties(start, self._context.problem.capacity)
        state.rescale([start])
        has_band = balance is not None and bool(start) and bool(self.archive)
        penalties = state.penalties_in_band if has_band else state.penalties
        goal = for_cost(state.tuning, max(1, self.size), heat * state.scale, penalties)
        if has_band:
            start.longest = start.longest or max([0, *self._encoding.workloads(start)])
            goal = BANDS[state.rules.balance](state, rng, goal, start, max(0, balance or 0))
        start.subproblem = goal if effort is None else goal._replace(effort=effort)
        state.learn(anneals := self._search.anneal([start]))
        return self._offered(self._search.finished(anneals[0].last))

    def routes(self, genes: Iterable[int]) -> list[list[int]]:
        """The genes of each route."""
        most = self._context.problem.most_modes
        routes = self._encoding.routes(self._priced(genes))
        return [[code // most for code in route.codes] for route in routes]

    def plan(self, genes: Iterable[int]) -> Plan:
        """In the instance's own units and ids. It is infeasible if the individual has `excess`."""
        plan = self._encoding.plan(priced := self._priced(genes))
        return plan if priced.excess else self._encoding.explained(plan, priced)

    def _tour(self, genes: Iterable[int], for_thesis: bool = False) -> Individual:
        self._keep_time()
        if for_thesis and self._unfit:
            raise InputError(f"decode and dblsp are the thesis's, and {self._unfit}; use split")
        return Individual(map(index, genes))

    def _priced(self, genes: Iterable[int]) -> Individual:
        return genes if isinstance(genes, Individual) and is_sealed(genes) else self.split(genes)

    def _decoded(self, tour: Individual, decoding: Decoding) -> Individual:
        return self._offered(score(tour, decoding, self._context.cost_bound))

    def _offered(self, priced: Individual) -> Individual:
        archive, least = self._state.archive, self._least_infeasible
        if priced.excess:
            if least is None or priced.excess < least.excess:
                self._least_infeasible = clone(priced)
        elif not archive.covers(priced.fitness.values):
            archive.update([clone(priced)])
        return seal(clone(priced))

    def _keep_time(self) -> None:
        """Only a whole algorithm is ended by its kit."""

    @cached_property
    def _search(self) -> LocalSearch:
        return LocalSearch(self._context, self._state.archive)

    @cached_property
    def _near(self) -> Neighbours:
        return Neighbours(self._context.problem, self.settings.neighbours)

    @cached_property
    def _nearest(self) -> list[list[int]]:
        return self._near.tolist()

    @cached_property
    def _passages(self) -> list[list[Passage]]:
        return list(map(self._encoding.network.choices, self.tasks))

    @cached_property
    def _distances(self) -> list[Distance]:
        vehicles = {one.profile: one for one in self._encoding.instance.vehicle_types}
        return [self._encoding.network.travel(one).distance for one in vehicles.values()]

    @cached_property
    def _decoder(self) -> Decoder:
        return Decoder(self._context.problem)

    @cached_property
    def _dblsp(self) -> Dblsp:
        return Dblsp(self._near)


class RunKit(Kit):
    """The kit of a search that is under way."""

    def __init__(self, context: Context, encoding: Encoding, ends_on_time: bool = False) -> None:
        self._set_up(context, encoding)
        self._ends_on_time = ends_on_time

    @property
    def front(self) -> list[Individual]:
        return self._state.archive.members

    @property
    def best_so_far(self) -> list[Individual]:
        """The front, or else the plan that came nearest to feasible, if any was priced."""
        least = self._least_infeasible
        return self.front or ([] if least is None else [least])

    def join_checkpoints(self, toolbox: Toolbox) -> None:
        remember, recall = toolbox.remember, toolbox.recall

        def recall_both(memory: dict[str, Any]) -> None:
            recall(memory)
            self._state.recall(memory["kit"])

        toolbox.register("remember", lambda: remember() | {"kit": self._state.remember()})
        toolbox.register("recall", recall_both)

    def _keep_time(self) -> None:
        if self._ends_on_time and self._context.budget.must_hurry() and self.best_so_far:
            raise TimeIsUp
