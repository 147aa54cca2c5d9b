"""Local search within one route. It draws no random numbers, so `check` can repeat it."""

import numpy as np

cimport cython
from libc.stdint cimport INT64_MAX

from ..common.problem cimport alike
from ..common.typedefs cimport MOST_MODES
from .stops cimport gap, mode_at, modes_at, stop_at, turned, varied

cdef enum:
    LONGEST_TURNED = 3  # tasks that move as one string, backwards
    SHORT_REACH = 64  # positions. It keeps the dearer moves linear in a long route
    LONG_REACH = 1000


@cython.final
cdef class Reorderer:
    def __cinit__(self, Problem problem not None):
        self.problem = problem
        self.links, self.back_links = np.empty((2, problem.size + 1), dtype=np.int64)
        self.came_from = np.empty((problem.size + 2, problem.most_modes), dtype=np.uint8)

    cdef bint improve(self, Stop* stops, index_t size) noexcept nogil:
        """Descend until no move saves anything. True if any did."""
        cdef bint improved = False
        self.stops, self.size = stops, size
        measure(self, 0, size)
        while True:
            # A plan does not store its modes, so equally good ones must give the same result.
            if self.problem.has_choices:
                improved |= choose_modes(self, True)
            if not (
                exchange_segments(self) | reverse_segments(self) | choose_modes(self, False)
                or move_strings_backwards(self) | swap_tasks(self)
            ):
                return improved
            improved = True


cdef inline void measure(Reorderer route, index_t first, index_t last) noexcept nogil:
    cdef const Stop* stops = route.stops
    cdef index_t at
    for at in range(first, last + 1):
        route.links[at] = gap(route.problem, stops[at], stops[at + 1])
        route.back_links[at] = gap(route.problem, turned(stops[at + 1]), turned(stops[at]))


cdef inline void mirror(Stop* stops, index_t first, index_t last) noexcept nogil:
    """Reverse the order and the directions. Doing it twice changes nothing."""
    while first <= last:
        stops[first], stops[last] = turned(stops[last]), turned(stops[first])
        first, last = first + 1, last - 1


cdef bint exchange_segments(Reorderer route) noexcept nogil:
    """3-opt without reversal. Some rotation of any gainful one gains at its first link."""
    cdef const Stop* stops = route.stops
    cdef index_t one, two
    cdef cost_t gain
    cdef bint improved = False
    for one in range(route.size + 1):
        for two in range(max(0, one - LONG_REACH), min(route.size, one + LONG_REACH) + 1):
            if route.links[one] == 0:
                break
            gain = route.links[one] - gap(route.problem, stops[one], stops[two + 1])
            if gain > 0:
                improved |= close_exchange(route, one, two, gain + route.links[two])
    return improved


cdef inline bint close_exchange(
    Reorderer route, index_t one, index_t two, cost_t gain
) noexcept nogil:
    """Seek the third link, on the way round from the second to the first."""
    cdef Stop* stops = route.stops
    cdef index_t first, middle, last, _, three = two
    cdef cost_t left
    for _ in range(LONG_REACH):
        three = three + 1 if three < route.size else 0
        if three == one:
            break
        left = gain - gap(route.problem, stops[two], stops[three + 1])
        if left <= 0:
            continue
        if left + route.links[three] > gap(route.problem, stops[three], stops[one + 1]):
            first, last = min(one, two, three), max(one, two, three)
            middle = one + two + three - first - last
            mirror(stops, first + 1, middle)
            mirror(stops, middle + 1, last)
            mirror(stops, first + 1, last)
            measure(route, first, last)
            return True
    return False


cdef bint reverse_segments(Reorderer route) noexcept nogil:
    """2-opt. One-way tasks keep their direction, so the inside of a segment changes in cost too."""
    cdef Stop* stops = route.stops
    cdef index_t first, last
    cdef cost_t saved, added
    cdef bint improved = False
    for first in range(1, route.size + 1):
        saved = route.links[first - 1]
        for last in range(first, min(route.size, first + LONG_REACH) + 1):
            saved += route.links[last]
            added = gap(route.problem, stops[first - 1], turned(stops[last]))
            if added + gap(route.problem, turned(stops[first]), stops[last + 1]) < saved:
                mirror(stops, first, last)
                measure(route, first - 1, last)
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
    cdef Stop* stops = route.stops
    cdef Stop head = turned(stops[last]), tail = turned(stops[first])
    cdef index_t at
    cdef cost_t added, saved = route.links[first - 1] + route.links[last]
    saved -= gap(route.problem, stops[first - 1], stops[last + 1])
    for at in range(first, last):
        saved += route.links[at] - route.back_links[at]
    for at in range(max(0, first - SHORT_REACH), min(route.size, last + SHORT_REACH) + 1):
        added = gap(route.problem, stops[at], head) + gap(route.problem, tail, stops[at + 1])
        if added >= saved + route.links[at] or first - 1 <= at <= last:
            continue
        if at > last:
            mirror(stops, last + 1, at)
            mirror(stops, first, at)
        else:
            mirror(stops, at + 1, first - 1)
            mirror(stops, at + 1, last)
        measure(route, min(at, first - 1), max(at, last))
        return True
    return False


cdef bint swap_tasks(Reorderer route) noexcept nogil:
    cdef Stop* stops = route.stops
    cdef Stop early, late
    cdef index_t one, two
    cdef cost_t saved
    cdef bint improved = False
    for one in range(1, route.size + 1):
        for two in range(one + 2, min(route.size, one + SHORT_REACH) + 1):
            early, late = stops[two], stops[one]
            saved = route.links[one - 1] + route.links[one]
            saved += route.links[two - 1] + route.links[two] - fit(route, &early, one)
            if saved > 0 and saved > fit(route, &late, two):
                stops[one], stops[two] = early, late
                measure(route, one - 1, two)
                improved = True
    return improved


cdef inline cost_t fit(Reorderer route, Stop* stop, index_t at) noexcept nogil:
    """Turn the stop the way that suits this position, and return the cost of its two links."""
    cdef Stop before = route.stops[at - 1], after = route.stops[at + 1], other = turned(stop[0])
    cdef cost_t kept = gap(route.problem, before, stop[0]) + gap(route.problem, stop[0], after)
    cdef cost_t changed = gap(route.problem, before, other) + gap(route.problem, other, after)
    if changed < kept:
        stop[0] = other
    return min(kept, changed)


cdef bint choose_modes(Reorderer route, bint keeps_directions) noexcept nogil:
    """The best modes for this order, by dynamic programming. True if they save anything.

    Where it `keeps_directions`, it sets them even if they do not, and breaks ties in a fixed way.
    """
    cdef Stop[2][MOST_MODES] options  # of the stop before and of this one, in turn
    cdef cost_t[2][MOST_MODES] costs
    cdef index_t at, way, before, count, earlier = 1, side = 0
    cdef cost_t cost, least, present = 0
    options[0][0], costs[0][0] = route.stops[0], 0
    for at in range(1, route.size + 2):
        present += route.links[at - 1]
        count = list_options(route, at, keeps_directions, options[1 - side])
        for way in range(count):
            least = INT64_MAX
            for before in range(earlier):
                cost = gap(route.problem, options[side][before], options[1 - side][way])
                if costs[side][before] + cost < least:
                    least, route.came_from[at, way] = costs[side][before] + cost, before
            costs[1 - side][way] = least
        side, earlier = 1 - side, count
    if costs[side][0] == present and not keeps_directions:
        return False
    way = 0
    for at in range(route.size, 0, -1):
        way = route.came_from[at + 1, way]
        list_options(route, at, keeps_directions, options[0])
        route.stops[at] = options[0][way]
    measure(route, 0, route.size)
    return costs[side][0] < present


cdef inline index_t list_options(
    Reorderer route, index_t at, bint keeps_directions, Stop* options
) noexcept nogil:
    cdef Stop stop = route.stops[at]
    cdef index_t way, first = 0, last = modes_at(route.problem, stop)
    if keeps_directions and last > 1:
        first, last = alike(route.problem, stop.task, mode_at(route.problem, stop))
        for way in range(first, last):
            options[way - first] = stop_at(route.problem, stop.task, way)
    else:
        for way in range(last):
            options[way] = varied(route.problem, stop, way)
    return last - first
