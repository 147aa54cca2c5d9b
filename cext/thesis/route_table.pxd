cimport cython
from libc.stdint cimport uint8_t

from ..common.problem cimport Problem
from ..common.typedefs cimport cost_t, index_t, load_t
from .decoder cimport Vehicle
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
    Tally tally
    Vehicle vehicle


@cython.final
cdef class RouteTable:
    cdef Problem problem
    cdef index_t[::1] tour
    cdef Place[::1] places  # by task
    cdef Vehicle[::1] running  # the sums before each position, of one vehicle that is never full
    cdef load_t[::1] loads  # its loads again, side by side, and then some that nothing can carry
    cdef Departure[::1] departures
    cdef uint8_t[::1] is_tabulated  # by position
    cdef index_t[::1] chain  # scratch space
    cdef Progress[::1] progress
    cdef Tally total

    cdef void adopt(self, const index_t* tour) noexcept nogil
    cdef bint price(
        self, const Neighbour* neighbour, cost_t dearest, cost_t widest, Tally* out
    ) noexcept nogil
