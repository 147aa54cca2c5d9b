"""The best order and modes of a short route: Held and Karp's recursion, pruned by a bound.

That knows no clock. So where there is one, branch and bound comes first, as long as it is quick.
"""

import numpy as np

cimport cython
from libc.stdint cimport INT64_MAX
from libc.string cimport memcpy, memset

from ..common.features cimport LATENESS
from ..common.problem cimport Timing, has
from ..common.typedefs cimport NONE
from ..pricing.schedule cimport Schedule, extended, soonest_end
from .visits cimport driving, gap, in_order, modes_at, time_between, timing_at, varied

cdef enum:
    MOST_BRANCHES = 20_000


@cython.final
cdef class HeldKarp:
    def __cinit__(self, Timekeeper keeper not None):
        cdef Problem problem = keeper.problem
        sets = 1 << min(problem.size, MOST_EXACT)
        modes = min(MOST_LISTED, 1 + MOST_EXACT * problem.most_modes)
        self.problem, self.keeper = problem, keeper
        self.alive = np.empty(sets, dtype=np.uint64)
        self.least = np.empty((sets, modes), dtype=np.int64)
        self.previous = np.empty((sets, modes), dtype=np.uint8)

    cdef bint improve(self, Visit* visits, index_t size) noexcept nogil:
        """True if there is a better order. The better the given one, the quicker this is."""
        if not list_modes(self, visits, size):
            return False
        cdef cost_t slack = driving(self.problem, visits, size).cost - reduce_links(self, size)
        if slack <= 0:
            return False
        rank_followers(self, slack)
        self.slack, self.branches_left = slack, MOST_BRANCHES * has(self.problem, LATENESS)
        if self.branches_left:
            self.keeper.has_refused = True  # what it finds holds for this timetable alone
            branch(self, visits, 0, 0, 0, 0, &self.keeper.until[0])
        if self.branches_left == 0 and recurse(self, visits, size):
            return True
        return self.slack < slack


cdef bint recurse(HeldKarp order, Visit* visits, index_t size) noexcept nogil:
    cdef index_t at, mode, before, last = NONE, served = (1 << size) - 1
    cdef cost_t total, slack = order.slack
    extend_paths(order, size, slack)
    for mode in range(1, order.count):
        if is_alive(order, served, mode):
            total = order.least[served, mode] + order.links[mode][0]
            if total < slack:
                last, slack = mode, total
    if last == NONE:
        return False
    for at in range(size, 0, -1):
        visits[at], before = order.modes[last], order.previous[served, last]
        served ^= bit_of(order, last)
        last = before
    return order.keeper.allows(visits, 1, size)


cdef void branch(
    HeldKarp order,
    Visit* visits,
    index_t depth,
    index_t served,
    index_t mode,
    cost_t cost,
    const Schedule* so_far,
) noexcept nogil:
    """From a path that ends in this mode. Each better order goes into `visits`."""
    cdef index_t rank, other, size = order.keeper.size
    cdef Schedule further
    cdef Timing service
    cdef cost_t drive, total = cost + order.links[mode][0]
    order.path[depth] = order.modes[mode]
    if depth == size and total < order.slack:
        memcpy(&visits[1], &order.path[1], size * sizeof(Visit))
        order.slack = total if order.keeper.allows(visits, 1, size) else order.slack
    for other in range(1, order.count):
        if not served & bit_of(order, other):
            if order.problem.timings[order.modes[other].task, 0].latest < soonest_end(so_far.plain):
                return
    for rank in range(order.followers[mode]):
        other = order.nearest[mode][rank]
        total = cost + order.links[mode][other]
        if total >= order.slack or order.branches_left == 0:
            return
        if served & bit_of(order, other) or order.awaits[other] & ~served:
            continue
        order.branches_left -= 1
        drive = time_between(order.problem, order.modes[mode], order.modes[other])
        service = timing_at(order.problem, order.modes[other])
        further = extended(order.problem, order.keeper.hours, so_far, drive, service)
        if not further.plain.warp:
            branch(order, visits, depth + 1, served | bit_of(order, other), other, total, &further)


cdef inline index_t bit_of(HeldKarp order, index_t mode) noexcept nogil:
    return 1 << (order.member[mode] - 1)


cdef inline bint is_alive(HeldKarp order, index_t served, index_t mode) noexcept nogil:
    return order.alive[served] >> mode & 1


cdef bint list_modes(HeldKarp order, const Visit* visits, index_t size) noexcept nogil:
    """False if there are too many."""
    cdef index_t at, mode, other, earlier = 0
    cdef bint is_ordered
    order.count = 0
    for at in range(size + 1):
        is_ordered = at and in_order(order.problem, visits, at, at)
        for mode in range(modes_at(order.problem, visits[at])):
            if order.count == MOST_LISTED:
                return False
            order.modes[order.count] = varied(order.problem, visits[at], mode)
            order.member[order.count], order.awaits[order.count] = at, earlier * is_ordered
            order.count += 1
        if is_ordered:
            earlier |= 1 << at - 1
    for mode in range(order.count):
        for other in range(order.count):
            order.links[mode][other] = gap(order.problem, order.modes[mode], order.modes[other])
    return True


cdef cost_t reduce_links(HeldKarp order, index_t size) noexcept nogil:
    """Take out of the links what every order pays to leave and to enter a visit. Returns that."""
    cdef index_t at
    cdef cost_t paid = reduce_at(order, 0, True)
    for at in range(size + 1):
        paid += reduce_at(order, at, False)
    for at in range(1, size + 1):
        paid += reduce_at(order, at, True)
    return paid


cdef inline cost_t reduce_at(HeldKarp order, index_t at, bint leaving) noexcept nogil:
    cdef (cost_t*)[MOST_LISTED * MOST_LISTED] cells
    cdef cost_t least = INT64_MAX
    cdef index_t mode, other, count = 0
    for mode in range(order.count):
        for other in range(order.count if order.member[mode] == at else 0):
            if order.member[other] != at:
                cells[count] = &order.links[mode][other] if leaving else &order.links[other][mode]
                least = min(least, cells[count][0])
                count += 1
    for mode in range(count):
        cells[mode][0] -= least
    return least


cdef void rank_followers(HeldKarp order, cost_t slack) noexcept nogil:
    cdef index_t mode, other, rank
    cdef cost_t link
    for mode in range(order.count):
        order.followers[mode] = 0
        for other in range(1, order.count):
            link, rank = order.links[mode][other], order.followers[mode]
            if order.member[other] == order.member[mode] or link >= slack:
                continue
            while rank and order.links[mode][order.nearest[mode][rank - 1]] > link:
                order.nearest[mode][rank] = order.nearest[mode][rank - 1]
                rank -= 1
            order.nearest[mode][rank] = other
            order.followers[mode] += 1


cdef void extend_paths(HeldKarp order, index_t size, cost_t slack) noexcept nogil:
    cdef index_t served, mode
    cdef uint64_t ends
    memset(&order.alive[0], 0, sizeof(uint64_t) << size)
    order.alive[0], order.least[0, 0] = 1, 0
    for served in range(1 << size):
        ends, mode = order.alive[served], 0
        while ends:
            if ends & 1:
                extend_path(order, served, mode, slack)
            ends, mode = ends >> 1, mode + 1


cdef inline void extend_path(
    HeldKarp order, index_t served, index_t mode, cost_t slack
) noexcept nogil:
    cdef index_t rank, other, more
    cdef cost_t total, so_far = order.least[served, mode]
    for rank in range(order.followers[mode]):
        other = order.nearest[mode][rank]
        total, more = so_far + order.links[mode][other], served | bit_of(order, other)
        if total >= slack:
            return
        if more == served or order.awaits[other] & ~served:
            continue
        if not is_alive(order, more, other) or total < order.least[more, other]:
            order.alive[more] |= <uint64_t>1 << other
            order.least[more, other], order.previous[more, other] = total, mode
