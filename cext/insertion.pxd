from .aim cimport Aim
from .neighbours cimport Neighbours
from .routes cimport Routes
from .typedefs cimport index_t


cdef struct Gap:
    double score
    index_t after
    bint reverse


cdef Gap best_gap(Routes plan, Neighbours near, const Aim* aim, index_t task) noexcept nogil
