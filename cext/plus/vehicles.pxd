from ..common.rng cimport rng_t
from ..common.typedefs cimport index_t
from .routes cimport Routes


cdef void change_vehicle(Routes plan, index_t route, rng_t* rng) noexcept nogil
