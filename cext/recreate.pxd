from .aim cimport Aim
from .neighbours cimport Neighbours
from .rng cimport rng_t
from .routes cimport Routes


cdef bint recreate(
    Routes plan, Neighbours near, const Aim* aim, double allowed, rng_t* rng
) noexcept nogil
