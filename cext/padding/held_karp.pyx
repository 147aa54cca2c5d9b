"""The best order and modes of a short route: Held and Karp's recursion, pruned by a bound."""

import numpy as np

cimport cython
from libc.stdint cimport INT64_MAX
from libc.string cimport memset

from ..common.typedefs cimport NONE
from .stops cimport deadheading, gap, modes_at, varied


@cython.final
cdef class HeldKarp:
    def __cinit__(self, Problem problem not None):
        sets = 1 << min(problem.size, MOST_EXACT)
        ways = min(MOST_WAYS, 1 + MOST_EXACT * problem.most_modes)
        self.problem = problem
        self.alive = np.empty(sets, dtype=np.uint64)
        self.least = np.empty((sets, ways), dtype=np.int64)
        self.previous = np.empty((sets, ways), dtype=np.uint8)

    cdef bint improve(self, Stop* stops, index_t size) noexcept nogil:
        """True if there is a better order. The better the given one, the quicker this is."""
        cdef index_t way, before, last = NONE, served = (1 << size) - 1
        if not list_ways(self, stops, size):
            return False
        cdef cost_t slack = deadheading(self.problem, stops, size) - reduce_links(self, size)
        if slack <= 0:
            return False
        rank_followers(self, slack)
        extend_paths(self, size, slack)
        for way in range(1, self.count):
            if is_alive(self, served, way) and self.least[served, way] + self.links[way][0] < slack:
                last, slack = way, self.least[served, way] + self.links[way][0]
        if last == NONE:
            return False
        while size:
            stops[size], before = self.ways[last], self.previous[served, last]
            served ^= bit_of(self, last)
            last, size = before, size - 1
        return True


cdef inline index_t bit_of(HeldKarp order, index_t way) noexcept nogil:
    return 1 << (order.member[way] - 1)


cdef inline bint is_alive(HeldKarp order, index_t served, index_t way) noexcept nogil:
    return order.alive[served] >> way & 1


cdef bint list_ways(HeldKarp order, const Stop* stops, index_t size) noexcept nogil:
    """False if there are too many."""
    cdef index_t at, way, other
    order.count = 0
    for at in range(size + 1):
        for way in range(modes_at(order.problem, stops[at])):
            if order.count == MOST_WAYS:
                return False
            order.ways[order.count] = varied(order.problem, stops[at], way)
            order.member[order.count] = at
            order.count += 1
    for way in range(order.count):
        for other in range(order.count):
            order.links[way][other] = gap(order.problem, order.ways[way], order.ways[other])
    return True


cdef cost_t reduce_links(HeldKarp order, index_t size) noexcept nogil:
    """Take out of the links what every order pays to leave and to enter each stop. Returns that."""
    cdef index_t at
    cdef cost_t paid = reduce_at(order, 0, True)
    for at in range(size + 1):
        paid += reduce_at(order, at, False)
    for at in range(1, size + 1):
        paid += reduce_at(order, at, True)
    return paid


cdef inline cost_t reduce_at(HeldKarp order, index_t at, bint leaving) noexcept nogil:
    cdef (cost_t*)[MOST_WAYS * MOST_WAYS] cells
    cdef cost_t least = INT64_MAX
    cdef index_t way, other, count = 0
    for way in range(order.count):
        for other in range(order.count if order.member[way] == at else 0):
            if order.member[other] != at:
                cells[count] = &order.links[way][other] if leaving else &order.links[other][way]
                least = min(least, cells[count][0])
                count += 1
    for way in range(count):
        cells[way][0] -= least
    return least


cdef void rank_followers(HeldKarp order, cost_t slack) noexcept nogil:
    cdef index_t way, other, rank
    cdef cost_t link
    for way in range(order.count):
        order.followers[way] = 0
        for other in range(1, order.count):
            link, rank = order.links[way][other], order.followers[way]
            if order.member[other] == order.member[way] or link >= slack:
                continue
            while rank and order.links[way][order.nearest[way][rank - 1]] > link:
                order.nearest[way][rank] = order.nearest[way][rank - 1]
                rank -= 1
            order.nearest[way][rank] = other
            order.followers[way] += 1


cdef void extend_paths(HeldKarp order, index_t size, cost_t slack) noexcept nogil:
    cdef index_t served, way
    cdef uint64_t ends
    memset(&order.alive[0], 0, sizeof(uint64_t) << size)
    order.alive[0], order.least[0, 0] = 1, 0
    for served in range(1 << size):
        ends, way = order.alive[served], 0
        while ends:
            if ends & 1:
                extend_path(order, served, way, slack)
            ends, way = ends >> 1, way + 1


cdef inline void extend_path(
    HeldKarp order, index_t served, index_t way, cost_t slack
) noexcept nogil:
    cdef index_t rank, other, more
    cdef cost_t total, so_far = order.least[served, way]
    for rank in range(order.followers[way]):
        other = order.nearest[way][rank]
        total, more = so_far + order.links[way][other], served | bit_of(order, other)
        if total >= slack:
            return
        if more == served:
            continue
        if not is_alive(order, more, other) or total < order.least[more, other]:
            order.alive[more] |= <uint64_t>1 << other
            order.least[more, other], order.previous[more, other] = total, way
