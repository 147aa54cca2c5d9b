cimport cython
from libc.stdint cimport uint8_t

from ..common.problem cimport Problem
from ..common.typedefs cimport cost_t, index_t, load_t
from .decoder cimport Vehicle, Visit
from .moves cimport Neighbour, Place
from .tally cimport Tally


cdef struct Departure:
    # The route of a vehicle that leaves the depot for this position, and all routes from there on.
    index_t stop
    bint is_own  # whether the tour itself starts a route here
    cost_t cost
    load_t load
    Tally onwards


cdef struct Progress:
    # The decoder's state just before it reaches this position.
    Vehicle vehicle
    index_t first  # where the vehicle's route began


cdef struct Running:
    # Where one vehicle that is never full stands, just before it reaches this position.
    cost_t cost
    index_t stop


@cython.final
cdef class RouteTable:
    cdef Problem problem
    cdef index_t[::1] tour
    cdef index_t[::1] positions  # by task
    cdef Visit[::1] visits  # by task
    cdef Running[::1] running
    cdef load_t[::1] loads  # of the tasks before each position, then some that nothing can carry
    cdef Tally[::1] before  # by a route's first position: the routes before it
    cdef Departure[::1] departures
    cdef uint8_t[::1] is_tabulated  # by position
    cdef index_t[::1] chain  # scratch space
    cdef Progress[::1] progress
    cdef Tally total

    cdef void adopt(self, const index_t* tour) noexcept nogil
    cdef bint price(
        self, const Neighbour* neighbour, cost_t dearest, cost_t widest, Tally* out
    ) noexcept nogil


cdef inline Place place_of(RouteTable table, index_t task) noexcept nogil:
    cdef index_t position = table.positions[task], first = table.progress[position + 1].first
    return Place(position, first, table.departures[first].stop)
