# Leaves a task out and takes it back. Its siblings always go with it.
from ..common.problem cimport is_optional
from ..common.typedefs cimport NONE, index_t
from .edits cimport cut, edit_node
from .routes cimport ELSEWHERE, LEFT_OUT, Routes, is_left_out, size_of


cdef inline void count_routed(Routes plan) noexcept nogil:
    cdef index_t route
    plan.routed = 0
    for route in range(plan.count):
        plan.routed += size_of(plan, route)


cdef inline double eagerness(Routes plan, double temperature) noexcept nogil:
    """A route is lost far more easily than it is founded. So a hot plan serves more."""
    cdef double heat = temperature * plan.routed / max(1, plan.cost - plan.forfeit)
    return max(0.0, 1.25 * heat - 0.05)  # which is 0 by the end of a cooling


cdef inline index_t sibling_count(Routes plan, index_t task) noexcept nogil:
    """With itself. It is 0 if they may not be left out, or if one is in another part."""
    if not is_optional(plan.problem, task) or plan.keeps_tasks:
        return 0
    cdef index_t count = 1, other = plan.problem.sibling[task]
    while other != task:
        if plan.nodes[other].next == ELSEWHERE:
            return 0
        count, other = count + 1, plan.problem.sibling[other]
    return count


cdef inline void leave_out(Routes plan, index_t task) noexcept nogil:
    """Each of them may be loose or in a route."""
    cdef index_t at, kept = 0, other = task
    while True:
        if plan.nodes[other].route != NONE:
            cut(plan, plan.nodes[other].previous, 1)
        edit_node(plan, other).next = LEFT_OUT
        other = plan.problem.sibling[other]
        if other == task:
            break
    plan.forfeit += plan.problem.penalty[task]
    for at in range(plan.loose_count):
        plan.loose[kept] = plan.loose[at]
        kept += not is_left_out(plan, plan.loose[at])
    plan.loose_count = kept


cdef inline void take_back(Routes plan, index_t task) noexcept nogil:
    """They become loose."""
    plan.forfeit -= plan.problem.penalty[task]
    while is_left_out(plan, task):
        edit_node(plan, task).next = plan.loose[plan.loose_count] = task
        plan.loose_count += 1
        task = plan.problem.sibling[task]
