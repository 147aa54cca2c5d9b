"""A street network and the work on it."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from itertools import chain
from operator import attrgetter

from deap_mcgrp.model.amounts.quantities import Units
from deap_mcgrp.model.amounts.units import Amount, Unit
from deap_mcgrp.model.amounts.validators import AMOUNT, is_amount
from deap_mcgrp.model.errors import InputError, TaskError, warn_at
from deap_mcgrp.model.instances import plain, totals
from deap_mcgrp.model.instances.access import Access, admits, profiles
from deap_mcgrp.model.instances.clock import NO_DUTY, NO_TERMS, Clock
from deap_mcgrp.model.instances.fixed_work import check_fixed_work
from deap_mcgrp.model.instances.limits import MOST_FURTHER_LOADS, check_size
from deap_mcgrp.model.instances.loads import FurtherLoad, further_loads
from deap_mcgrp.model.instances.lone_tasks import Hindrance, hindrances, refuse
from deap_mcgrp.model.instances.passes import split_tasks
from deap_mcgrp.model.instances.soundness import (
    check_demands,
    check_facilities,
    check_fleet,
    check_keys,
    check_legal,
    check_reach,
    check_reverse_costs,
    check_tasks,
    check_types,
    plain_guidance,
    plain_records,
    plain_turn,
    useless_facilities,
)
from deap_mcgrp.model.town.angles import Angles
from deap_mcgrp.model.town.fleet import (
    REFILL,
    TIP,
    Facility,
    Places,
    Vehicle,
    VehicleType,
    filled_in,
)
from deap_mcgrp.model.town.graph import Graph, NodeGraph, Transition
from deap_mcgrp.model.town.guidance import Guidance
from deap_mcgrp.model.town.line_graph import LineGraph
from deap_mcgrp.model.town.lone_points import GridPoint, are_lone_points, grid_points
from deap_mcgrp.model.town.matrix import Matrix, MatrixGraph
from deap_mcgrp.model.town.streets import Arc, Link, Node, Place, Task, arcs
from deap_mcgrp.model.town.terms import Duty, Terms, Times
from deap_mcgrp.model.town.turns import ALLOWED, AS_U_TURN, Turn, TurnCosts
from deap_mcgrp.model.town.week import Pattern, patterns_of


@dataclass(frozen=True, repr=False)
class Instance:
    """One routing problem: streets, the work on them, and vehicles. `read` makes one from files.

    To build one, give it named records such as `Link` and `Task`, or plain tuples of their fields.
    It keeps copies, and raises `InputError` unless every task can be served or is optional.
    `dataclasses.replace` makes a changed one.
    """

    name: str
    """What summaries and plots call it."""
    depot: Node
    """The node where routes start and end, unless the `fleet` names others."""
    capacity: Amount
    """The most that a vehicle carries on one trip, unless the `fleet` gives another."""
    vehicles: int | None = None
    """The most routes in a plan, or on each of its `days`. None is any number."""
    links: Sequence[Link] = ()
    """Every street that can be driven, whether or not it is to be served."""
    tasks: Sequence[Task] = ()
    """The work. Genes are positions in `Kit.tasks`, which has an entry for each visit."""
    coordinates: Mapping[Node, Place] = field(default_factory=dict)
    """Each node's x and y, or longitude and latitude, for maps and the angles of turns."""
    is_geographic: bool = False
    """Whether the coordinates are longitude and latitude."""
    names: Mapping[str, str] = field(default_factory=dict)
    """What sheets call the links and tasks, by id."""
    shapes: Mapping[str, Sequence[Place]] = field(default_factory=dict)
    """The coordinates along each link that is not straight, by id."""
    credit: str = ""
    """The source of the data, which maps and exports show."""
    reverse_costs: Mapping[str, Amount] = field(default_factory=dict)
    """Of driving a two-way link from its end to its start, by id, where that differs."""
    counts_service: bool = False
    """Whether service costs count even without the `service_cost` parameter."""
    fixed_cost: Amount = 0
    """What is added to the cost of each route."""
    turns: Sequence[Turn] = ()
    """The turns that have a cost of their own, or are banned."""
    turn_costs: TurnCosts | None = None
    """What all other turns cost. None makes them free."""
    tips: Sequence[Facility] = ()
    """Where vehicles empty. Every route stops at one after its last task."""
    refills: Sequence[Facility] = ()
    """Where vehicles fill. An instance has tips or refills, not both."""
    fleet: Sequence[VehicleType] = ()
    """The kinds of vehicle. Without any, all vehicles are alike."""
    max_route_cost: Amount | None = None
    """The most that a route may cost, unless the run or its vehicle gives another."""
    units: Units = field(default_factory=Units, compare=False)
    """Of the costs and demands."""
    lost_share: float = field(default=0, compare=False)
    """The share of the town's work that was left out when it was read, from 0 to 1."""
    guidance: Guidance = field(default_factory=Guidance, compare=False)
    """What directions say beside the names."""
    terms: Mapping[str, Terms] = field(default_factory=dict)
    """The windows, service times, further loads, vehicles and penalties of tasks, by id."""
    stop_terms: Mapping[Node, Terms] = field(default_factory=dict)
    """The opening hours of tips or refills, what a stop takes and who may make it, by node."""
    duties: Mapping[str, Duty] = field(default_factory=dict)
    """The hours and further limits of each kind of vehicle, by name. Without a `fleet` it is ""."""
    times: Times = field(default_factory=Times)
    """The unit of time, and how long driving takes where that is not its cost."""
    counts_time: bool = False
    """Whether routes are timed even where no window or working hours need that."""
    matrix: Matrix | None = None
    """The ways between its nodes, if it has no `links`."""
    closed_to: Mapping[str, Collection[str]] = field(default_factory=dict)
    """The names of the kinds of vehicle that may not drive a link, by its id."""
    penalty: Amount | None = None
    """What it costs to leave out a task whose `terms` state none. None: it must be served."""
    split_heavy: bool = field(default=False, compare=False)
    """Whether to turn each task that no vehicle can carry into its fewest equal `passes`."""
    days: Sequence[str] = ()
    """The names of the days that are planned together. A number of days may be given instead."""

    def __post_init__(self) -> None:
        check_size("tasks", len(self.tasks))
        check_size("streets", len(self.links))
        # Copies in plain Python types, so that what is checked here stays true and can be stored.
        copies = {
            "name": self.name.encode(errors="replace").decode(),  # a file's name may be no text
            "depot": plain.label(self.depot),
            "capacity": plain.number(self.capacity),
            "vehicles": plain.number(self.vehicles),
            "links": plain.rows(Link, self.links),
            "tasks": plain.rows(Task, self.tasks),
            "coordinates": {
                plain.label(node): plain.place(at) for node, at in self.coordinates.items()
            },
            "is_geographic": bool(self.is_geographic),
            "names": {plain.label(key): name for key, name in self.names.items()},
            "shapes": {
                plain.label(key): tuple(map(plain.place, line)) for key, line in self.shapes.items()
            },
            "reverse_costs": {
                plain.label(key): plain.number(x) for key, x in self.reverse_costs.items()
            },
            "counts_service": bool(self.counts_service),
            "fixed_cost": plain.number(self.fixed_cost),
            "turns": tuple(map(plain_turn, self.turns)),
            "turn_costs": plain.turn_costs(self.turn_costs),
            "tips": plain.records(Facility, self.tips),
            "refills": plain.records(Facility, self.refills),
            "fleet": plain.records(VehicleType, self.fleet),
            "max_route_cost": plain.number(self.max_route_cost),
            "units": plain.records(Units, [self.units])[0],
            "lost_share": plain.number(self.lost_share),
            "guidance": plain_guidance(self.guidance),
            "terms": {
                plain.label(key): one for key, one in plain_records(Terms, self.terms).items()
            },
            "stop_terms": {
                plain.label(at): x for at, x in plain_records(Terms, self.stop_terms).items()
            },
            "duties": plain_records(Duty, self.duties),
            "times": plain.times(self.times),
            "counts_time": bool(self.counts_time),
            "closed_to": plain.closures(self.closed_to),
            "penalty": plain.number(self.penalty),
            "split_heavy": bool(self.split_heavy),
            "days": plain.days(self.days),
        }
        for name, copy in copies.items():
            object.__setattr__(self, name, copy)
        self._check()

    def _check(self) -> None:
        self._check_matrix()
        check_size("nodes", len(self.nodes))
        labels = chain([self.depot], self.coordinates, self.names, self.shapes)
        texts = self.credit, *self.units, *self.names.values()
        check_types(self.vehicles, [*self.links, *self.tasks], labels, texts)
        check_reverse_costs(self.links, self.reverse_costs)
        check_fleet(self.fleet, {*self.nodes})
        check_facilities(self.tips, self.refills, {*self.nodes})
        for name in "max_route_cost", "penalty":
            if not is_amount(getattr(self, name) or 0):
                raise InputError(f"{name} must be {AMOUNT}, not {getattr(self, name)!r}")
        self._check_names()
        if not (is_amount(self.lost_share) and self.lost_share <= 1):
            raise InputError(f"lost_share must be from 0 to 1, not {self.lost_share!r}")
        if self.split_heavy:
            self._split()
        costs, demands = self._costs(), self._demands()
        costs.check()
        demands.check()
        for task in (task for task in self.tasks if task.service_cost < 0):
            if min(self.cost_from(start, task) for start, _ in task.ways) < -task.service_cost:
                raise InputError(f"a cost or demand must be {AMOUNT}, not {task.service_cost!r}")
        largest = max(vehicle.capacity for vehicle in self.vehicle_types)
        joins = list(self.matrix.joins() if self.matrix else (arc[:2] for arc in arcs(self.links)))
        required = [one for one in enumerate(self.tasks) if one[1].id not in self.penalties]
        check_tasks(self.links, self.tasks)
        check_reach(self.places, joins, required)
        check_demands(required, largest, self.demand_unit)
        for node, *_ in useless_facilities(self.places, joins):
            fact = f"the {self.stop_kind} at node {node} cannot be reached or left"
            warn_at(self.name, None, f"{fact}, so it is not used")
        if self.turn_costs and len({*self.turn_costs[:3]}) > 1:
            self._check_angles()
        if self.has_turns:  # where streets are closed, those are the likelier cause
            check_legal(
                self.graphs, self.tasks, self.demand_ticks if self.closed_to else self.penalties
            )
        for cause in costs.rounding(self.cost_unit), demands.rounding(self.demand_unit):
            if cause:
                warn_at(self.name, None, cause)
        self._check_terms()

    def _check_matrix(self) -> None:
        if self.matrix is None:
            return
        if not isinstance(self.matrix, Matrix):
            raise InputError(f"matrix must be a Matrix, not {type(self.matrix).__name__}")
        if self.links or self.has_turns:
            raise InputError("a matrix stands in place of streets, so it has no links or turns")
        for node in (self.depot, *(task.start for task in self.tasks)):
            if node not in self.matrix.index:
                raise InputError(f"node {node!r} is not in the matrix")

    def _check_names(self) -> None:
        check_keys("task", self.terms, {task.id for task in self.tasks})
        check_keys(self.stop_kind, self.stop_terms, self.facilities)
        listed = [one.vehicles or () for one in (*self.terms.values(), *self.stop_terms.values())]
        kinds = chain(self.duties, *listed, *self.closed_to.values())
        check_keys("kind of vehicle", kinds, self.vehicle_named)
        if named := [*self.times.links, *self.times.reverse, *map(str, self.closed_to)]:
            check_keys("link", named, {str(link.id) for link in self.links})

    def _split(self) -> None:
        """Nothing that depends on the amounts may be worked out before this."""
        self._costs().check()
        self._demands().check()
        check_tasks(self.links, self.tasks)
        if self.turn_costs and len({*self.turn_costs[:3]}) > 1:
            self._check_angles()
        for name, value in zip(("tasks", "terms"), split_tasks(self), strict=True):
            object.__setattr__(self, name, value)

    def _check_terms(self) -> None:
        if len(self.further_loads) > MOST_FURTHER_LOADS:
            raise InputError(f"there may be {MOST_FURTHER_LOADS} further loads at most")
        if self.has_clock:
            self.clock.check()
        tasks, hindered = self.tasks, self._hindrances.items()
        refuse(tasks, {at: one for at, one in hindered if tasks[at].id not in self.penalties})
        if self.days:  # a run may replace the instance's own limits, but not its fleet's
            check_fixed_work(self, None, attrgetter("max_route_cost"), self.counts_service)

    @cached_property
    def _hindrances(self) -> dict[int, Hindrance]:
        is_open = not (self.is_site_dependent or self.penalties)
        return {} if is_open and not (self.has_clock or self.duties) else hindrances(self, is_open)

    def _check_angles(self) -> None:
        for link in (link for link in self.links if link.id not in self.shapes):
            for node in (node for node in link[1:3] if node not in self.coordinates):
                raise InputError(f"left and right need angles, but node {node} has no coordinates")

    def __getstate__(self) -> dict[str, object]:
        """What is cached stays behind, since not all of it can be pickled."""
        return {one.name: getattr(self, one.name) for one in fields(self)}

    def __repr__(self) -> str:
        return f"<Instance {self.name}: {len(self.tasks)} tasks, {len(self.links)} links>"

    @cached_property
    def nodes(self) -> list[Node]:
        """The depot, and then the other nodes as the links or the matrix name them."""
        ends = (end for link in self.links for end in (link.start, link.end))
        return list(dict.fromkeys([self.depot, *(self.matrix.nodes if self.matrix else ends)]))

    @property
    def demand(self) -> Amount:
        """Of all its tasks."""
        return self.demand_unit.sum(task.demand for task in self.all_visits)

    def passes(self, task: str) -> int:
        return self.terms.get(task, NO_TERMS).passes or 1

    @cached_property
    def has_passes(self) -> bool:
        return any(one.passes for one in self.terms.values())

    @cached_property
    def patterns(self) -> dict[str, tuple[Pattern, ...]]:
        # Of the days on which each task may be served. Empty without days.
        found = {}
        for index, task in enumerate(self.tasks if self.days else ()):
            own = self.terms.get(task.id, NO_TERMS)
            try:
                listed = None if own.days is None else str(own.days)
                found[task.id] = patterns_of(tuple(self.days), own.frequency, listed)
            except ValueError as error:
                raise TaskError(f"task {task.id}: {error}", index) from None
        return found

    def visits(self, task: str) -> int:
        # Its passes on each of its days.
        return self.passes(task) * (len(self.patterns[task][0]) if task in self.patterns else 1)

    def may_have(self, task: str, days: Sequence[int]) -> bool:
        # Whether visits on these days could be some of the task's.
        if max(Counter(days).values(), default=0) > self.passes(task):
            return False
        return any(set(days).issubset(one) for one in self.patterns.get(task, [days]))

    @cached_property
    def has_repeats(self) -> bool:
        return any(self.visits(key) > 1 for key in self.terms)

    @property
    def all_visits(self) -> Sequence[Task]:
        # Each task, once for each of its visits.
        counts = {key: self.visits(key) for key in self.terms}
        check_size("tasks", len(self.tasks) + sum(counts.values()) - len(counts))
        return [task for task in self.tasks for _ in range(counts.get(task.id, 1))]

    @cached_property
    def hopeless(self) -> dict[str, Hindrance]:
        # The optional tasks that no vehicle can serve.
        return {self.tasks[at].id: one for at, one in self._hindrances.items()}

    @cached_property
    def work(self) -> Sequence[Task]:
        # All that a plan can serve. A position here is a gene.
        return tuple(task for task in self.all_visits if task.id not in self.hopeless)

    @cached_property
    def penalties(self) -> dict[str, Amount]:
        # Of the optional tasks.
        own = {key: one.penalty for key, one in self.terms.items() if one.penalty is not None}
        if self.penalty is None:
            return own
        return {task.id: own.get(task.id, self.penalty) for task in self.tasks}

    @cached_property
    def is_site_dependent(self) -> bool:
        # Whether some kind of vehicle is kept from a street, a task or a facility.
        terms = *self.terms.values(), *self.stop_terms.values()
        return bool(self.closed_to) or any(one.vehicles is not None for one in terms)

    @cached_property
    def access(self) -> Access:
        return Access(self)

    @cached_property
    def profiles(self) -> dict[frozenset[str], list[str]]:
        return profiles(self.closed_to, [kind.name for kind in self.fleet] or [""])

    @cached_property
    def cost_unit(self) -> Unit:
        return self._costs().unit

    @cached_property
    def demand_unit(self) -> Unit:
        return self._demands().unit

    @cached_property
    def demand_ticks(self) -> dict[str, int]:
        return {task.id: self.demand_unit.ticks(task.demand) for task in self.tasks}

    @cached_property
    def vehicle_types(self) -> tuple[Vehicle, ...]:
        numbers = {name: at for at, names in enumerate(self.profiles.values()) for name in names}
        return tuple(
            one._replace(
                profile=numbers[one.name],
                stops=tuple(x for x in self.facilities if admits(self.stop_terms.get(x), one.name)),
            )
            for one in filled_in(self.fleet, self.depot, self.capacity)
        )

    @cached_property
    def vehicle_named(self) -> dict[str, Vehicle]:
        return {vehicle.name: vehicle for vehicle in self.vehicle_types}

    @cached_property
    def facilities(self) -> dict[Node, Facility]:
        return {facility.node: facility for facility in self.tips or self.refills}

    @property
    def stop_kind(self) -> str:
        return REFILL if self.refills else TIP

    @cached_property
    def places(self) -> Places:
        ends = dict.fromkeys(vehicle.ends for vehicle in self.vehicle_types)
        return Places(tuple(ends), tuple(self.tips or self.refills), bool(self.tips))

    def arcs(self) -> Iterator[tuple[Node, Node, Link]]:
        # Each way of driving each link.
        return (arc[:3] for arc in arcs(self.links))

    def cost_from(self, start: Node, link: Link | Task) -> Amount:
        """The cost of driving a link or a task from this end."""
        return link.cost if start == link.start else self.reverse_costs.get(link.id, link.cost)

    @property
    def has_turns(self) -> bool:
        """Whether any turn costs something, takes time or is banned."""
        free, listed = (0, ALLOWED, AS_U_TURN), chain(self.turns, self.times.turns)
        return bool(self.turn_costs) or any(turn.cost not in free for turn in listed)

    @cached_property
    def has_clock(self) -> bool:
        """Whether time bears on its plans, so that each route has a `time` and a `timetable`."""
        has_window = any(
            one.has_window for one in (*self.terms.values(), *self.stop_terms.values())
        )
        return self.counts_time or has_window or any(one.has_hours for one in self.duties.values())

    @cached_property
    def has_times(self) -> bool:
        # Whether a timetable is worth showing. Times of driving alone would mislead a crew.
        terms = *self.terms.values(), *self.stop_terms.values()
        has_own = self.matrix is not None and self.matrix.times is not None
        return self.has_clock or has_own or any(x.service_time is not None for x in terms)

    @cached_property
    def clock(self) -> Clock:
        return Clock(self)

    @cached_property
    def further_loads(self) -> list[FurtherLoad]:
        return further_loads(self.terms, self.duties)

    def duty_of(self, vehicle: Vehicle) -> Duty:
        return self.duties.get(vehicle.name, NO_DUTY)

    def unit_of(self, workload: str) -> str:
        # The name of the unit of what a balance compares.
        return self.clock.name if workload == "time" else self.units.of(workload)

    def steps(self, profile: int) -> Iterator[Transition]:
        # What a way may be made of. It may stop at a facility to turn round, unless that could
        # clash with a break, or the facility is not always open to all.
        has_break = any(duty.break_time for duty in self.duties.values())
        closed = {
            at
            for at, terms in self.stop_terms.items()
            if terms.has_window or not all(admits(terms, name) for name in self.vehicle_named)
        }
        for step in self.graphs[profile].steps():
            if isinstance(step.by, Arc) or not (has_break or step.by.node in closed):
                yield step

    @cached_property
    def lone_points(self) -> dict[str, GridPoint]:
        # Each task's place, if most are points that overlap cannot see.
        tasks = self.tasks if are_lone_points(self.tasks) else ()
        return grid_points(tasks, self.coordinates, self.is_geographic)

    @cached_property
    def angles(self) -> Angles:
        return Angles(self.coordinates, self.shapes, self.is_geographic)

    @cached_property
    def line_graphs(self) -> list[LineGraph]:
        # By profile. There are none without turns.
        turns = self.turns, self.turn_costs or TurnCosts(), self.angles, self.times.turns
        closures = self.profiles if self.has_turns else ()
        return [LineGraph(self.places, self.links, *turns, closed) for closed in closures]

    @property
    def line_graph(self) -> LineGraph | None:
        # For what holds in every profile.
        return self.line_graphs[0] if self.line_graphs else None

    @cached_property
    def graphs(self) -> Sequence[Graph]:
        if self.matrix:
            return [MatrixGraph(self.matrix)]
        return self.line_graphs or [
            NodeGraph(self.places, self.links, self.tasks, closed) for closed in self.profiles
        ]

    @property
    def graph(self) -> Graph:
        # Likewise.
        return self.graphs[0]

    @property
    def driving(self) -> totals.Driving:
        links = [*(link.cost for link in self.links), *self.reverse_costs.values()]
        links += self.matrix.cost_samples if self.matrix else ()
        stops = [facility.cost for facility in self.facilities.values()]
        if not self.has_turns:
            return totals.Driving(links, stops=stops)
        listed = [turn.cost for turn in self.turns if not isinstance(turn.cost, str)]
        detours = sum(len(turn.nodes) - 3 for turn in chain(self.turns, self.times.turns))
        turns = listed + (self.turn_costs or TurnCosts()).amounts
        return totals.Driving(links, turns, detours, stops)

    def _costs(self) -> totals.Amounts:
        fixed_costs = [self.fixed_cost, *(kind.fixed_cost for kind in self.fleet)]
        return totals.costs(self.driving, self.all_visits, fixed_costs, self.penalties.values())

    def _demands(self) -> totals.Amounts:
        capacities = [self.capacity, *(vehicle.capacity for vehicle in self.vehicle_types)]
        capacities += filter(None, (duty.max_load for duty in self.duties.values()))
        return totals.demands(self.all_visits, capacities)
