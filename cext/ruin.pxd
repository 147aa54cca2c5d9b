from .neighbours cimport Neighbours
from .rng cimport rng_t
from .routes cimport Routes
from .typedefs cimport index_t


cdef void ruin(Routes plan, Neighbours near, index_t centre, rng_t* rng) noexcept nogil
