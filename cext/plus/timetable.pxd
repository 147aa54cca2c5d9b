# Each node's schedule from its route's start and to its end, so that a gap is timed in O(1).
#
# They are worked out when they are asked for, and an edit forgets those that lead through it. So
# in a long route the work is that between one edit and the next, not that of the whole route.
from ..common.features cimport LATENESS, OWN_TIMES
from ..common.problem cimport Ending, Hours, Timing, duration, has, timing_of
from ..common.typedefs cimport NONE, cost_t, index_t
from ..pricing.price cimport is_time
from ..pricing.schedule cimport (
    WHOLE, Schedule, better, departure, extended, has_break, homecoming, linked, prepended,
    soonest_end, timed, with_break
)
from ..pricing.segment cimport Segment
from .routes cimport (
    Route, Routes, depot_of, ending_of, facility_at, is_task, mode_of, route_at, vehicle_of
)


cdef inline const Hours* hours_at(Routes plan, index_t node) noexcept nogil:
    return &vehicle_of(plan, route_at(plan, node)).hours


cdef inline Timing timing_at(Routes plan, index_t node) noexcept nogil:
    """Of a task or a stop."""
    if not is_task(plan, node):
        return plan.problem.facilities[facility_at(plan, node)].timing
    cdef const Timing* sides = &plan.problem.timings[node, 0]
    if sides[0].duration == sides[1].duration:
        return sides[0]
    return timing_of(plan.problem, node, mode_of(plan, node))


cdef inline cost_t time_after(Routes plan, index_t node) noexcept nogil:
    if has(plan.problem, OWN_TIMES):
        return duration(plan.problem, plan.nodes[node].end, plan.nodes[node].next_start)
    return plan.nodes[node].link - plan.problem.leads[plan.nodes[node].next_start]


cdef inline const Schedule* until(Routes plan, index_t node) noexcept nogil:
    if not plan.has_until[node]:
        time_until(plan, node)
    return &plan.until[node]


cdef inline const Schedule* since(Routes plan, index_t node) noexcept nogil:
    if not plan.has_since[node]:
        time_since(plan, node)
    return &plan.since[node]


cdef inline void time_until(Routes plan, index_t node) noexcept nogil:
    cdef const Hours* hours = hours_at(plan, node)
    cdef index_t following, at = node, depot = depot_of(plan, plan.nodes[node].route)
    while not plan.has_until[at] and at != depot:
        at = plan.nodes[at].previous
    if not plan.has_until[at]:
        plan.until[at], plan.has_until[at] = departure(hours), True
    while at != node:
        following = plan.nodes[at].next
        plan.until[following] = extended(
            plan.problem, hours, &plan.until[at], time_after(plan, at), timing_at(plan, following)
        )
        plan.has_until[following], at = True, following


cdef inline void time_since(Routes plan, index_t node) noexcept nogil:
    cdef const Hours* hours = hours_at(plan, node)
    cdef index_t before, at = node, route = plan.nodes[node].route
    cdef Ending ending
    while not plan.has_since[at] and at != depot_of(plan, route):
        at = plan.nodes[at].next
    if not plan.has_since[at]:
        ending = plan.problem.endings[plan.routes[route].kind, ending_of(plan, route)]
        plan.since[at], plan.has_since[at] = homecoming(plan.problem, hours, ending), True
    while at != node:
        before = plan.nodes[at].previous
        plan.since[before] = prepended(
            plan.problem, hours, timing_at(plan, before), time_after(plan, before), &plan.since[at]
        )
        plan.has_since[before], at = True, before


cdef inline void forget_node(Routes plan, index_t node) noexcept nogil:
    """The links on both its sides must be forgotten too."""
    if has(plan.problem, LATENESS):
        plan.has_until[node] = plan.has_since[node] = False


cdef inline void forget_link(Routes plan, index_t first, index_t second) noexcept nogil:
    """What is known of a route runs from its two ends, so each walk ends at what is not."""
    cdef index_t depot = depot_of(plan, plan.nodes[first].route)
    while second != depot and plan.has_until[second]:
        plan.has_until[second] = False
        second = plan.nodes[second].next
    while first != depot and plan.has_since[first]:
        plan.has_since[first] = False
        first = plan.nodes[first].previous


cdef inline void forget_undone(Routes plan) noexcept nogil:
    cdef index_t number, node
    for number in range(plan.old_node_count if has(plan.problem, LATENESS) else 0):
        node = plan.old_nodes[number].index
        if plan.nodes[node].route != NONE:
            forget_node(plan, node)
            forget_link(plan, plan.nodes[node].previous, plan.nodes[node].next)


cdef inline Segment timed_with(
    Routes plan, Segment route, index_t after, Timing service, index_t start, index_t end
) noexcept nogil:
    """The summary of the node's route, with a service from that column to that row after it."""
    cdef const Hours* hours = hours_at(plan, after)
    cdef cost_t drive = duration(plan.problem, plan.nodes[after].end, start)
    cdef Schedule whole = extended(plan.problem, hours, until(plan, after), drive, service)
    drive = duration(plan.problem, end, plan.nodes[after].next_start)
    whole = linked(plan.problem, hours, &whole, drive, since(plan, plan.nodes[after].next), WHOLE)
    return timed(plan.problem, hours, route, &whole)


cdef inline void retime(Routes plan, Route* route) noexcept nogil:
    """After edits, before its price is asked for."""
    if not has(plan.problem, LATENESS) or route.edited_at == NONE:
        return
    cdef index_t node = route.edited_at
    route.edited_at = NONE
    if not route.summary.tasks:
        route.summary.time = route.summary.lateness = 0
        return
    cdef const Hours* hours = hours_at(plan, node)
    cdef const Schedule* rest = since(plan, plan.nodes[node].next)
    cdef Schedule whole = linked(
        plan.problem, hours, until(plan, node), time_after(plan, node), rest, WHOLE
    )
    if has_break(plan.problem, hours) and may_be_shorter(plan, hours, &whole):
        whole.rested = with_best_break(plan, hours, node, whole.rested)
    route.summary = timed(plan.problem, hours, route.summary, &whole)


cdef inline void retime_edited(Routes plan) noexcept nogil:
    cdef index_t number
    for number in range(plan.old_route_count if has(plan.problem, LATENESS) else 0):
        retime(plan, &plan.routes[plan.old_routes[number].index])


cdef inline bint may_be_shorter(
    Routes plan, const Hours* hours, const Schedule* whole
) noexcept nogil:
    """With the break elsewhere, if that matters. A day that has a choice of starts has no wait."""
    cdef Timing day = whole.rested
    if day.warp or day.earliest < day.latest or day.duration == whole.plain.duration:
        return False
    return is_time(plan.problem.balance_of) or day.duration > hours.max_time


cdef inline Timing with_best_break(
    Routes plan, const Hours* hours, index_t node, Timing best
) noexcept nogil:
    cdef index_t depot = depot_of(plan, plan.nodes[node].route)
    cdef Timing own
    node = depot
    while soonest_end(until(plan, node).plain) <= hours.break_latest:
        own = since(plan, plan.nodes[node].next).plain
        own = with_break(hours, plan.until[node].plain, time_after(plan, node), own)
        best, node = better(best, own, WHOLE), plan.nodes[node].next
        if node == depot:
            break
    return best
