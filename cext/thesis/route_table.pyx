"""Prices a neighbour by decoding only the routes that hold a changed position.

A route depends on nothing but where it starts, so it is tabulated when it is first needed.
"""

import numpy as np

cimport cython
from libc.string cimport memset

from ..common.memory cimport owned, zeroed
from .decoder cimport at_depot, fits, round_trip, send_home, serve
from .moves cimport Segment
from .tally cimport add_route, add_tally, balance, empty_tally


@cython.final
cdef class RouteTable:
    def __cinit__(self, Problem problem not None):
        cdef index_t rows = problem.size + 1
        self.problem = problem
        self.tour = np.arange(problem.size, dtype=np.int32)
        self.places = owned(<Place[:rows]>zeroed(rows, sizeof(Place)))
        self.running = owned(<Vehicle[:rows]>zeroed(rows, sizeof(Vehicle)))
        self.departures = owned(<Departure[:rows]>zeroed(rows, sizeof(Departure)))
        self.progress = owned(<Progress[:rows]>zeroed(rows, sizeof(Progress)))
        self.departures[problem.size] = Departure(problem.size, 0, 0, empty_tally())
        self.is_tabulated = np.ones(rows, dtype=np.uint8)
        self.chain = np.empty(rows, dtype=np.int32)
        most = np.searchsorted(np.cumsum(np.sort(problem.demand)), problem.capacity, "right")
        self.first_stride = 1 << max(0, int(most).bit_length() - 1)

    cdef void locate(self) noexcept nogil:
        """Decode the tour, and note each task's place in it."""
        cdef Tally tally = empty_tally()
        cdef Vehicle vehicle = at_depot(), endless = at_depot()
        cdef index_t position, first = 0, size = self.problem.size
        for position in range(size):
            self.progress[position] = Progress(tally, vehicle)
            if not fits(self.problem, &vehicle, self.tour[position]):
                send_home(self.problem, &vehicle, &tally)
                place_route(self, first, position)
                first = position
            serve(self.problem, &vehicle, self.tour[position])
            serve(self.problem, &endless, self.tour[position])
            self.running[position + 1] = endless
        send_home(self.problem, &vehicle, &tally)
        place_route(self, first, size)
        self.total = tally
        memset(&self.is_tabulated[0], False, size)

    cdef bint price(self, const Neighbour* neighbour, cost_t widest, Tally* out) noexcept nogil:
        """Decode the neighbour into `out`. False as soon as its balance passes `widest`."""
        cdef Tally tally = self.progress[neighbour.head].tally
        cdef Vehicle vehicle = self.progress[neighbour.head].vehicle
        cdef Segment segment
        cdef index_t number, position, last = neighbour.count - 1
        for number in range(last):
            segment = neighbour.segments[number]
            if segment.backwards:
                drive_backwards(self, segment, &vehicle, &tally)
            else:
                drive_forwards(self, segment, widest, &vehicle, &tally)
            if balance(&tally) > widest:
                return False
        position = fill(self, neighbour.segments[last].first, self.problem.size, &vehicle)
        send_home(self.problem, &vehicle, &tally)
        finish(self, position, &tally)
        out[0] = tally
        return True


cdef inline void place_route(RouteTable table, index_t first, index_t stop) noexcept nogil:
    cdef index_t position
    for position in range(first, stop):
        table.places[table.tour[position]] = Place(position, first, stop)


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
    cdef load_t most = table.running[position].load + table.problem.capacity - vehicle.load
    cdef index_t further, reach = position, stride = table.first_stride
    if table.running[stop].load <= most:
        reach, stride = stop, 0
    while stride:
        further = min(reach + stride, stop)
        reach = further if table.running[further].load <= most else reach
        stride >>= 1
    serve_all(table, position, reach, vehicle)
    return reach


cdef void tabulate(RouteTable table, index_t first) noexcept nogil:
    """The route that starts here, and those that follow it."""
    cdef index_t count = 0, size = table.problem.size
    cdef Vehicle vehicle
    cdef Departure* departure
    while not table.is_tabulated[first]:
        table.is_tabulated[first], table.chain[count] = True, first
        count += 1
        departure, vehicle = &table.departures[first], at_depot()
        departure.stop = first = fill(table, first, size, &vehicle)
        departure.cost, departure.load = round_trip(table.problem, &vehicle), vehicle.load
    while count:
        count -= 1
        departure = &table.departures[table.chain[count]]
        departure.onwards = table.departures[departure.stop].onwards
        add_route(&departure.onwards, departure.cost, departure.load, size)


cdef inline void drive_forwards(
    RouteTable table, Segment segment, cost_t widest, Vehicle* vehicle, Tally* tally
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
    while table.departures[position].stop < segment.stop:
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
