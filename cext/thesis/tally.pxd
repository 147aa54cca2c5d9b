# The objectives of a plan, added up route by route.
from libc.stdint cimport INT64_MAX

from ..common.typedefs cimport cost_t, index_t, load_t


cdef struct Tally:
    cost_t cost
    cost_t longest
    cost_t shortest
    load_t excess  # the demand that the fleet cannot carry
    index_t routes


cdef inline Tally empty_tally() noexcept nogil:
    return Tally(0, 0, INT64_MAX, 0, 0)


cdef inline void add_route(Tally* tally, cost_t cost, load_t load, index_t fleet) noexcept nogil:
    tally.cost += cost
    tally.longest = max(tally.longest, cost)
    tally.shortest = min(tally.shortest, cost)
    tally.routes += 1
    if tally.routes > fleet:
        tally.excess += load


cdef inline void add_tally(Tally* tally, const Tally* rest) noexcept nogil:
    """Append routes that are known to stay within the fleet."""
    tally.cost += rest.cost
    tally.longest = max(tally.longest, rest.longest)
    tally.shortest = min(tally.shortest, rest.shortest)
    tally.routes += rest.routes


cdef inline cost_t balance(const Tally* tally) noexcept nogil:
    return tally.longest - tally.shortest if tally.routes else 0


cdef inline bint dominates(const Tally* one, const Tally* other) noexcept nogil:
    """Pareto dominance, but less excess comes first (Deb et al. 2002, section VI)."""
    if one.excess != other.excess:
        return one.excess < other.excess
    if one.cost > other.cost or balance(one) > balance(other):
        return False
    return one.cost < other.cost or balance(one) < balance(other)
