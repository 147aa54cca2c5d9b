"""Between a plan's linked lists and its giant tour."""

import numpy as np

cimport cython

from ..common.features cimport LATENESS, LOCKS, PROFILES
from ..common.genes cimport new_marks, read_genes, read_marks
from ..common.memory cimport owned, zeroed
from ..common.problem cimport end_of, may_stop, open_ending, start_of
from ..common.typedefs cimport (
    LOOSE, OPENS_ROUTE, ORIGIN_SHIFT, day_in, ending_in, mark_of, mode_in, opening_mark, opens,
    origin_in
)
from ..pricing.segment cimport Segment, further_count, nothing
from .days cimport open_days
from .edits cimport commit, cut, insert, weigh_further_loads, weigh_trips
from .intrusion cimport intrusion
from .timetable cimport forget_node
from .trips cimport add_stop, drop_stops


@cython.final
cdef class Routes:
    def __cinit__(self, Problem problem not None):
        self.problem, self.size = problem, problem.size
        # Within a step there may be the old stops and the new, each up to one a task.
        cdef index_t routes = problem.fleet + 1, stops = 2 * problem.size * has(problem, TRIPS)
        cdef index_t nodes = problem.size + routes + stops
        # Between two commits a task is cut out and put in twice at most, and changes its mode once,
        # at three entries each. Stops and changes of vehicle take three times that again.
        cdef index_t entries = 3 * (20 * problem.size + 16)
        self.nodes = owned(<Node[:nodes]>zeroed(nodes, sizeof(Node)))
        self.routes = owned(<Route[:routes]>zeroed(routes, sizeof(Route)))
        self.trips = owned(<Trip[:nodes]>zeroed(nodes, sizeof(Trip)))
        self.old_nodes = owned(<OldNode[:entries]>zeroed(entries, sizeof(OldNode)))
        self.old_routes = owned(<OldRoute[:routes]>zeroed(routes, sizeof(OldRoute)))
        self.old_trips = owned(<OldTrip[:entries]>zeroed(entries, sizeof(OldTrip)))
        self.homes = np.empty(routes, dtype=np.int32)
        self.daily_fleet = np.empty(problem.days, dtype=np.int32)
        self.vehicles = np.empty((problem.days, problem.type_count), dtype=np.int32)
        self.fixed_day, self.area_day = np.full((2, problem.size + 1), NONE, dtype=np.int32)
        self.shortlist = np.empty(2 * nodes + MOST_HOLES, dtype=np.int32)
        self.detours = np.empty(self.shortlist.shape[0], dtype=np.int64)
        self.loose = np.empty(problem.size + 1, dtype=np.int32)
        self.came_from = np.empty((problem.size, problem.most_modes), dtype=np.uint8)
        self.seen_in = np.zeros((routes + 1, 2), dtype=np.int64)
        self.chosen_in = np.zeros(problem.size, dtype=np.int64)
        self.scratch = np.empty((4, 2 * problem.size + 2), dtype=np.int32)
        self.further, self.further_sums = np.zeros((2, nodes, further_count(problem)), np.int64)
        nodes = nodes if has(problem, LATENESS) else 1
        self.until = owned(<Schedule[:nodes]>zeroed(nodes, sizeof(Schedule)))
        self.since = owned(<Schedule[:nodes]>zeroed(nodes, sizeof(Schedule)))
        self.has_until, self.has_since = np.zeros((2, nodes), dtype=np.uint8)

    def workloads(self, genes, bytes marks):
        self.read(genes, marks)
        return [work_of(self, route) for route in range(self.count)]

    def fullness(self, genes, bytes marks):
        cdef const VehicleType* vehicle = &self.problem.types[0]
        cdef Segment own
        self.read(genes, marks)
        if self.problem.type_count > 1 or self.problem.window_share:
            return self.count
        day = min(vehicle.hours.max_time, vehicle.hours.latest - vehicle.hours.earliest)
        trip = 0 if has(self.problem, TRIPS) else vehicle.capacity
        limits, sums = (trip, vehicle.shift, vehicle.max_load, vehicle.max_tasks, day), np.zeros(5)
        for route in range(self.count):
            own = self.routes[route].summary
            sums += own.load, own.cost, own.load, own.tasks, own.time
        needs = [total / limit for total, limit in zip(sums, limits) if limit]
        for load in range(further_count(self.problem) if trip else 0):
            total = np.sum(self.problem.further_demand[:, load], dtype=float)
            needs.append(total / max(1, vehicle.further_capacity[load]))
        return float(max(needs))

    def intrusion(self, genes, bytes marks):
        self.read(genes, marks)
        return intrusion(self)

    def read(self, genes, bytes marks):
        cdef index_t[::1] tour = np.empty(self.size, dtype=np.int32)
        cdef index_t[::1] homes = np.full(self.size, NONE, dtype=np.int32)
        cdef mark_t[::1] own = new_marks(self.size)
        read_genes(genes, tour)
        read_marks(marks, own)
        if self.size:
            self.load(&tour[0], &own[0], &homes[0], self.size)

    cdef void load(
        self, const index_t* tour, const mark_t* marks, const index_t* homes, index_t held
    ) noexcept nogil:
        """The first `held` tasks. The later routes only keep their vehicles.

        Tasks that are marked so, that are beyond the fleet, or that their vehicle may not serve on
        its day stay loose. `homes` is by route.
        """
        cdef index_t position, task, mode, last, kind, day, origin, opened = 0
        cdef bint is_loose
        self.count = self.loose_count = self.corners = self.changes = 0
        self.cost = self.forfeit = self.old_forfeit = self.problem.forfeit
        for kind in range(EXCESSES):
            self.excess[kind] = 0
        self.tasks, self.task_count = tour, held
        self.routed = held
        self.focus = tour[0]
        count_vehicles(self, marks)
        if has(self.problem, DAYS):
            fix_days(self, marks)
        for position in range(self.nodes.shape[0]):
            self.nodes[position].route, self.nodes[position].next = NONE, ELSEWHERE
        for position in range(held):
            task, origin = tour[position], origin_in(marks[position])
            if not marks[position] & LOOSE and (marks[position] & OPENS_ROUTE or not opened):
                opened += 1
                if opened <= self.fleet:
                    day = day_in(marks[position])
                    self.open_route(origin, day, homes[opened - 1], ending_in(marks[position]))
            mode = mode_in(marks[position]) % self.problem.modes[task]
            is_loose = marks[position] & LOOSE or opened > self.fleet
            is_loose = is_loose or not is_on(self, self.count - 1, open_days(self, task))
            if is_loose or not suits(self.problem, self.routes[self.count - 1].kind, task, mode):
                self.loose[self.loose_count] = self.nodes[task].next = task
                self.loose_count += 1
            else:
                last = self.nodes[depot_of(self, self.count - 1)].previous
                insert(self, task, mode, last)
                if is_task(self, last) and 0 < origin <= self.problem.facility_count:
                    if may_stop(self.problem, route_at(self, task).kind, origin - 1):
                        add_stop(self, task, origin - 1)
        for position in range(self.count if has(self.problem, TRIPS) else 0):
            weigh_trips(self, position)
        commit(self)

    cdef void give_up_spares(self) noexcept nogil:
        cdef index_t kind, day
        self.fleet = self.count
        for day in range(self.problem.days):
            self.daily_fleet[day] = routes_of(self, NONE, day)
            for kind in range(self.problem.type_count):
                self.vehicles[day, kind] = routes_of(self, kind, day)

    cdef void store(self, index_t* tour, mark_t* marks) noexcept nogil:
        """Day by day, since that is how Split reads bare genes."""
        cdef index_t day, route, node, position = 0
        for day in range(self.problem.days):
            for route in range(self.count):
                if self.routes[route].day == day:
                    store_route(self, route, tour + position, marks + position)
                    position += size_of(self, route)
        for node in range(self.size if has(self.problem, OPTIONAL) else 0):
            if is_left_out(self, node):
                tour[position], marks[position] = node, LOOSE
                position += 1

    cdef void open_route(
        self, index_t kind, index_t day, index_t home, index_t ending
    ) noexcept nogil:
        """For a vehicle of this type on this day, or else for the next that is spare."""
        kind, day = kind % self.problem.type_count, day % self.problem.days
        while not has_spare(self, NONE, day):
            day = (day + 1) % self.problem.days
        while not has_spare(self, kind, day):
            kind = (kind + 1) % self.problem.type_count
        home = home if home != NONE and self.problem.home_days[home] == day else NONE
        self.reset_route(self.count, kind, day, home, ending)
        self.count += 1

    cdef void reset_route(
        self, index_t route, index_t kind, index_t day, index_t home, index_t ending
    ) noexcept nogil:
        """Only an empty one."""
        cdef index_t depot = depot_of(self, route), row = self.problem.types[kind].start
        ending = open_ending(self.problem, kind, ending)
        cdef index_t column = self.problem.endings[kind, ending].column
        self.nodes[depot] = Node(depot, depot, route, column, row, column, 0)
        self.trips[depot] = Trip(depot, depot, 0)
        self.routes[route], self.homes[route] = Route(nothing(), kind, day, False, NONE), home
        forget_node(self, depot)
        weigh_further_loads(self, route)

    cdef void close_route(self, index_t route) noexcept nogil:
        """Make its tasks loose, and give its number to the last route. Both lose their stops."""
        cdef index_t number, task, kept, last = self.count - 1
        drop_stops(self, route, False)
        weigh_trips(self, route)
        drop_stops(self, last, False)
        weigh_trips(self, last)
        cut(self, depot_of(self, route), self.problem.size)
        commit(self)
        cdef Route moved = self.routes[last]
        self.reset_route(route, moved.kind, moved.day, self.homes[last], ending_of(self, last))
        kept = self.loose_count
        cut(self, depot_of(self, last), self.problem.size)
        for number in range(self.loose_count - 1, kept - 1, -1):
            task = self.loose[number]
            insert(self, task, mode_of(self, task), depot_of(self, route))
        commit(self)
        self.count, self.loose_count = last, kept


cdef void store_route(Routes plan, index_t route, index_t* tour, mark_t* marks) noexcept nogil:
    cdef index_t node = plan.nodes[depot_of(plan, route)].next
    cdef const Route* own = &plan.routes[route]
    cdef mark_t mark = opening_mark(own.kind, ending_of(plan, route), own.day)
    while node != depot_of(plan, route):
        if is_task(plan, node):
            tour[0], marks[0] = node, mark | mark_of(mode_of(plan, node))
            tour, marks, mark = tour + 1, marks + 1, 0
        else:
            mark = 1 + facility_at(plan, node) << ORIGIN_SHIFT
        node = plan.nodes[node].next


cdef void count_vehicles(Routes plan, const mark_t* marks) noexcept nogil:
    """Those that other parts of the plan leave it."""
    cdef index_t position, kind, day
    plan.fleet = plan.problem.fleet
    for day in range(plan.problem.days):
        plan.daily_fleet[day] = plan.problem.daily_fleet
        for kind in range(plan.problem.type_count):
            plan.vehicles[day, kind] = plan.problem.types[kind].count
    for position in range(plan.task_count, plan.size):
        kind = origin_in(marks[position]) % plan.problem.type_count
        day = day_in(marks[position]) % plan.problem.days
        if opens(marks[position]) and plan.fleet > 1:
            if plan.vehicles[day, kind] and plan.daily_fleet[day]:
                plan.vehicles[day, kind] -= 1
                plan.daily_fleet[day] -= 1
                plan.fleet -= 1


cdef void fix_days(Routes plan, const mark_t* marks) noexcept nogil:
    """Parts know nothing of each other, so siblings in two of them cannot change their pattern."""
    cdef index_t* is_fixed = &plan.scratch[0, 0]
    cdef index_t position, task, day = 0
    for task in range(plan.size):
        is_fixed[task] = plan.keeps_tasks
    for position in range(plan.task_count, plan.size):
        task = plan.tasks[position]
        while not is_fixed[task]:
            is_fixed[task], task = True, plan.problem.sibling[task]
    for position in range(plan.size):
        task = plan.tasks[position]
        if opens(marks[position]):
            day = day_in(marks[position]) % plan.problem.days
        plan.fixed_day[task] = day if is_fixed[task] and not marks[position] & LOOSE else NONE
        if has(plan.problem, LOCKS) and plan.problem.locks[task] != NONE:
            plan.fixed_day[task] = plan.problem.home_days[plan.problem.homes[task]]


cdef inline bint suits(Problem problem, index_t kind, index_t task, index_t mode) noexcept nogil:
    """Whether the vehicle type may serve it so, and has a way there and home."""
    if not (has(problem, PROFILES) and may_serve(problem, kind, task)):
        return may_serve(problem, kind, task)
    cdef const VehicleType* vehicle = &problem.types[kind]
    cdef index_t row = table_of(problem, vehicle.start) + end_of(problem, task, mode)
    cdef cost_t there = distance(problem, vehicle.start, start_of(problem, task, mode))
    return max(there, distance(problem, row, vehicle.end)) <= problem.longest_legal
