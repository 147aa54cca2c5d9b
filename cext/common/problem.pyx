"""An instance as flat arrays. It has no name, so no search can know which instance it is."""

import numpy as np

cimport cython
from libc.stdint cimport UINT16_MAX

from . cimport features
from .memory cimport owned, zeroed
from .typedefs cimport MOST_DAYS, MOST_MODES, MOST_ORIGINS, endless

EXCESS_KINDS = EXCESSES

cdef dict MEASURES = {"range": RANGE, "longest": LONGEST, "deviation": DEVIATION}
cdef dict WORKLOADS = {"cost": COST, "load": LOAD, "tasks": TASKS, "time": TIME}
cdef tuple OBJECTIVES = ("balance", "overlap", "changes", "routes", "intrusion")  # by axis


@cython.final
cdef class Problem:
    def __cinit__(
        self,
        distances,
        *,
        modes,
        column_at,
        row_at,
        cost,
        demand,
        vehicle_types,
        facilities,
        fleet,
        uses_all,
        allows_padding,
        measure,
        balance_of,
        objectives=("cost", "balance"),
        corners=None,
        homes=None,
        most_changes=None,
        longest_legal=None,
        day_limits=(),
        further_loads=(),
        clock=None,
        profiles=1,
        access=None,
        optional=None,
        points=None,
        week=None,
    ):
        self.size = len(modes)
        rows, self.columns = distances.shape
        if len(cost) != self.size or len(demand) != self.size:
            raise ValueError("the task columns differ in length")
        if self.size > UINT16_MAX:
            raise ValueError(f"there may be {UINT16_MAX} tasks at most")
        if not (rows and self.columns) or (len(column_at), len(row_at)) != distances.shape:
            raise ValueError("the distance matrix must hold the depot, and fit its indices")
        if profiles < 1 or rows % profiles or (profiles > 1 and not access):
            raise ValueError("profiles need tables of one size, and a word on who may serve what")
        self.profiles, self.rows = profiles, rows // profiles
        self.column_at, self.row_at = indices(column_at, self.columns), indices(row_at, self.rows)
        read_modes(self, modes, self.rows)
        read_types(self, vehicle_types, rows)
        read_facilities(self, facilities, self.rows)
        read_access(self, access)
        read_day_limits(self, day_limits)
        read_further_loads(self, further_loads)
        read_endings(self, clock.endings if clock else ())
        if not all(0 <= load <= self.capacity for load in demand):
            raise ValueError("a demand is negative or over the capacity")
        if fleet is not None and fleet < 1:
            raise ValueError("the fleet is empty")
        self.days, self.sibling = 1, np.arange(self.size, dtype=np.int32)
        penalties = read_optional(self, optional) if optional else 0
        if week:
            read_week(self, week)
        check_sums(distances, cost, demand, max([fixed for *_, fixed in vehicle_types]), penalties)

        available = sum([self.types[kind].count for kind in range(self.type_count)])
        self.daily_fleet = min(self.size, available, available if fleet is None else fleet)
        # A day that has no route can always get one.
        self.fleet = min(self.days * self.daily_fleet, self.size + self.days - 1)
        self.allows_padding = allows_padding
        self.longest_legal = endless() if longest_legal is None else longest_legal
        if access:
            self.misfit_cost = 4.0 * distances.max(initial=1, where=distances <= self.longest_legal)
        self.measure, self.balance_of = MEASURES[measure], WORKLOADS[balance_of]
        if corners is not None:
            read_corners(self, corners)
        if points:
            read_points(self, points)
        self.axes = sum([1 << axis for axis in range(AXES) if OBJECTIVES[axis] in objectives])
        self.most_changes = self.size if most_changes is None else min(most_changes, self.size)
        if homes:
            read_homes(self, homes)
        counts_changes = most_changes is not None or "changes" in objectives
        self.cost = np.array(cost, dtype=np.int64)
        self.demand = np.array(demand, dtype=np.int64)
        self.total_demand = sum(demand)
        if distances.dtype == np.int32:
            self.narrow = distances.ravel()
        else:
            self.wide = distances.ravel()
        if clock:
            read_clock(self, clock, distances)
        elif self.balance_of == TIME:
            raise ValueError("a balance of time needs a clock")
        shifts = [shift for *_, shift, _ in vehicle_types if shift is not None]
        self.limits[features.OVERLOAD] = self.capacity
        self.limits[features.OVERTIME] = min(max(shifts, default=0), endless())
        present = {
            features.OVERLOAD: True,
            features.OVERTIME: shifts,
            features.ILLEGAL: longest_legal is not None or access,
            features.FURTHER_OVERLOAD: further_loads,
            features.SURPLUS_LOAD: any([load is not None for load, _ in day_limits]),
            features.SURPLUS_TASKS: any([tasks is not None for _, tasks in day_limits]),
            features.LATENESS: clock,
            features.SURPLUS_CHANGES: homes and counts_changes,
            features.CHOICES: any([len(side) > 1 for both in modes for side in both]),
            features.TRIPS: facilities,
            features.VEHICLE_TYPES: self.type_count > 1 or self.types[0].fixed_cost,
            features.FULL_FLEET: uses_all,
            features.OVERLAP: corners is not None,
            features.LOCKS: homes and any(self.pinned),
            features.OTHER_WORKLOAD: self.balance_of != COST,
            features.WIDE_DISTANCES: distances.dtype != np.int32,
            features.BREAKS: clock and any([break_time for *_, break_time, _, _ in clock.hours]),
            features.OWN_TIMES: clock and clock.times is not None,
            features.PROFILES: profiles > 1,
            features.SITE_DEPENDENCE: access,
            features.OPTIONAL: optional,
            features.HULLS: points,
            features.DAYS: self.days > 1,
        }
        self.features = sum([1 << feature for feature in present if present[feature]])
        self.limit_count = sum([has(self, kind) for kind in range(EXCESSES)])


cdef int read_modes(Problem problem, modes, Py_ssize_t rows) except -1:
    counts = [len(forwards) + len(backwards) for forwards, backwards in modes]
    firsts = [len(forwards) for forwards, _ in modes]
    if 0 in firsts or max(counts, default=0) > MOST_MODES:
        raise ValueError(f"a task needs from 1 to {MOST_MODES} modes, and the first forwards")
    problem.most_modes = most = max(counts + [2])
    table = [[*own, *others, *own[:1] * most][:most] for own, others in modes]
    problem.starts = indices([start for row in table for start, _ in row], problem.columns)
    problem.ends = indices([end for row in table for _, end in row], rows)
    problem.modes, problem.forwards = np.array([counts, firsts], dtype=np.uint8)
    return 0


cdef int read_types(Problem problem, vehicle_types, Py_ssize_t rows) except -1:
    cdef index_t kind, kinds = len(vehicle_types)
    cdef VehicleType* own
    if not 0 < kinds <= MOST_ORIGINS:
        raise ValueError(f"there must be from 1 to {MOST_ORIGINS} vehicle types")
    problem.type_count = kinds
    problem.types = owned(<VehicleType[:kinds]>zeroed(kinds, sizeof(VehicleType)))
    for kind, (count, start, end, capacity, shift, fixed_cost) in enumerate(vehicle_types):
        if (count is not None and count < 1) or min(capacity, shift or 0, fixed_cost) < 0:
            raise ValueError("a vehicle type has no vehicle, or a negative figure")
        if max(capacity, fixed_cost) >= endless():
            raise ValueError("a capacity or fixed cost could overflow")
        own = &problem.types[kind]
        own.count = problem.size if count is None else min(count, problem.size)
        own.start, own.end = indices([start], rows)[0], indices([end], problem.columns)[0]
        own.capacity, own.shift, own.fixed_cost = capacity, limit(shift), fixed_cost
        own.max_load, own.max_tasks = endless(), problem.size
        problem.capacity = max(problem.capacity, capacity)
    return 0


cdef int read_facilities(Problem problem, facilities, Py_ssize_t rows) except -1:
    cdef index_t number, room = len(facilities) + 1  # a view may not be empty
    if len(facilities) > MOST_ORIGINS:
        raise ValueError(f"there may be {MOST_ORIGINS} facilities at most")
    problem.facility_count = len(facilities)
    problem.facilities = owned(<Facility[:room]>zeroed(room, sizeof(Facility)))
    for number, (column, row) in enumerate(facilities):
        problem.facilities[number].column = indices([column], problem.columns)[0]
        problem.facilities[number].row = indices([row], rows)[0]
    return 0


cdef int read_access(Problem problem, access) except -1:
    cdef index_t kind, kinds = problem.type_count
    for kind in range(kinds):
        problem.types[kind].has_facility = problem.facility_count > 0
    if not access:
        return 0
    serves, stops_at = [np.array(own, dtype=np.uint8).reshape(-1, kinds) for own in access]
    if (len(serves), len(stops_at)) != (problem.size, problem.facility_count):
        raise ValueError("each task and each facility needs a word on each vehicle type")
    problem.serves, problem.stops_at = serves, stops_at
    for kind in range(kinds):
        problem.types[kind].has_facility = stops_at[:, kind].any()
    return 0


cdef read_optional(Problem problem, optional):
    """Returns the sum of the penalties."""
    groups, forfeit = optional
    penalty = np.full(problem.size, NONE, dtype=np.int64)
    for tasks, amount in groups:
        own = indices(tasks, problem.size)
        if len({*tasks}) < len(tasks) or (penalty[own] != NONE).any():
            raise ValueError("a task has two penalties")
        penalty[own] = figures([amount])[0]
        link_siblings(problem, tasks)
    problem.penalty, problem.forfeit = penalty, figures([forfeit])[0]
    return forfeit + sum([amount for _, amount in groups])


cdef int read_week(Problem problem, week) except -1:
    cdef index_t task, room = problem.size + 1
    cdef Frequency frequency
    problem.days, groups = week
    if not 0 < problem.days <= MOST_DAYS:
        raise ValueError(f"there must be from 1 to {MOST_DAYS} days")
    if sorted([one for tasks, _ in groups for one in tasks]) != list(range(problem.size)):
        raise ValueError("each task needs one set of patterns")
    problem.frequency = owned(<Frequency[:room]>zeroed(room, sizeof(Frequency)))
    masks, known = [], {}
    for tasks, patterns in groups:
        if patterns not in known:
            known[patterns] = read_patterns(problem, patterns, masks)
        frequency = known[patterns]
        frequency.passes, rest = divmod(len(tasks), frequency.days)
        if rest:
            raise ValueError("siblings must share a pattern's days out evenly")
        link_siblings(problem, tasks)
        for task in tasks:
            problem.frequency[task] = frequency
    problem.patterns = np.array(masks, dtype=np.int32)
    return 0


cdef Frequency read_patterns(Problem problem, patterns, list masks) except *:
    sizes, days = {len({*one}) for one in patterns}, {day for one in patterns for day in one}
    if len(sizes) != 1 or not days or not days <= {*range(1, problem.days + 1)}:
        raise ValueError("a task's patterns must have as many of the days each")
    masks += [sum([1 << day - 1 for day in {*one}]) for one in patterns]
    possible = sum([1 << day - 1 for day in days])
    return Frequency(sizes.pop(), 1, len(masks) - len(patterns), len(masks), possible)


cdef int link_siblings(Problem problem, tasks) except -1:
    for task, following in zip(tasks, [*tasks[1:], *tasks[:1]]):
        if problem.sibling[task] not in (task, following):
            raise ValueError("a task has two sets of siblings")
        problem.sibling[task] = following
    return 0


cdef int read_points(Problem problem, points) except -1:
    places, pairs = figures(points.places).reshape(-1, 2), np.reshape(points.adjacent, (-1, 2))
    if len(places) != problem.size or places.max(initial=0) >= 1 << 30:
        raise ValueError("each task needs a point, with an x and a y below 2^30")
    problem.points, problem.by_x = places, np.lexsort(places.T[::-1]).astype(np.int32)
    tasks, others = [indices(own, problem.size) for own in np.r_[pairs, pairs[:, ::-1]].T]
    problem.adjacent = others[tasks.argsort(kind="stable")]
    counts = np.bincount(tasks, minlength=problem.size)
    problem.adjacent_firsts = np.cumsum([0, *counts], dtype=np.int32)
    return 0


cdef int read_day_limits(Problem problem, day_limits) except -1:
    cdef cost_t* limits = problem.limits
    cdef index_t kind
    for kind, (load, tasks) in enumerate(day_limits[:problem.type_count]):
        problem.types[kind].max_load = limit(load)
        problem.types[kind].max_tasks = min(limit(tasks), problem.size)
        limits[features.SURPLUS_LOAD] = max(limits[features.SURPLUS_LOAD], limit(load or 0))
        limits[features.SURPLUS_TASKS] = max(limits[features.SURPLUS_TASKS], limit(tasks or 0))
    return 0


cdef int read_further_loads(Problem problem, loads) except -1:
    cdef index_t kind
    cdef cost_t* largest = &problem.limits[features.FURTHER_OVERLOAD]
    shapes = {(len(demands), len(capacities)) for demands, capacities in loads}
    if len(loads) > MOST_FURTHER_LOADS or shapes - {(problem.size, problem.type_count)}:
        raise ValueError("a further load needs a demand a task and a capacity a vehicle type")
    demands = figures([demands for demands, _ in loads]).reshape(len(loads), problem.size)
    problem.further_demand = demands.T.copy()
    problem.total_further_demand = figures([sum(own) for own, _ in loads]).max(initial=0)
    for number, (_, capacities) in enumerate(loads):
        for kind, capacity in enumerate(capacities):
            problem.types[kind].further_capacity[number] = limit(capacity)
            largest[0] = max(largest[0], limit(capacity or 0))
    return 0


cdef int read_endings(Problem problem, endings) except -1:
    cdef index_t kind, tip, kinds = problem.type_count
    cdef index_t count = problem.facility_count if endings else 1
    if endings and (len(endings) != kinds or {*map(len, endings)} != {count} or not count):
        raise ValueError("each vehicle type needs an ending for each tip")
    problem.endings = owned(<Ending[:kinds, :count]>zeroed(kinds * count, sizeof(Ending)))
    for kind in range(kinds):
        problem.endings[kind, 0] = Ending(problem.types[kind].end, NONE, 0)
        for tip, (column, homeward) in enumerate(endings[kind] if endings else ()):
            column, homeward = indices([column], problem.columns)[0], figures([homeward])[0]
            problem.endings[kind, tip] = Ending(column, tip, homeward)
    return 0


cdef int read_clock(Problem problem, clock, distances) except -1:
    cdef index_t at, side, room = problem.size + 1
    cdef Hours* hours
    lengths = tuple(map(len, (clock.services, clock.stops, clock.hours, clock.leads)))
    if lengths != (problem.size, problem.facility_count, problem.type_count, problem.columns):
        raise ValueError("the clock's tables do not fit the problem")
    times = distances if clock.times is None else clock.times
    if (times.shape, times.dtype) != (distances.shape, distances.dtype) or times.min() < 0:
        raise ValueError("the times must be like the distances")
    if distances.dtype == np.int32:
        problem.narrow_times = times.ravel()
    else:
        problem.wide_times = times.ravel()
    problem.leads, problem.time_cost = figures(clock.leads), clock.time_cost
    problem.timings = owned(<Timing[:room, :2]>zeroed(2 * room, sizeof(Timing)))
    for at, sides in enumerate(clock.services):
        for side in range(2):
            problem.timings[at, side] = read_timing(sides[min(side, len(sides) - 1)])
    for at, service in enumerate(clock.stops):
        problem.facilities[at].timing = read_timing(service)
    for at, own in enumerate(figures(clock.hours).tolist()):
        hours = &problem.types[at].hours
        hours.earliest, hours.latest, hours.max_time = own[:3]
        hours.break_time, hours.break_earliest, hours.break_latest = own[3:]
    services = [*[one for sides in clock.services for one in sides], *clock.stops]
    longest = max([earliest + takes for earliest, _, takes in services], default=0)
    longest += int(times.max()) + max([own[0] + own[3] + own[4] for own in clock.hours])
    if int(problem.size + 1) * longest >= 1 << 58 or not 0 < clock.time_cost < endless():
        raise ValueError("the sums of times could overflow")
    problem.limits[features.LATENESS] = longest
    first, last = min([own[0] for own in clock.hours]), max([own[1] for own in clock.hours])
    bound = [sides[0][0] > first or sides[0][1] < last for sides in clock.services]
    problem.window_share = sum(bound) / max(1, problem.size)
    return 0


cdef Timing read_timing(service) except *:
    earliest, latest, takes = figures(service).tolist()
    if latest < earliest:
        raise ValueError("a window is upside down")
    return Timing(takes, 0, earliest, latest)


cdef int read_corners(Problem problem, corners) except -1:
    tasks_at = {}
    for task, ends in enumerate(corners):
        for node in dict.fromkeys(ends):
            tasks_at.setdefault(node, []).append(task)
    if len(corners) != problem.size or len(tasks_at) > UINT16_MAX:
        raise ValueError(f"each task needs two corners, of at most {UINT16_MAX} in all")
    numbers = {node: number for number, node in enumerate(tasks_at)}
    pairs = [(numbers[start], numbers[end]) for start, end in corners]
    problem.corners = np.array(pairs, dtype=np.int32).reshape(-1, 2)
    problem.corner_firsts = np.cumsum([0, *map(len, tasks_at.values())], dtype=np.int32)
    problem.corner_tasks = np.array([task for own in tasks_at.values() for task in own], np.int32)
    return 0


cdef int read_homes(Problem problem, homes) except -1:
    of_task, locks = np.full((2, problem.size), NONE, dtype=np.int32)
    in_order = []
    for home, (tasks, locked, ordered, _) in enumerate(homes):
        if not set(ordered) <= set(locked) <= set(tasks) or len(set(ordered)) < len(ordered):
            raise ValueError("a home can lock only its own tasks")
        if (of_task[indices(tasks, problem.size)] != NONE).any():
            raise ValueError("a task has two homes")
        of_task[list(tasks)], locks[list(locked)] = home, 0
        in_order += ordered
    locks[in_order] = 1 + np.arange(len(in_order))
    problem.homes, problem.locks = of_task, locks
    problem.in_order = np.array(in_order, dtype=np.int32)
    problem.pinned = np.array([bool(locked) for _, locked, _, _ in homes], dtype=np.uint8)
    problem.home_days = indices([day for *_, day in homes], problem.days)
    return 0


cdef indices(values, Py_ssize_t bound):
    if min(values, default=0) < 0 or max(values, default=0) >= bound:
        raise ValueError("an index lies outside its table")
    return np.array(values, dtype=np.int32)


cdef figures(values):
    found = np.array(values, dtype=np.int64)
    if found.min(initial=0) < 0 or found.max(initial=0) >= endless():
        raise ValueError("a figure is negative, or could overflow")
    return found


cdef cost_t limit(given) except -1:
    if given is not None and given < 0:
        raise ValueError("a limit is negative")
    return endless() if given is None else min(given, endless())


cdef int check_sums(distances, cost, demand, fixed_cost, penalties) except -1:
    """No kernel looks for overflow, and after one a search could run off its arrays."""
    if distances.min() < 0 or min(cost, default=0) < 0:
        raise ValueError("a distance or cost is negative")
    most_cost = len(cost) * (2 * int(distances.max()) + fixed_cost) + sum(map(int, cost))
    if max(most_cost + penalties, sum(map(int, demand))) >= endless():
        raise ValueError("the sums of costs or demands could overflow")
    return 0
