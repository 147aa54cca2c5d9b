# How the routes' districts mingle, where that is no sum over the routes. Each walks the whole plan.
from ..common.features cimport DAYS, HULLS, OPTIONAL, OVERLAP
from ..common.problem cimport has
from ..common.typedefs cimport NONE, cost_t, index_t
from .routes cimport Routes, size_of


cdef inline bint is_slow_to_measure(Routes plan) noexcept nogil:
    """Where the routes' corners do not add up to the overlap."""
    if not has(plan.problem, OVERLAP):
        return False
    return has(plan.problem, HULLS) or has(plan.problem, OPTIONAL) or has(plan.problem, DAYS)


cdef inline index_t overlap(Routes plan) noexcept nogil:
    if not has(plan.problem, OVERLAP):
        return 0
    cdef index_t corner, at, route, found, total = 0
    cdef index_t corners = plan.problem.corner_firsts.shape[0] - 1
    if not is_slow_to_measure(plan):
        return plan.corners - corners
    for corner in range(corners):
        plan.surveys += 1
        plan.seen_in[1 + NONE, 0], found = plan.surveys, 0
        for at in range(plan.problem.corner_firsts[corner], plan.problem.corner_firsts[corner + 1]):
            route = plan.nodes[plan.problem.corner_tasks[at]].route
            found += plan.seen_in[1 + route, 0] != plan.surveys
            plan.seen_in[1 + route, 0] = plan.surveys
        total += max(0, found - 1)
    return total


cdef inline index_t intrusion(Routes plan) noexcept nogil:
    """The tasks that lie inside the convex hull of another route's."""
    if not (has(plan.problem, HULLS) and plan.size):
        return 0
    cdef index_t* ranks = &plan.scratch[0, 0]  # in `by_x`, route after route
    cdef index_t* ends = &plan.scratch[1, 0]  # by route: of its part of those
    cdef index_t* is_inside = &plan.scratch[2, 0]  # by rank
    cdef index_t rank, route, first = 0, total = 0
    for route in range(plan.count):
        ends[route], first = first, first + size_of(plan, route)
    for rank in range(plan.size):
        route, is_inside[rank] = route_of(plan, rank), False
        if route != NONE:
            ranks[ends[route]] = rank
            ends[route] += 1
    for route in range(plan.count):
        if size_of(plan, route) > 2:
            mark_inside(plan, ranks + ends[route] - size_of(plan, route), route, is_inside)
    for rank in range(plan.size):
        total += is_inside[rank]
    return total


cdef inline void mark_inside(
    Routes plan, const index_t* ranks, index_t route, index_t* is_inside
) noexcept nogil:
    """One sweep from left to right, between the hull's lower and upper chains."""
    cdef index_t rank, count = size_of(plan, route)
    cdef index_t* lower = &plan.scratch[3, 0]
    cdef index_t* upper = lower + count
    chain(plan, ranks, count, 1, lower)
    chain(plan, ranks, count, -1, upper)
    for rank in range(ranks[0] + 1, ranks[count - 1]):
        lower += lower[1] < rank
        upper += upper[1] < rank
        if turn(plan, lower[0], lower[1], rank) > 0 > turn(plan, upper[0], upper[1], rank):
            is_inside[rank] |= route_of(plan, rank) != route and route_of(plan, rank) != NONE


cdef inline void chain(
    Routes plan, const index_t* ranks, index_t count, int side, index_t* hull
) noexcept nogil:
    """Andrew's monotone chain."""
    cdef index_t at, size = 0
    for at in range(count):
        while size > 1 and side * turn(plan, hull[size - 2], hull[size - 1], ranks[at]) <= 0:
            size -= 1
        hull[size], size = ranks[at], size + 1


cdef inline cost_t turn(Routes plan, index_t one, index_t two, index_t three) noexcept nogil:
    """Above 0 if the way through these ranks turns left."""
    cdef const cost_t* a = &plan.problem.points[plan.problem.by_x[one], 0]
    cdef const cost_t* b = &plan.problem.points[plan.problem.by_x[two], 0]
    cdef const cost_t* c = &plan.problem.points[plan.problem.by_x[three], 0]
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


cdef inline index_t route_of(Routes plan, index_t rank) noexcept nogil:
    return plan.nodes[plan.problem.by_x[rank]].route
