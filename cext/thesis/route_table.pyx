"""Prices a neighbour by decoding only the routes that hold a changed position.

A route depends on nothing but where it starts, so it is tabulated when it is first needed.
"""

import numpy as np

cimport cython
from libc.stdint cimport INT64_MAX
from libc.string cimport memset

from ..common.memory cimport owned, zeroed
from ..common.typedefs cimport NONE
from .decoder cimport at_depot, fits, round_trip, send_home, serve
from .moves cimport Segment
from .tally cimport add_route, add_tally, balance, empty_tally

cdef enum:
    WINDOW = 12


@cython.final
cdef class RouteTable:
    def __cinit__(self, Problem problem not None):
        cdef index_t rows = problem.size + 1
        self.problem = problem
        self.tour = np.full(problem.size, NONE, dtype=np.int32)
        self.places = owned(<Place[:rows]>zeroed(rows, sizeof(Place)))
        self.running = owned(<Vehicle[:rows]>zeroed(rows, sizeof(Vehicle)))
        self.departures = owned(<Departure[:rows]>zeroed(rows, sizeof(Departure)))
        self.progress = owned(<Progress[:rows]>zeroed(rows, sizeof(Progress)))
        self.running[0], self.progress[0] = at_depot(), Progress(empty_tally(), at_depot())
        self.departures[problem.size] = Departure(problem.size, False, 0, 0, empty_tally())
        self.is_tabulated = np.ones(rows, dtype=np.uint8)
        self.chain = np.empty(rows, dtype=np.int32)
        self.loads = np.full(rows + WINDOW, INT64_MAX, dtype=np.int64)
        self.loads[0] = 0

    cdef void adopt(self, const index_t* tour) noexcept nogil:
        """Decode the tour from where it leaves the last one, and note each task's place in it."""
        cdef index_t position, head = 0, size = self.problem.size
        while head < size and self.tour[head] == tour[head]:
            head += 1
        if head == size:
            return
        cdef Tally tally = self.progress[head].tally
        cdef Vehicle vehicle = self.progress[head].vehicle, endless = self.running[head]
        cdef index_t first = self.places[tour[head - 1]].first if head else 0
        for position in range(head, size):
            self.tour[position] = tour[position]
            self.progress[position] = Progress(tally, vehicle)
            if not fits(self.problem, &vehicle, self.tour[position]):
                note_route(self, first, position, &vehicle)
                send_home(self.problem, &vehicle, &tally)
                first = position
            serve(self.problem, &vehicle, self.tour[position])
            serve(self.problem, &endless, self.tour[position])
            self.running[position + 1], self.loads[position + 1] = endless, endless.load
        self.progress[size] = Progress(tally, vehicle)
        note_route(self, first, size, &vehicle)
        send_home(self.problem, &vehicle, &tally)
        self.total = tally
        memset(&self.is_tabulated[0], False, size)
        first = size
        while first:
            first = self.places[tour[first - 1]].first
            sum_onwards(self, first)

    cdef bint price(
        self, const Neighbour* neighbour, cost_t dearest, cost_t widest, Tally* out
    ) noexcept nogil:
        """Decode the neighbour into `out`. False if its cost or balance is seen to pass these.

        Nearly all do, so a first pass leaps over unchanged routes, and adds only their costs.
        """
        if not drive(self, neighbour, widest, True, out) or out.cost > dearest:
            return False
        return drive(self, neighbour, widest, False, out)


cdef inline bint drive(
    RouteTable table, const Neighbour* neighbour, cost_t widest, bint leaps, Tally* out
) noexcept nogil:
    cdef Tally tally = table.progress[neighbour.head].tally
    cdef Vehicle vehicle = table.progress[neighbour.head].vehicle
    cdef Segment segment
    cdef index_t number, position, last = neighbour.count - 1
    for number in range(last):
        segment = neighbour.segments[number]
        if segment.backwards:
            drive_backwards(table, segment, &vehicle, &tally)
        else:
            drive_forwards(table, segment, widest, leaps, &vehicle, &tally)
        if balance(&tally) > widest:
            return False
    position = fill(table, neighbour.segments[last].first, table.problem.size, &vehicle)
    send_home(table.problem, &vehicle, &tally)
    finish(table, position, &tally)
    out[0] = tally
    return True


cdef inline void note_route(
    RouteTable table, index_t first, index_t stop, const Vehicle* vehicle
) noexcept nogil:
    cdef index_t position
    for position in range(first, stop):
        table.places[table.tour[position]] = Place(position, first, stop)
    note_departure(table, first, stop, True, vehicle)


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
        serve(table.problem, vehicle, table.tour[position])
        position += 1
        if vehicle.stop == table.running[position].stop:
            vehicle.cost += table.running[stop].cost - table.running[position].cost
            vehicle.load += table.running[stop].load - table.running[position].load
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
        while loads[reach + WINDOW] <= most:
            reach += WINDOW
        # These comparisons do not wait for each other, as those of a binary search would.
        for ahead in range(1, WINDOW):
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
    RouteTable table, Segment segment, cost_t widest, bint leaps, Vehicle* vehicle, Tally* tally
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
    cdef index_t last = table.places[table.tour[segment.stop - 1]].first
    cdef const Tally* before = &table.progress[last + 1].tally
    while table.departures[position].stop < segment.stop:
        if leaps and table.departures[position].is_own:
            tally.cost += before.cost - table.progress[position + 1].tally.cost
            position = last
            break
        position = take_route(table, position, tally)
    serve_all(table, position, segment.stop, vehicle)


cdef inline void drive_backwards(
    RouteTable table, Segment segment, Vehicle* vehicle, Tally* tally
) noexcept nogil:
    cdef index_t position
    for position in range(segment.stop - 1, segment.first - 1, -1):
        if not fits(table.problem, vehicle, table.tour[position]):
            send_home(table.problem, vehicle, tally)
        serve(table.problem, vehicle, table.tour[position])


cdef inline index_t take_route(RouteTable table, index_t position, Tally* tally) noexcept nogil:
    cdef const Departure* departure = &table.departures[position]
    add_route(tally, departure.cost, departure.load, table.problem.fleet)
    return departure.stop


cdef inline void finish(RouteTable table, index_t position, Tally* tally) noexcept nogil:
    """Add the routes from `position` on: at once, unless some of them are beyond the fleet."""
    if not table.is_tabulated[position]:
        tabulate(table, position)
    if tally.routes + table.departures[position].onwards.routes <= table.problem.fleet:
        add_tally(tally, &table.departures[position].onwards)
        return
    while position < table.problem.size:
        position = take_route(table, position, tally)
