"""Local search within one route. It draws no random numbers, so `check` can repeat it."""

import numpy as np

cimport cython
from libc.stdint cimport INT64_MAX

from ..common.features cimport CHOICES
from ..common.problem cimport alike, has
from ..common.typedefs cimport MOST_MODES
from ..pricing.labels cimport Label, beats, driven
from .visits cimport gap, in_order, mode_at, modes_at, visit_at, turned, varied

cdef enum:
    LONGEST_TURNED = 3  # tasks that move as one string, backwards
    SHORT_REACH = 64  # positions. It keeps the dearer moves linear in a long route
    LONG_REACH = 1000


@cython.final
cdef class Reorderer:
    def __cinit__(self, Timekeeper keeper not None):
        self.problem, self.keeper = keeper.problem, keeper
        cdef Problem problem = keeper.problem
        self.links, self.back_links = np.empty((2, problem.size + 1), dtype=np.int64)
        self.came_from = np.empty((problem.size + 2, problem.most_modes), dtype=np.uint8)

    cdef bint improve(self, Visit* visits, index_t size) noexcept nogil:
        """Descend until no move saves anything. True if any did."""
        cdef bint improved = False
        self.visits, self.size, self.is_settled = visits, size, True
        measure(self, 0, size)
        while True:
            # A plan does not store its modes, so equally good ones must give the same result.
            if has(self.problem, CHOICES):
                improved |= choose_modes(self, True)
            if not (
                exchange_segments(self) | reverse_segments(self) | choose_modes(self, False)
                or move_strings_backwards(self) | swap_tasks(self)
            ):
                return improved
            improved = True


cdef inline void measure(Reorderer route, index_t first, index_t last) noexcept nogil:
    cdef const Visit* visits = route.visits
    cdef index_t at
    for at in range(first, last + 1):
        route.links[at] = gap(route.problem, visits[at], visits[at + 1])
        route.back_links[at] = gap(route.problem, turned(visits[at + 1]), turned(visits[at]))


cdef inline bint adopt(Reorderer route, index_t first, index_t last) noexcept nogil:
    """A move has changed the visits at these positions. False if the clock has undone it."""
    if not route.keeper.allows(route.visits, first, last):
        return False
    measure(route, first - 1, last)
    return True


cdef inline index_t ordered(Reorderer route, index_t first, index_t last) noexcept nogil:
    return in_order(route.problem, route.visits, first, last)


cdef inline void mirror(Visit* visits, index_t first, index_t last) noexcept nogil:
    """Reverse the order and the directions. Doing it twice changes nothing."""
    while first <= last:
        visits[first], visits[last] = turned(visits[last]), turned(visits[first])
        first, last = first + 1, last - 1


cdef bint exchange_segments(Reorderer route) noexcept nogil:
    """3-opt without reversal. Some rotation of any gainful one gains at its first link."""
    cdef const Visit* visits = route.visits
    cdef index_t one, two
    cdef cost_t gain
    cdef bint improved = False
    for one in range(route.size + 1):
        for two in range(max(0, one - LONG_REACH), min(route.size, one + LONG_REACH) + 1):
            if route.links[one] == 0:
                break
            gain = route.links[one] - gap(route.problem, visits[one], visits[two + 1])
            if gain > 0:
                improved |= close_exchange(route, one, two, gain + route.links[two])
    return improved


cdef inline bint close_exchange(
    Reorderer route, index_t one, index_t two, cost_t gain
) noexcept nogil:
    """Seek the third link, on the way round from the second to the first."""
    cdef Visit* visits = route.visits
    cdef index_t first, middle, last, _, three = two
    cdef cost_t left
    for _ in range(LONG_REACH):
        three = three + 1 if three < route.size else 0
        if three == one:
            break
        left = gain - gap(route.problem, visits[two], visits[three + 1])
        if left <= 0:
            continue
        if left + route.links[three] > gap(route.problem, visits[three], visits[one + 1]):
            first, last = min(one, two, three), max(one, two, three)
            middle = one + two + three - first - last
            if ordered(route, first + 1, middle) and ordered(route, middle + 1, last):
                continue
            mirror(visits, first + 1, middle)
            mirror(visits, middle + 1, last)
            mirror(visits, first + 1, last)
            return adopt(route, first + 1, last)
    return False


cdef bint reverse_segments(Reorderer route) noexcept nogil:
    """2-opt. One-way tasks keep their direction, so the inside of a segment changes in cost too."""
    cdef Visit* visits = route.visits
    cdef index_t first, last
    cdef cost_t saved, added
    cdef bint improved = False
    for first in range(1, route.size + 1):
        saved = route.links[first - 1]
        for last in range(first, min(route.size, first + LONG_REACH) + 1):
            saved += route.links[last]
            added = gap(route.problem, visits[first - 1], turned(visits[last]))
            if added + gap(route.problem, turned(visits[first]), visits[last + 1]) < saved:
                if ordered(route, first, last) > 1:
                    break
                mirror(visits, first, last)
                if adopt(route, first, last):
                    improved = True
                    break
            saved -= route.back_links[last]
    return improved


cdef bint move_strings_backwards(Reorderer route) noexcept nogil:
    cdef index_t first, last
    cdef bint improved = False
    for first in range(1, route.size + 1):
        for last in range(first, min(route.size + 1, first + LONGEST_TURNED)):
            improved |= move_backwards(route, first, last)
    return improved


cdef inline bint move_backwards(Reorderer route, index_t first, index_t last) noexcept nogil:
    cdef Visit* visits = route.visits
    cdef Visit head = turned(visits[last]), tail = turned(visits[first])
    cdef index_t at
    cdef cost_t added, saved = route.links[first - 1] + route.links[last]
    saved -= gap(route.problem, visits[first - 1], visits[last + 1])
    for at in range(first, last):
        saved += route.links[at] - route.back_links[at]
    for at in range(max(0, first - SHORT_REACH), min(route.size, last + SHORT_REACH) + 1):
        added = gap(route.problem, visits[at], head) + gap(route.problem, tail, visits[at + 1])
        if added >= saved + route.links[at] or first - 1 <= at <= last:
            continue
        if ordered(route, first, last) and ordered(route, min(at + 1, first), max(at, last)) > 1:
            continue
        if at > last:
            mirror(visits, last + 1, at)
            mirror(visits, first, at)
        else:
            mirror(visits, at + 1, first - 1)
            mirror(visits, at + 1, last)
        if adopt(route, min(at + 1, first), max(at, last)):
            return True
    return False


cdef bint swap_tasks(Reorderer route) noexcept nogil:
    cdef Visit* visits = route.visits
    cdef Visit sooner, later
    cdef index_t one, two
    cdef cost_t saved
    cdef bint improved = False
    for one in range(1, route.size + 1):
        for two in range(one + 2, min(route.size, one + SHORT_REACH) + 1):
            sooner, later = visits[two], visits[one]
            saved = route.links[one - 1] + route.links[one]
            saved += route.links[two - 1] + route.links[two] - fit(route, &sooner, one)
            if saved > 0 and saved > fit(route, &later, two) and may_swap(route, one, two):
                visits[one], visits[two] = sooner, later
                improved |= adopt(route, one, two)
    return improved


cdef inline bint may_swap(Reorderer route, index_t one, index_t two) noexcept nogil:
    cdef index_t own = ordered(route, one, one) + ordered(route, two, two)
    return not own or ordered(route, one, two) == 1


cdef inline cost_t fit(Reorderer route, Visit* visit, index_t at) noexcept nogil:
    """Turn the visit the way that suits this position, and return the cost of its two links."""
    cdef Visit before = route.visits[at - 1], after = route.visits[at + 1], other = turned(visit[0])
    cdef cost_t kept = gap(route.problem, before, visit[0]) + gap(route.problem, visit[0], after)
    cdef cost_t changed = gap(route.problem, before, other) + gap(route.problem, other, after)
    if changed < kept:
        visit[0] = other
    return min(kept, changed)


cdef bint choose_modes(Reorderer route, bint keeps_directions) noexcept nogil:
    """The best modes for this order, by dynamic programming. True if they save anything.

    Where it `keeps_directions`, it sets them even if they do not, and breaks ties in a fixed way.
    """
    cdef Visit[2][MOST_MODES] options  # of the visit before and of this one, in turn
    cdef Label[2][MOST_MODES] labels
    cdef index_t at, option, before, count, column, earlier = 1, side = 0
    cdef cost_t present = 0
    cdef Label own, least
    options[0][0], labels[0][0] = route.visits[0], Label(0, 0)
    for at in range(1, route.size + 2):
        present += route.links[at - 1]
        count = list_options(route, at, keeps_directions, options[1 - side])
        for option in range(count):
            least, column = Label(INT64_MAX, 0), options[1 - side][option].start
            for before in range(earlier):
                own = driven(route.problem, labels[side][before], options[side][before].end, column)
                if beats(own, least):
                    least, route.came_from[at, option] = own, before
            labels[1 - side][option] = least
        side, earlier = 1 - side, count
    if labels[side][0].cost == present and not keeps_directions:
        return False
    option = 0
    for at in range(route.size, 0, -1):
        option = route.came_from[at + 1, option]
        list_options(route, at, keeps_directions, options[0])
        route.visits[at] = options[0][option]
    cdef bint is_adopted = adopt(route, 1, route.size)
    if keeps_directions:
        route.is_settled = is_adopted
    return is_adopted and labels[side][0].cost < present


cdef inline index_t list_options(
    Reorderer route, index_t at, bint keeps_directions, Visit* options
) noexcept nogil:
    cdef Visit visit = route.visits[at]
    cdef index_t option, first = 0, last = modes_at(route.problem, visit)
    if keeps_directions and last > 1:
        first, last = alike(route.problem, visit.task, mode_at(route.problem, visit))
        for option in range(first, last):
            options[option - first] = visit_at(route.problem, visit.task, option, visit.end)
    else:
        for option in range(last):
            options[option] = varied(route.problem, visit, option)
    return last - first
