# What is known of one route without walking it.
from libc.stdint cimport uint16_t

from ..common.problem cimport COST, LOAD
from ..common.typedefs cimport cost_t, index_t, load_t


cdef struct Route:
    cost_t cost  # without its vehicle's fixed cost
    load_t room  # negative when overloaded. With facilities, it sums only its trips' overloads
    load_t load  # of all its trips
    uint16_t size
    uint16_t corners  # that its tasks touch, where overlap is an objective
    uint16_t kind  # its vehicle type
    uint16_t touched


cdef inline cost_t workload(const Route* route, int balance_of) noexcept nogil:
    """What the balance compares."""
    if balance_of == COST:
        return route.cost
    return route.load if balance_of == LOAD else route.size
