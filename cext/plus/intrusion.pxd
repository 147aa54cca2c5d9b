# Intrusion is no sum over tasks, so no move can price it. A step is measured once it is made.
from ..common.features cimport HULLS
from ..common.problem cimport has
from ..common.rng cimport rng_t, uniform
from ..common.typedefs cimport NONE, cost_t, index_t
from .routes cimport Routes, size_of

cdef enum:
    TASKS_AN_EFFORT = 64  # to measure so many takes as long as to place one


cdef struct Intruders:
    double penalty  # for each; 0 if steps are not measured
    index_t count
    cost_t fingerprint  # of the plan that has so many


cdef inline Intruders intruders_of(Routes plan, double penalty) noexcept nogil:
    return Intruders(penalty, intrusion(plan), fingerprint(plan))


cdef inline double hoped_gain(const Intruders* known, rng_t* rng) noexcept nogil:
    """A step is given up later by so much: mostly the worth of a few, at times of very many."""
    return known.penalty * min(known.count, 1 / uniform(rng))


cdef inline bint take_step(
    Intruders* known, Routes plan, double allowed, long long* effort
) noexcept nogil:
    """False if the intruders' price has risen by more than `allowed`."""
    cdef Intruders now = Intruders(known.penalty, 0, fingerprint(plan))
    if now.fingerprint == known.fingerprint:
        return allowed >= 0
    now.count = intrusion(plan)
    effort[0] += plan.size // TASKS_AN_EFFORT
    if known.penalty * (now.count - known.count) > allowed:
        return False
    known[0] = now
    return True


cdef inline cost_t fingerprint(Routes plan) noexcept nogil:
    """It nearly always changes when a task gets another route."""
    cdef index_t task
    cdef cost_t total = 0
    for task in range(plan.size):
        total += <cost_t>(task + 1) * (task + 1) * plan.nodes[task].route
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
