"""Finds where a loose task is best put in. Most of the search's time is spent here.

It is a module of its own, so that the compiler's budget for inlining is spent on it alone.
"""

from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, int32_t

from ..common.problem cimport end_of, start_of
from ..common.typedefs cimport NONE, cost_t, load_t
from .penalties cimport positive, window_penalty
from .routes cimport LONG_ROUTE, MANY_ROUTES, Node, Route, depot_of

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
    return best


cdef inline void scan_route(
    Routes plan, index_t number, const Insertion* item, const cell_t* matrix, Gap* best
) noexcept nogil:
    cdef const Node* nodes = &plan.nodes[0]
    cdef const Route* route = &plan.routes[number]
    cdef index_t depot = depot_of(plan, number), at = depot
    cdef double gain = positive(item.rates.under - 1) * positive(item.rates.low - route.cost)
    if load_penalty(route, item) - gain >= best.score:
        return
    if gain == 0:
        # A longer detour never scores better here, so only the shortest needs scoring.
        at = least_detour(nodes, depot, item, matrix)
        try_gap(nodes, at, route, item, matrix, best)
        return
    while True:
        try_gap(nodes, at, route, item, matrix, best)
        at = nodes[at].next
        if at == depot:
            return


cdef inline index_t least_detour(
    const Node* nodes, index_t depot, const Insertion* item, const cell_t* matrix
) noexcept nogil:
    cdef cost_t here, least = INT64_MAX
    cdef index_t at = depot, after = depot
    while True:
        here = shorter_detour(&nodes[at], item, matrix)
        after = at if here < least else after
        least = min(here, least)
        at = nodes[at].next
        if at == depot:
            return after


cdef inline void try_beside(
    Routes plan, index_t node, const Insertion* item, const cell_t* matrix, Gap* best
) noexcept nogil:
    try_after(plan, node, item, matrix, best)
    try_after(plan, plan.nodes[node].previous, item, matrix, best)


cdef inline void try_after(
    Routes plan, index_t after, const Insertion* item, const cell_t* matrix, Gap* best
) noexcept nogil:
    cdef const Route* route = &plan.routes[plan.nodes[after].route]
    cdef double refund = item.rates.under * positive(item.rates.low - route.cost)
    if shorter_detour(&plan.nodes[after], item, matrix) - refund < best.score:
        try_gap(&plan.nodes[0], after, route, item, matrix, best)


cdef inline void try_gap(
    const Node* nodes,
    index_t after,
    const Route* route,
    const Insertion* item,
    const cell_t* matrix,
    Gap* best,
) noexcept nogil:
    cdef double fixed = load_penalty(route, item) - window_penalty(&item.rates, route.cost)
    cdef cost_t added = detour(&nodes[after], item.start, item.end, item, matrix)
    cdef double score = fixed + added + window_penalty(&item.rates, route.cost + added)
    if score < best.score:
        best[0] = Gap(score, after, 0)
    if item.has_second:
        added = detour(&nodes[after], item.second_start, item.second_end, item, matrix)
        score = fixed + added + window_penalty(&item.rates, route.cost + added)
        if score < best.score:
            best[0] = Gap(score, after, 1)


cdef inline double load_penalty(const Route* route, const Insertion* item) noexcept nogil:
    return item.rates.load * max(0, item.demand - max(0, route.room))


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
