"""Finds where a loose task is best put in. Most of the search's time is spent here.

It is a module of its own, so that the compiler's budget for inlining is spent on it alone.
"""

from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, INT64_MIN, int32_t, uint8_t

from ..common.problem cimport COST, LOAD, corner_count, end_of, start_of
from ..common.typedefs cimport NONE, cost_t, load_t
from .overlap cimport mark_routes_at
from .penalties cimport in_general, positive, window_penalty
from .routes cimport Node, Trip, depot_of, is_large, room_at
from .totals cimport Route, workload

ctypedef fused cell_t:
    int32_t
    cost_t

ctypedef char plain_t
ctypedef short general_t
ctypedef fused rules_t:  # a tag. The search is compiled once more with all but plain rules left out
    plain_t
    general_t

cdef enum:
    NEAR_TASKS = 8
    DEPOTS_TRIED = 8


cdef struct Insertion:
    # All that a scan reads but the plan and the matrix, copied so that it can stay in registers.
    index_t start
    index_t end
    bint has_second  # mode. A scan tries two at a time
    index_t second_start
    index_t second_end
    cost_t cost
    load_t demand
    Py_ssize_t stride
    Penalties rates
    const uint8_t* corners_held  # by route: a bit for each of the task's corners that it touches
    index_t corners


cdef Gap best_gap(
    Routes plan, Neighbours near, const Penalties* rates, index_t task
) noexcept nogil:
    if rates.types == NULL:
        return best_of_all(plan, near, rates, task, <plain_t*>NULL)
    if rates.overlap:
        mark_routes_at(plan, task, True)
    cdef Gap best = best_of_all(plan, near, rates, task, <general_t*>NULL)
    if rates.overlap:
        mark_routes_at(plan, task, False)
    return best


cdef inline Gap best_of_all(
    Routes plan, Neighbours near, const Penalties* rates, index_t task, rules_t* rules
) noexcept nogil:
    cdef Gap other, best = best_of_two(plan, near, rates, task, 0, rules)
    cdef index_t mode
    for mode in range(2, plan.problem.modes[task], 2):
        other = best_of_two(plan, near, rates, task, mode, rules)
        if other.score < best.score:
            best = Gap(other.score, other.after, mode + other.mode)
    return best


cdef Gap best_of_two(
    Routes plan, Neighbours near, const Penalties* rates, index_t task, index_t mode, rules_t* rules
) noexcept nogil:
    """Of this mode and the next."""
    cdef Insertion item
    item.has_second, item.stride = mode + 1 < plan.problem.modes[task], plan.problem.columns
    item.start, item.end = start_of(plan.problem, task, mode), end_of(plan.problem, task, mode)
    item.second_start = start_of(plan.problem, task, mode + item.has_second)
    item.second_end = end_of(plan.problem, task, mode + item.has_second)
    item.cost, item.demand = plan.problem.cost[task], plan.problem.demand[task]
    item.rates = rates[0]
    if rules_t is general_t:
        item.corners_held = &plan.corners_held[0]
        item.corners = corner_count(plan.problem, task) if rates.overlap else 0
    if is_large(plan):
        if plan.problem.is_narrow:
            return search_nearby(plan, near, task, &item, &plan.problem.narrow[0], rules)
        return search_nearby(plan, near, task, &item, &plan.problem.wide[0], rules)
    if plan.problem.is_narrow:
        return search_routes(plan, &item, &plan.problem.narrow[0], rules)
    return search_routes(plan, &item, &plan.problem.wide[0], rules)


cdef inline Gap search_routes(
    Routes plan, const Insertion* item, const cell_t* matrix, rules_t* rules
) noexcept nogil:
    """Scan the ruined routes, then only those whose overload would leave them a chance."""
    cdef Gap best = Gap(INFINITY, NONE, 0)
    cdef index_t number, listed = 0, count = plan.count
    cdef index_t* shortlist = &plan.shortlist[0]
    cdef const Route* routes = &plan.routes[0]
    for number in range(plan.old_route_count):
        scan_route(plan, plan.old_routes[number].index, item, matrix, rules, &best)
    if best.score <= 0:
        return best
    cdef double affordable = best.score / item.rates.load
    cdef load_t needed = item.demand - <load_t>min(<double>item.demand, affordable)
    if needed == 0 or (rules_t is general_t and plan.has_trips):  # whose room no route knows
        needed = INT64_MIN
    for number in range(count):  # without a branch, which would be mispredicted
        shortlist[listed] = number
        listed += (routes[number].room >= needed) & (routes[number].touched ^ 1)
    for number in range(listed):
        scan_route(plan, shortlist[number], item, matrix, rules, &best)
    return best


cdef inline Gap search_nearby(
    Routes plan,
    Neighbours near,
    index_t task,
    const Insertion* item,
    const cell_t* matrix,
    rules_t* rules,
) noexcept nogil:
    """Try the gaps beside the nearest tasks, those that the ruin left, and empty routes."""
    cdef Gap best = Gap(INFINITY, NONE, 0)
    cdef index_t number, node, tried = 0
    for number in range(near.nearest.shape[1]):
        node = near.nearest[task, number]
        if plan.nodes[node].route != NONE:
            try_beside(plan, node, item, matrix, rules, &best)
            tried += 1
            if tried == NEAR_TASKS:
                break
    for number in range(plan.hole_count):
        if plan.nodes[plan.holes[number]].route != NONE:
            try_after(plan, plan.holes[number], item, matrix, rules, &best)
    # A route that was opened to be filled is among the last.
    for number in range(max(0, plan.count - DEPOTS_TRIED), plan.count):
        if not tried or not plan.routes[number].size:
            try_beside(plan, depot_of(plan, number), item, matrix, rules, &best)
    if rules_t is general_t and plan.has_trips:
        for number in range(plan.old_route_count):
            try_beside_stops(plan, plan.old_routes[number].index, item, matrix, rules, &best)
    return best


cdef inline void scan_route(
    Routes plan,
    index_t number,
    const Insertion* item,
    const cell_t* matrix,
    rules_t* rules,
    Gap* best,
) noexcept nogil:
    cdef index_t head = depot_of(plan, number)
    cdef const Node* nodes = &plan.nodes[0]
    cdef const Trip* trip
    cdef const Route* route = &plan.routes[number]
    if rules_t is plain_t or not plan.has_trips:
        scan_trip(nodes, head, head, route, route.room, item, matrix, rules, best)
    else:
        while True:
            trip = &plan.trips[head]
            scan_trip(nodes, head, trip.next, route, trip.room, item, matrix, rules, best)
            head = trip.next
            if head == depot_of(plan, number):
                return


cdef inline void scan_trip(
    const Node* nodes,
    index_t at,
    index_t end,
    const Route* route,
    load_t room,
    const Insertion* item,
    const cell_t* matrix,
    rules_t* rules,
    Gap* best,
) noexcept nogil:
    cdef double gain = positive(item.rates.under - 1) * positive(item.rates.low - route.cost)
    cdef bint is_of_cost = rules_t is plain_t or item.rates.balance_of == COST
    if not is_of_cost:
        gain = refund(route, item, rules)
    if load_penalty(room, item) - gain >= best.score:
        return
    if gain == 0 or not is_of_cost:
        # A longer detour never scores better here, so only the shortest needs scoring.
        at = least_detour(nodes, at, end, item, matrix)
        try_gap(nodes, at, route, room, item, matrix, rules, best)
        return
    while True:
        try_gap(nodes, at, route, room, item, matrix, rules, best)
        at = nodes[at].next
        if at == end:
            return


cdef inline index_t least_detour(
    const Node* nodes, index_t at, index_t end, const Insertion* item, const cell_t* matrix
) noexcept nogil:
    cdef cost_t here, least = INT64_MAX
    cdef index_t after = at
    while True:
        here = shorter_detour(&nodes[at], item, matrix)
        after = at if here < least else after
        least = min(here, least)
        at = nodes[at].next
        if at == end:
            return after


cdef void try_beside_stops(
    Routes plan,
    index_t route,
    const Insertion* item,
    const cell_t* matrix,
    rules_t* rules,
    Gap* best,
) noexcept nogil:
    cdef index_t stop = plan.trips[depot_of(plan, route)].next
    while stop != depot_of(plan, route):
        try_beside(plan, stop, item, matrix, rules, best)
        stop = plan.trips[stop].next


cdef inline void try_beside(
    Routes plan,
    index_t node,
    const Insertion* item,
    const cell_t* matrix,
    rules_t* rules,
    Gap* best,
) noexcept nogil:
    try_after(plan, node, item, matrix, rules, best)
    try_after(plan, plan.nodes[node].previous, item, matrix, rules, best)


cdef inline void try_after(
    Routes plan,
    index_t after,
    const Insertion* item,
    const cell_t* matrix,
    rules_t* rules,
    Gap* best,
) noexcept nogil:
    cdef const Route* route = &plan.routes[plan.nodes[after].route]
    cdef load_t room
    if shorter_detour(&plan.nodes[after], item, matrix) - refund(route, item, rules) < best.score:
        room = route.room if rules_t is plain_t else room_at(plan, after)
        try_gap(&plan.nodes[0], after, route, room, item, matrix, rules, best)


cdef inline void try_gap(
    const Node* nodes,
    index_t after,
    const Route* route,
    load_t room,
    const Insertion* item,
    const cell_t* matrix,
    rules_t* rules,
    Gap* best,
) noexcept nogil:
    cdef double fixed = load_penalty(room, item)
    if rules_t is plain_t:
        fixed -= window_penalty(&item.rates, route.cost)
    else:
        fixed += overlap_penalty(nodes[after].route, item) - in_general(&item.rates, route)
    cdef cost_t added = detour(&nodes[after], item.start, item.end, item, matrix)
    cdef double score = with_detour(fixed, route, added, item, rules)
    if score < best.score:
        best[0] = Gap(score, after, 0)
    if item.has_second:
        added = detour(&nodes[after], item.second_start, item.second_end, item, matrix)
        score = with_detour(fixed, route, added, item, rules)
        if score < best.score:
            best[0] = Gap(score, after, 1)


cdef inline double with_detour(
    double fixed, const Route* route, cost_t added, const Insertion* item, rules_t* rules
) noexcept nogil:
    cdef Route grown
    if rules_t is plain_t:
        return fixed + added + window_penalty(&item.rates, route.cost + added)
    else:
        grown = route[0]
        grown.cost += added
        grown.load += item.demand
        grown.size += 1
        return fixed + in_general(&item.rates, &grown)


cdef inline double refund(
    const Route* route, const Insertion* item, rules_t* rules
) noexcept nogil:
    """The most that the task can take off the penalty for falling short of the window."""
    cdef int balance_of = COST if rules_t is plain_t else item.rates.balance_of
    cdef double short_by = positive(item.rates.low - workload(route, balance_of))
    if balance_of != COST:
        short_by = min(short_by, item.demand if balance_of == LOAD else 1)
    return item.rates.under * short_by


cdef inline double overlap_penalty(index_t route, const Insertion* item) noexcept nogil:
    cdef uint8_t held = item.corners_held[route]
    return item.rates.overlap * (item.corners - (held & 1) - (held >> 1))


cdef inline double load_penalty(load_t room, const Insertion* item) noexcept nogil:
    return item.rates.load * max(0, item.demand - max(0, room))


cdef inline cost_t shorter_detour(
    const Node* gap, const Insertion* item, const cell_t* matrix
) noexcept nogil:
    cdef cost_t forwards = detour(gap, item.start, item.end, item, matrix)
    if item.has_second:
        return min(forwards, detour(gap, item.second_start, item.second_end, item, matrix))
    return forwards


cdef inline cost_t detour(
    const Node* gap, index_t start, index_t end, const Insertion* item, const cell_t* matrix
) noexcept nogil:
    cdef cost_t approach = matrix[gap.end * item.stride + start]
    return approach + item.cost + matrix[end * item.stride + gap.next_start] - gap.link
