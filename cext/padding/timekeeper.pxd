cimport cython

from ..common.problem cimport Hours, Problem
from ..common.typedefs cimport index_t
from ..pricing.schedule cimport Schedule
from .visits cimport Visit


@cython.final
cdef class Timekeeper:
    cdef Problem problem
    cdef const Hours* hours
    cdef Visit[::1] kept  # the trip as it was last allowed
    cdef index_t size
    cdef Schedule[::1] until  # by position: from the route's start. The first is given
    cdef Schedule[::1] since  # and to its end. The last is given
    cdef bint has_refused  # since it began

    cdef void begin(
        self, const Visit* visits, index_t size, const Hours* hours, Schedule before, Schedule after
    ) noexcept nogil
    cdef bint allows(self, Visit* visits, index_t first, index_t last) noexcept nogil
