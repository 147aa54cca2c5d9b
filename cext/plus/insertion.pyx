"""Finds where a loose task is best put in. Most of the search's time is spent here.

It is a module of its own, so that the compiler's budget for inlining is spent on it alone.
"""

from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, int32_t

from ..common.problem cimport COST, LOAD, end_of, start_of
from ..common.typedefs cimport NONE, cost_t, load_t
from .penalties cimport penalised, positive, window_penalty
from .routes cimport LONG_ROUTE, MANY_ROUTES, Node, depot_of, room_at
from .totals cimport Route, workload

ctypedef fused cell_t:
    int32_t
    cost_t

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


cdef Gap best_gap(
    Routes plan, Neighbours near, const Penalties* rates, index_t task
) noexcept nogil:
    cdef Gap other, best = best_of_two(plan, near, rates, task, 0)
    cdef index_t mode
    for mode in range(2, plan.problem.modes[task], 2):
        other = best_of_two(plan, near, rates, task, mode)
        if other.score < best.score:
            best = Gap(other.score, other.after, mode + other.mode)
    return best


cdef Gap best_of_two(
    Routes plan, Neighbours near, const Penalties* rates, index_t task, index_t mode
) noexcept nogil:
    """Of this mode and the next."""
    cdef Insertion item
    item.has_second, item.stride = mode + 1 < plan.problem.modes[task], plan.problem.columns
    item.start, item.end = start_of(plan.problem, task, mode), end_of(plan.problem, task, mode)
    item.second_start = start_of(plan.problem, task, mode + item.has_second)
    item.second_end = end_of(plan.problem, task, mode + item.has_second)
    item.cost, item.demand = plan.problem.cost[task], plan.problem.demand[task]
    item.rates = rates[0]
    if plan.count > MANY_ROUTES or plan.problem.size > LONG_ROUTE * plan.count:
        if plan.problem.is_narrow:
            return search_nearby(plan, near, task, &item, &plan.problem.narrow[0])
        return search_nearby(plan, near, task, &item, &plan.problem.wide[0])
    if plan.problem.is_narrow:
        return search_routes(plan, &item, &plan.problem.narrow[0])
    return search_routes(plan, &item, &plan.problem.wide[0])


cdef inline Gap search_routes(
    Routes plan, const Insertion* item, const cell_t* matrix
) noexcept nogil:
    """Scan the ruined routes, then only those whose overload would leave them a chance."""
    cdef Gap best = Gap(INFINITY, NONE, 0)
    cdef index_t number, listed = 0, count = plan.count
    cdef index_t* shortlist = &plan.shortlist[0]
    cdef const Route* routes = &plan.routes[0]
    for number in range(plan.old_route_count):
        scan_route(plan, plan.old_routes[number].index, item, matrix, &best)
    if best.score <= 0:
        return best
    cdef double affordable = best.score / item.rates.load
    cdef load_t needed = item.demand - <load_t>min(<double>item.demand, affordable)
    needed *= not plan.has_trips  # whose room a route does not know
    for number in range(count):  # without a branch, which would be mispredicted
        shortlist[listed] = number
        listed += (max(0, routes[number].room) >= needed) & (routes[number].touched ^ 1)
    for number in range(listed):
        scan_route(plan, shortlist[number], item, matrix, &best)
    return best


cdef inline Gap search_nearby(
    Routes plan, Neighbours near, index_t task, const Insertion* item, const cell_t* matrix
) noexcept nogil:
    """Try the gaps beside the nearest tasks, those that the ruin left, and some at the depot."""
    cdef Gap best = Gap(INFINITY, NONE, 0)
    cdef index_t number, node, tried = 0
    for number in range(near.nearest.shape[1]):
        node = near.nearest[task, number]
        if plan.nodes[node].route != NONE:
            try_beside(plan, node, item, matrix, &best)
            tried += 1
            if tried == NEAR_TASKS:
                break
    for number in range(plan.hole_count):
        if plan.nodes[plan.holes[number]].route != NONE:
            try_after(plan, plan.holes[number], item, matrix, &best)
    # A route that was opened to be filled is among the last.
    for number in range(max(0, plan.count - DEPOTS_TRIED), plan.count):
        try_beside(plan, depot_of(plan, number), item, matrix, &best)
    for number in range(plan.old_route_count if plan.has_trips else 0):
        try_beside_stops(plan, plan.old_routes[number].index, item, matrix, &best)
    return best


cdef inline void scan_route(
    Routes plan, index_t number, const Insertion* item, const cell_t* matrix, Gap* best
) noexcept nogil:
    cdef index_t head = depot_of(plan, number)
    cdef const Route* route = &plan.routes[number]
    if not plan.has_trips:
        scan_trip(&plan.nodes[0], head, head, route, route.room, item, matrix, best)
        return
    while True:
        scan_trip(
            &plan.nodes[0], head, plan.trips[head].next, route, plan.trips[head].room,
            item, matrix, best,
        )
        head = plan.trips[head].next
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
    Gap* best,
) noexcept nogil:
    cdef double gain = positive(item.rates.under - 1) * positive(item.rates.low - route.cost)
    if item.rates.balance_of != COST:
        gain = refund(route, item)
    if load_penalty(room, item) - gain >= best.score:
        return
    if gain == 0 or item.rates.balance_of != COST:
        # A longer detour never scores better here, so only the shortest needs scoring.
        try_gap(nodes, least_detour(nodes, at, end, item, matrix), route, room, item, matrix, best)
        return
    while True:
        try_gap(nodes, at, route, room, item, matrix, best)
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
    Routes plan, index_t route, const Insertion* item, const cell_t* matrix, Gap* best
) noexcept nogil:
    cdef index_t stop = plan.trips[depot_of(plan, route)].next
    while stop != depot_of(plan, route):
        try_beside(plan, stop, item, matrix, best)
        stop = plan.trips[stop].next


cdef inline void try_beside(
    Routes plan, index_t node, const Insertion* item, const cell_t* matrix, Gap* best
) noexcept nogil:
    try_after(plan, node, item, matrix, best)
    try_after(plan, plan.nodes[node].previous, item, matrix, best)


cdef inline void try_after(
    Routes plan, index_t after, const Insertion* item, const cell_t* matrix, Gap* best
) noexcept nogil:
    cdef const Route* route = &plan.routes[plan.nodes[after].route]
    if shorter_detour(&plan.nodes[after], item, matrix) - refund(route, item) < best.score:
        try_gap(&plan.nodes[0], after, route, room_at(plan, after), item, matrix, best)


cdef inline void try_gap(
    const Node* nodes,
    index_t after,
    const Route* route,
    load_t room,
    const Insertion* item,
    const cell_t* matrix,
    Gap* best,
) noexcept nogil:
    cdef double fixed = load_penalty(room, item)
    if item.rates.types == NULL:
        fixed -= window_penalty(&item.rates, route.cost)
    else:
        fixed -= penalised(&item.rates, route)
    cdef cost_t added = detour(&nodes[after], item.start, item.end, item, matrix)
    cdef double score = with_detour(fixed, route, added, item)
    if score < best.score:
        best[0] = Gap(score, after, 0)
    if item.has_second:
        added = detour(&nodes[after], item.second_start, item.second_end, item, matrix)
        score = with_detour(fixed, route, added, item)
        if score < best.score:
            best[0] = Gap(score, after, 1)


cdef inline double with_detour(
    double fixed, const Route* route, cost_t added, const Insertion* item
) noexcept nogil:
    if item.rates.types == NULL:  # then only the window depends on the route
        return fixed + added + window_penalty(&item.rates, route.cost + added)
    cdef Route grown = route[0]
    grown.cost += added
    grown.load += item.demand
    grown.size += 1
    return fixed + penalised(&item.rates, &grown)


cdef inline double refund(const Route* route, const Insertion* item) noexcept nogil:
    """The most that the task can take off the penalty for falling short of the window."""
    if item.rates.balance_of == COST:
        return item.rates.under * positive(item.rates.low - route.cost)
    cdef double short_by = positive(item.rates.low - workload(route, item.rates.balance_of))
    return item.rates.under * min(short_by, item.demand if item.rates.balance_of == LOAD else 1)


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
