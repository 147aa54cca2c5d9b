"""Prices a neighbour by decoding only the routes that hold a changed position.

A route depends on nothing but where it starts, so it is tabulated when it is first needed.
"""

import numpy as np

cimport cython
from libc.stdint cimport INT64_MAX
from libc.string cimport memset

from ..common.memory cimport owned, zeroed
from ..common.typedefs cimport DEPOT, NONE
from .decoder cimport at_depot, fits, round_trip, send_home, serve, visit_to
from .moves cimport String
from .tally cimport add_route, add_tally, balance, empty_tally

cdef enum:
    STRIDE = 12

ctypedef char rough_t
ctypedef short exact_t
ctypedef fused pass_t:  # a tag. Each pass is compiled by itself, without what it does not need
    rough_t
    exact_t


@cython.final
cdef class RouteTable:
    def __cinit__(self, Problem problem not None):
        cdef index_t task, rows = problem.size + 1
        self.problem = problem
        self.tour = np.full(problem.size, NONE, dtype=np.int32)
        self.positions = np.empty(problem.size, dtype=np.int32)
        self.visits = owned(<Visit[:rows]>zeroed(rows, sizeof(Visit)))
        self.running = owned(<Running[:rows]>zeroed(rows, sizeof(Running)))
        self.before = owned(<Tally[:rows]>zeroed(rows, sizeof(Tally)))
        self.departures = owned(<Departure[:rows]>zeroed(rows, sizeof(Departure)))
        for task in range(problem.size):
            self.visits[task] = visit_to(problem, task)
        self.progress = owned(<Progress[:rows]>zeroed(rows, sizeof(Progress)))
        self.running[0], self.progress[0] = Running(0, DEPOT), Progress(at_depot(), 0)
        self.before[0] = empty_tally()
        self.departures[problem.size] = Departure(problem.size, False, 0, 0, empty_tally())
        self.is_tabulated = np.ones(rows, dtype=np.uint8)
        self.chain = np.empty(rows, dtype=np.int32)
        self.loads = np.full(rows + STRIDE, INT64_MAX, dtype=np.int64)
        self.loads[0] = 0

    cdef void adopt(self, const index_t* tour) noexcept nogil:
        """Decode the tour from where it leaves the last one, and note each task's place in it."""
        cdef index_t position, head = 0, size = self.problem.size
        while head < size and self.tour[head] == tour[head]:
            head += 1
        if head == size:
            return
        cdef Vehicle vehicle = self.progress[head].vehicle
        cdef Running sums = self.running[head]
        cdef Vehicle endless = Vehicle(sums.cost, self.loads[head], sums.stop)
        cdef index_t first = self.progress[head].first
        cdef Tally tally = self.before[first]
        cdef const Visit* visit
        for position in range(head, size):
            self.tour[position], visit = tour[position], &self.visits[tour[position]]
            self.positions[tour[position]] = position
            self.progress[position] = Progress(vehicle, first)
            if not fits(self.problem, &vehicle, visit):
                note_departure(self, first, position, True, &vehicle)
                send_home(self.problem, &vehicle, &tally)
                first, self.before[position] = position, tally
            serve(self.problem, &vehicle, visit)
            serve(self.problem, &endless, visit)
            self.running[position + 1] = Running(endless.cost, endless.stop)
            self.loads[position + 1] = endless.load
        self.progress[size] = Progress(vehicle, first)
        note_departure(self, first, size, True, &vehicle)
        send_home(self.problem, &vehicle, &tally)
        self.total = tally
        memset(&self.is_tabulated[0], False, size)
        first = size
        while first:
            first = self.progress[first].first
            sum_onwards(self, first)

    cdef bint price(
        self, const Neighbour* neighbour, cost_t dearest, cost_t widest, Tally* out
    ) noexcept nogil:
        """Decode the neighbour into `out`. False if its cost or balance is seen to pass these.

        Nearly all do, so a rough pass leaps over unchanged routes, and adds only their costs.
        """
        cdef Tally tally
        if not drive(self, neighbour, widest, <rough_t*>NULL, &tally):
            return False
        if tally.cost > dearest or balance(&tally) > widest:
            return False
        return drive(self, neighbour, widest, <exact_t*>NULL, out)


cdef inline bint drive(
    RouteTable table, const Neighbour* neighbour, cost_t widest, pass_t* kind, Tally* out
) noexcept nogil:
    cdef Tally tally = table.before[table.progress[neighbour.head].first]
    cdef Vehicle vehicle = table.progress[neighbour.head].vehicle
    cdef String segment
    cdef index_t number, position, last = neighbour.count - 1
    for number in range(last):
        segment = neighbour.segments[number]
        if segment.backwards:
            drive_backwards(table, segment, &vehicle, &tally)
        else:
            drive_forwards(table, segment, widest, kind, &vehicle, &tally)
        if balance(&tally) > widest:
            return False
    position = fill(table, neighbour.segments[last].first, table.problem.size, &vehicle)
    send_home(table.problem, &vehicle, &tally)
    if balance(&tally) > widest:
        return False
    finish(table, position, kind, &tally)
    out[0] = tally
    return True


cdef inline void note_departure(
    RouteTable table, index_t first, index_t stop, bint is_own, const Vehicle* vehicle
) noexcept nogil:
    cdef Departure* departure = &table.departures[first]
    departure.stop, departure.is_own = stop, is_own
    departure.cost, departure.load = round_trip(table.problem, vehicle), vehicle.load


cdef inline void sum_onwards(RouteTable table, index_t first) noexcept nogil:
    cdef Departure* departure = &table.departures[first]
    departure.onwards = table.departures[departure.stop].onwards
    add_route(&departure.onwards, departure.cost, departure.load, table.problem.size)
    table.is_tabulated[first] = True


cdef inline void serve_all(
    RouteTable table, index_t position, index_t stop, Vehicle* vehicle
) noexcept nogil:
    """Once the vehicle stands where `running` does, it chooses the same directions from there."""
    while position < stop:
        serve(table.problem, vehicle, &table.visits[table.tour[position]])
        position += 1
        if vehicle.stop == table.running[position].stop:
            vehicle.cost += table.running[stop].cost - table.running[position].cost
            vehicle.load += table.loads[stop] - table.loads[position]
            vehicle.stop = table.running[stop].stop
            return


cdef inline index_t fill(
    RouteTable table, index_t position, index_t stop, Vehicle* vehicle
) noexcept nogil:
    """Serve tasks until one does not fit, and return its position."""
    cdef const load_t* loads = &table.loads[0]
    cdef load_t most = loads[position] + table.problem.capacity - vehicle.load
    cdef index_t ahead, fitting = 0, reach = stop
    if loads[stop] > most:
        reach = position
        while loads[reach + STRIDE] <= most:
            reach += STRIDE
        # These comparisons do not wait for each other, as those of a binary search would.
        for ahead in range(1, STRIDE):
            fitting += loads[reach + ahead] <= most
        reach += fitting
    serve_all(table, position, reach, vehicle)
    return reach


cdef void tabulate(RouteTable table, index_t first) noexcept nogil:
    """The route that starts here, and those that follow it."""
    cdef index_t stop, count = 0
    cdef Vehicle vehicle
    while not table.is_tabulated[first]:
        table.chain[count], vehicle = first, at_depot()
        count += 1
        stop = fill(table, first, table.problem.size, &vehicle)
        note_departure(table, first, stop, False, &vehicle)
        first = stop
    while count:
        count -= 1
        sum_onwards(table, table.chain[count])


cdef inline void drive_forwards(
    RouteTable table, String segment, cost_t widest, pass_t* kind, Vehicle* vehicle, Tally* tally
) noexcept nogil:
    cdef index_t position = fill(table, segment.first, segment.stop, vehicle)
    if position == segment.stop:
        return
    send_home(table.problem, vehicle, tally)
    if balance(tally) > widest:
        return
    if not table.is_tabulated[position]:
        tabulate(table, position)
    # A tabulated route holds only if the task that ended it is in the segment too.
    cdef index_t last = table.progress[segment.stop].first
    while table.departures[position].stop < segment.stop:
        if pass_t is rough_t and table.departures[position].is_own:
            tally.cost += table.before[last].cost - table.before[position].cost
            position = last
            break
        position = take_route(table, position, tally)
    serve_all(table, position, segment.stop, vehicle)


cdef inline void drive_backwards(
    RouteTable table, String segment, Vehicle* vehicle, Tally* tally
) noexcept nogil:
    cdef index_t position
    for position in range(segment.stop - 1, segment.first - 1, -1):
        if not fits(table.problem, vehicle, &table.visits[table.tour[position]]):
            send_home(table.problem, vehicle, tally)
        serve(table.problem, vehicle, &table.visits[table.tour[position]])


cdef inline index_t take_route(RouteTable table, index_t position, Tally* tally) noexcept nogil:
    cdef const Departure* departure = &table.departures[position]
    add_route(tally, departure.cost, departure.load, table.problem.fleet)
    return departure.stop


cdef inline void finish(
    RouteTable table, index_t position, pass_t* kind, Tally* tally
) noexcept nogil:
    """Add the routes from `position` on: at once, unless some of them are beyond the fleet."""
    if not table.is_tabulated[position]:
        tabulate(table, position)
    cdef index_t routes = tally.routes + table.departures[position].onwards.routes
    cdef bint is_within_fleet = pass_t is rough_t or routes <= table.problem.fleet
    if is_within_fleet:
        add_tally(tally, &table.departures[position].onwards)
        return
    while position < table.problem.size:
        position = take_route(table, position, tally)
