"""Prins's optimal Split of a giant tour, which also picks the best mode for each task.

Each route gets the vehicle type that suits it, however few there are. With facilities it stops when
the next task does not fit, which may not be best. With a clock it keeps, for each mode of a task,
the cheapest way there that is on time, which may leave the next task too late. Each day gets an
equal share of the tour, whatever the patterns of its tasks.
"""

import numpy as np

cimport cython
from libc.stdint cimport INT64_MAX, uint8_t
from libc.string cimport memset

from ..common.features cimport LATENESS
from ..common.genes cimport as_marks, new_marks, read_genes
from ..common.problem cimport (
    MOST_FURTHER_LOADS, Ending, Problem, Timing, VehicleType, distance, duration, end_of, has,
    may_serve, may_stop, open_ending, start_of, table_of, timing_of
)
from ..common.typedefs cimport (
    MOST_MODES, NONE, ORIGIN_SHIFT, cost_t, index_t, load_t, mark_of, mark_t, opening_mark
)
from ..pricing.price cimport has_excess, outlay
from ..pricing.schedule cimport WHOLE, Schedule, departure, extended, homecoming, linked, timed
from ..pricing.segment cimport (
    Segment, add_further, drive, further_overload, join, nothing, overload, service
)

cdef cost_t LAST_RESORT = 1LL << 46  # so that a vehicle that keeps the limits is preferred


cdef struct Way:
    # The best so far to a mode of the last task, or to a stop.
    cost_t cost  # of its deadheading
    index_t row
    index_t before  # the mode of the task before
    Schedule schedule


cdef struct Walk:
    const VehicleType* vehicle
    index_t kind
    index_t table  # of its distances
    Segment work
    load_t aboard
    load_t[MOST_FURTHER_LOADS] further
    index_t count
    Way[MOST_MODES] ways


cdef struct Finish:
    Segment route
    index_t mode  # of its last task
    index_t ending


@cython.final
cdef class Splitter:
    cdef Problem problem
    cdef index_t[::1] tour
    cdef mark_t[::1] marks
    cdef cost_t[::1] cheapest  # of serving the tasks before each position
    cdef index_t[::1] opening  # where the last route of that starts
    cdef index_t[::1] kind  # and its vehicle type
    cdef uint8_t[:, ::1] came_from  # by position and mode: the best mode of the task before

    def __cinit__(self, Problem problem not None):
        self.problem = problem
        self.tour = np.empty(problem.size, dtype=np.int32)
        self.marks = new_marks(problem.size)
        self.cheapest = np.empty(problem.size + 1, dtype=np.int64)
        self.opening = np.empty(problem.size + 1, dtype=np.int32)
        self.kind = np.empty(problem.size + 1, dtype=np.int32)
        self.came_from = np.empty((problem.size, problem.most_modes), dtype=np.uint8)

    def split(self, genes):
        cdef index_t stop = self.problem.size
        read_genes(genes, self.tour)
        with nogil:
            self.find_cuts()
            while stop:
                self.direct(self.opening[stop], stop)
                stop = self.opening[stop]
        return as_marks(self.marks)

    cdef void find_cuts(self) noexcept nogil:
        cdef index_t first, kind
        self.cheapest[0] = 0
        for first in range(self.problem.size):
            self.cheapest[first + 1] = INT64_MAX
        for first in range(self.problem.size):
            for kind in range(self.problem.type_count):
                self.try_routes_from(first, kind)

    cdef inline void try_routes_from(self, index_t first, index_t kind) noexcept nogil:
        """A task that breaks a limit even alone gets a route all the same, as a last resort."""
        cdef index_t position, days = self.problem.days
        cdef index_t stop = ((self.day_at(first) + 1) * self.problem.size + days - 1) // days
        cdef Segment route
        cdef cost_t total
        cdef bint is_broken
        cdef Walk walk
        set_out(self.problem, &walk, kind)
        for position in range(first, stop):
            self.advance(&walk, position)
            route = finish(self.problem, &walk).route
            total = self.cheapest[first] + outlay(route, walk.vehicle)
            is_broken = has_excess(route, walk.vehicle)
            if is_broken and position > first:
                return
            total += LAST_RESORT * is_broken
            if total < self.cheapest[position + 1]:
                self.cheapest[position + 1] = total
                self.opening[position + 1], self.kind[position + 1] = first, kind
            if is_overloaded(&walk):
                return

    cdef void direct(self, index_t first, index_t stop) noexcept nogil:
        cdef index_t position, kind = self.kind[stop]
        cdef Walk walk
        set_out(self.problem, &walk, kind)
        for position in range(first, stop):
            self.advance(&walk, position)
        cdef Finish last = finish(self.problem, &walk)
        for position in range(stop - 1, first - 1, -1):
            self.marks[position] |= mark_of(last.mode)
            last.mode = self.came_from[position, last.mode]
        self.marks[first] |= opening_mark(kind, last.ending, self.day_at(first))

    cdef inline index_t day_at(self, index_t position) noexcept nogil:
        return position * self.problem.days // self.problem.size

    cdef inline void advance(self, Walk* walk, index_t position) noexcept nogil:
        """Its mark gets the stop before it, if there is one."""
        cdef index_t mode, task = self.tour[position]
        cdef Way[MOST_MODES] ways
        cdef Timing timing
        self.marks[position] = 0
        take_aboard(self.problem, walk, task)
        if is_overloaded(walk) and walk.work.tasks and walk.vehicle.has_facility:
            self.marks[position] = 1 + stop_at_nearest(self.problem, walk) << ORIGIN_SHIFT
            take_aboard(self.problem, walk, task)
        walk.work = join(walk.work, service(self.problem, task))
        walk.work.illegal += not may_serve(self.problem, walk.kind, task)
        for mode in range(self.problem.modes[task]):
            if has(self.problem, LATENESS):
                timing = timing_of(self.problem, task, mode)
            ways[mode] = best_way(self.problem, walk, start_of(self.problem, task, mode), &timing)
            self.came_from[position, mode] = ways[mode].before
        walk.count = self.problem.modes[task]
        for mode in range(walk.count):
            walk.ways[mode] = ways[mode]
            walk.ways[mode].row = walk.table + end_of(self.problem, task, mode)
            walk.ways[mode].before = mode


cdef inline void set_out(Problem problem, Walk* walk, index_t kind) noexcept nogil:
    walk.vehicle, walk.kind, walk.work = &problem.types[kind], kind, nothing()
    walk.table = table_of(problem, walk.vehicle.start)
    cdef Way way
    way.cost, way.row, way.before = 0, walk.vehicle.start, 0
    way.schedule = departure(&walk.vehicle.hours)
    start_trip(walk, way)


cdef inline void start_trip(Walk* walk, Way way) noexcept nogil:
    walk.ways[0], walk.count, walk.aboard = way, 1, 0
    memset(walk.further, 0, sizeof(walk.further))


cdef inline void take_aboard(Problem problem, Walk* walk, index_t task) noexcept nogil:
    walk.aboard += problem.demand[task]
    add_further(problem, walk.further, 1, task)
    walk.work.overload = overload(walk.aboard, walk.vehicle)
    cdef const load_t* further = walk.further
    walk.work.further_overload = further_overload(problem, further, 0, further, walk.vehicle)


cdef inline bint is_overloaded(const Walk* walk) noexcept nogil:
    return walk.work.overload or walk.work.further_overload


cdef inline Way best_way(
    Problem problem, const Walk* walk, index_t column, const Timing* timing
) noexcept nogil:
    cdef index_t number
    cdef Way own, best = walk.ways[0]
    cdef cost_t time
    for number in range(walk.count):
        own = walk.ways[number]
        own.cost += distance(problem, own.row, column)
        if has(problem, LATENESS):
            time = duration(problem, own.row, column)
            own.schedule = extended(problem, &walk.vehicle.hours, &own.schedule, time, timing[0])
        if number == 0 or is_better(&own, &best):
            best = own
    return best


cdef inline bint is_better(const Way* one, const Way* other) noexcept nogil:
    cdef cost_t lead = other.schedule.plain.warp - one.schedule.plain.warp
    return (lead or other.cost - one.cost) > 0


cdef index_t stop_at_nearest(Problem problem, Walk* walk) noexcept nogil:
    """Returns the facility."""
    cdef index_t number, nearest = NONE
    cdef Way own, best = walk.ways[0]
    for number in range(problem.facility_count):
        own = best_way(
            problem, walk, problem.facilities[number].column, &problem.facilities[number].timing
        )
        if may_stop(problem, walk.kind, number) and (nearest == NONE or is_better(&own, &best)):
            best, nearest = own, number
    best.row = walk.table + problem.facilities[nearest].row
    start_trip(walk, best)
    return nearest


cdef inline Finish finish(Problem problem, const Walk* walk) noexcept nogil:
    cdef index_t mode, number
    cdef Segment own
    cdef Finish best
    best.route, best.mode, best.ending = nothing(), 0, 0
    best.route.lateness = INT64_MAX
    for number in range(problem.endings.shape[1]):
        for mode in range(walk.count if number == open_ending(problem, walk.kind, number) else 0):
            own = ended(problem, walk, &walk.ways[mode], problem.endings[walk.kind, number])
            if (best.route.lateness - own.lateness or best.route.cost - own.cost) > 0:
                best.route, best.mode, best.ending = own, mode, number
    return best


cdef inline Segment ended(
    Problem problem, const Walk* walk, const Way* way, Ending ending
) noexcept nogil:
    cdef cost_t cost = way.cost + distance(problem, way.row, ending.column)
    cdef Segment route = join(walk.work, drive(problem, cost))
    if not has(problem, LATENESS):
        return route
    cdef Schedule whole = homecoming(problem, &walk.vehicle.hours, ending)
    cdef cost_t time = duration(problem, way.row, ending.column)
    whole = linked(problem, &walk.vehicle.hours, &way.schedule, time, &whole, WHOLE)
    return timed(problem, &walk.vehicle.hours, route, &whole)
