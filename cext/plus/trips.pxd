cimport cython

from ..common.rng cimport rng_t
from ..common.typedefs cimport cost_t, index_t, load_t
from .penalties cimport Penalties
from .routes cimport Routes


cdef struct Break:
    # A place before a task, where a trip may start.
    index_t task
    index_t facility  # the one with the least detour
    index_t opening  # the break at which the best trip that ends here starts
    load_t load  # of the tasks before it
    cost_t detour
    double value  # the least sum of detours and load penalties, up to and with a stop here


@cython.final
cdef class TripSplitter:
    cdef Routes plan
    cdef Break[::1] breaks
    cdef index_t[::1] queue

    cdef void split(self, const Penalties* rates, index_t route) noexcept nogil


cdef void measure_trips(Routes plan, index_t route) noexcept nogil
cdef bint move_trip(Routes plan, rng_t* rng) noexcept nogil
