from ..common.neighbours cimport Neighbours
from ..common.typedefs cimport index_t
from .penalties cimport Penalties
from .routes cimport Routes


cdef struct Gap:
    double score
    index_t after
    index_t mode


cdef Gap best_gap(
    Routes plan, Neighbours near, const Penalties* rates, index_t task
) noexcept nogil
