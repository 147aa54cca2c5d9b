# A corner is a node where a task lies or ends. A plan's overlap is the sum over its routes of the
# corners that each touches, less the number of corners. So it is priced route by route.
from ..common.problem cimport corner_count
from ..common.typedefs cimport NONE, index_t
from .routes cimport Routes


cdef inline void mark_routes_at(Routes plan, index_t task, bint is_held) noexcept nogil:
    """Set or clear `corners_held` for the routes that touch this loose task's corners."""
    cdef index_t side, at, route, corner
    for side in range(corner_count(plan.problem, task)):
        corner = plan.problem.corners[task, side]
        for at in range(plan.problem.corner_firsts[corner], plan.problem.corner_firsts[corner + 1]):
            route = plan.nodes[plan.problem.corner_tasks[at]].route
            if route != NONE:
                plan.corners_held[route] = plan.corners_held[route] | 1 << side if is_held else 0
