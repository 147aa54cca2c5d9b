# Estimates by which most moves of strings are refused before they are made.
from ..common.features cimport LATENESS, OVERLOAD
from ..common.problem cimport Timing, distance, duration, has
from ..common.typedefs cimport cost_t, index_t, load_t
from ..pricing.price cimport Penalties, removable
from ..pricing.schedule cimport soonest_end
from .routes cimport Node, Route, Routes, is_task, overload_with, route_at, table_at, vehicle_of
from .timetable cimport time_after, until


cdef struct String:
    # It ends with its trip, if not before.
    index_t first, most_tasks
    bint backwards


cdef inline cost_t swapping(Routes plan, index_t node, index_t other) noexcept nogil:
    """What it adds if each of two nodes goes on with what followed the other."""
    cdef const Node* one = &plan.nodes[node]
    cdef const Node* two = &plan.nodes[other]
    cdef cost_t added = distance(plan.problem, one.end, two.next_start)
    return added + distance(plan.problem, two.end, one.next_start) - one.link - two.link


cdef inline cost_t crossing(Routes plan, index_t task, index_t other) noexcept nogil:
    """What a 2-opt adds, if what it reverses costs the same both ways."""
    cdef const Node* one = &plan.nodes[task]
    cdef const Node* two = &plan.nodes[other]
    cdef cost_t added = distance(plan.problem, one.end, plan.problem.column_at[two.end])
    cdef index_t row = table_at(plan, other) + plan.problem.row_at[one.next_start]
    added += distance(plan.problem, row, two.next_start)
    return added - one.link - two.link


cdef inline double penalty_on(Routes plan, const Penalties* rates, index_t node) noexcept nogil:
    cdef const Route* route = route_at(plan, node)
    return removable(rates, route.summary, vehicle_of(plan, route))


cdef inline bint overloads(
    Routes plan, const Penalties* rates, index_t taker, index_t giver, load_t moved, double allowed
) noexcept nogil:
    """Whether the two trips' overload would cost more than is allowed."""
    cdef load_t excess = overload_with(plan, taker, moved) + overload_with(plan, giver, -moved)
    return rates.excess[OVERLOAD] * excess > allowed


cdef inline bint is_late(
    Routes plan, const Penalties* rates, index_t after, String string, double most
) noexcept nogil:
    """Whether it would cost too much in lateness to go on from a node with this string."""
    cdef index_t task = string.first
    if not (has(plan.problem, LATENESS) and is_task(plan, task)):
        return False
    cdef Timing own, so_far = until(plan, after).plain
    cdef cost_t warp = so_far.warp, now = soonest_end(so_far)
    now += duration(plan.problem, plan.nodes[after].end, plan.nodes[task].start)
    while string.most_tasks and is_task(plan, task):
        own = plan.problem.timings[task, 0]
        warp += max(0, now - own.latest)
        if rates.excess[LATENESS] * warp > most:
            return True
        now = min(max(now, own.earliest), own.latest) + own.duration
        now += time_after(plan, plan.nodes[task].previous if string.backwards else task)
        task = plan.nodes[task].previous if string.backwards else plan.nodes[task].next
        string.most_tasks -= 1
    return False
