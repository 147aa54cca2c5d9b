cimport cython
from libc.stdint cimport uint64_t

from ..common.neighbours cimport Neighbours
from ..common.problem cimport Problem
from ..common.rng cimport rng_t
from ..common.typedefs cimport cost_t, index_t
from .moves cimport Move, Neighbour
from .route_table cimport RouteTable
from .tally cimport Tally


@cython.final
cdef class Dblsp:
    cdef Problem problem
    cdef Neighbours near
    cdef bint incremental
    cdef bint skipping
    cdef RouteTable table
    cdef index_t[::1] order
    cdef index_t[::1] flat
    # Fingerprints of tours and moves that have no dominating neighbour. Such a phase is the dearest
    # kind, and comes up again whenever a child repeats its parent.
    cdef uint64_t[::1] exhausted
    cdef uint64_t[::1] weights  # of the fingerprint, by position

    cdef void search(self, index_t* tour, rng_t rng) noexcept nogil
    cdef bint run_phase(self, Move move, rng_t* rng, index_t* out) noexcept nogil
    cdef bint price(
        self, const Neighbour* neighbour, cost_t dearest, cost_t widest, Tally* out
    ) noexcept nogil
    cdef uint64_t fingerprint(self, const index_t* tour) noexcept nogil
