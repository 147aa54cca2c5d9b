# Overlap: how often a corner is touched by more than one route.
from ..common.features cimport DAYS, HULLS, OPTIONAL, OVERLAP
from ..common.problem cimport has
from ..common.typedefs cimport NONE, index_t
from .routes cimport Routes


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
