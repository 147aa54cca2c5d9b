"""Finds where a loose task is best put in. Most of the search's time is spent here."""

from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, int32_t

from .aim cimport positive, window_charge
from .routes cimport LONG_ROUTE, MANY_ROUTES, Node, Route, depot_of
from .typedefs cimport NONE, cost_t, load_t

ctypedef fused cell_t:
    int32_t
    cost_t

cdef enum:
    NEAR_TASKS = 8
    DEPOTS_TRIED = 8


cdef struct Job:
    # All that a scan reads but the plan and the matrix, copied so that it can stay in registers.
    index_t start
    index_t end
    bint two_way
    cost_t cost
    load_t demand
    Py_ssize_t stride
    Aim aim


cdef Gap best_gap(Routes plan, Neighbours near, const Aim* aim, index_t task) noexcept nogil:
    cdef Job job
    job.start, job.end = plan.problem.start[task], plan.problem.end[task]
    job.two_way, job.stride = plan.problem.two_way[task], plan.problem.stops
    job.cost, job.demand = plan.problem.cost[task], plan.problem.demand[task]
    job.aim = aim[0]
    if plan.count > MANY_ROUTES or plan.problem.size > LONG_ROUTE * plan.count:
        if plan.problem.is_narrow:
            return search_nearby(plan, near, task, &job, &plan.problem.narrow[0])
        return search_nearby(plan, near, task, &job, &plan.problem.wide[0])
    if plan.problem.is_narrow:
        return search_routes(plan, &job, &plan.problem.narrow[0])
    return search_routes(plan, &job, &plan.problem.wide[0])


cdef inline Gap search_routes(Routes plan, const Job* job, const cell_t* matrix) noexcept nogil:
    """Scan the ruined routes, then only those whose overload would leave them a chance."""
    cdef Gap best = Gap(INFINITY, NONE, False)
    cdef index_t number, listed = 0, count = plan.count
    cdef index_t* shortlist = &plan.shortlist[0]
    cdef const Route* routes = &plan.routes[0]
    for number in range(plan.old_route_count):
        scan_route(plan, plan.old_routes[number].index, job, matrix, &best)
    if best.score <= 0:
        return best
    cdef load_t needed = job.demand - <load_t>min(<double>job.demand, best.score / job.aim.price)
    for number in range(count):  # without a branch, which would be mispredicted
        shortlist[listed] = number
        listed += (max(0, routes[number].room) >= needed) & (routes[number].touched ^ 1)
    for number in range(listed):
        scan_route(plan, shortlist[number], job, matrix, &best)
    return best


cdef inline Gap search_nearby(
    Routes plan, Neighbours near, index_t task, const Job* job, const cell_t* matrix
) noexcept nogil:
    """Try the gaps beside the nearest tasks, those that the ruin left, and some at the depot."""
    cdef Gap best = Gap(INFINITY, NONE, False)
    cdef index_t number, node, tried = 0
    for number in range(near.nearest.shape[1]):
        node = near.nearest[task, number]
        if plan.nodes[node].route != NONE:
            try_beside(plan, node, job, matrix, &best)
            tried += 1
            if tried == NEAR_TASKS:
                break
    for number in range(plan.hole_count):
        if plan.nodes[plan.holes[number]].route != NONE:
            try_after(plan, plan.holes[number], job, matrix, &best)
    # A route that was opened to be filled is among the last.
    for number in range(max(0, plan.count - DEPOTS_TRIED), plan.count):
        try_beside(plan, depot_of(plan, number), job, matrix, &best)
    return best


cdef inline void scan_route(
    Routes plan, index_t number, const Job* job, const cell_t* matrix, Gap* best
) noexcept nogil:
    cdef const Node* nodes = &plan.nodes[0]
    cdef const Route* route = &plan.routes[number]
    cdef index_t depot = depot_of(plan, number), at = depot
    cdef double gain = positive(job.aim.under - 1) * positive(job.aim.low - route.cost)
    if load_charge(route, job) - gain >= best.score:
        return
    if gain == 0:
        # A longer detour never scores better here, so only the shortest needs scoring.
        at = least_detour(nodes, depot, job, matrix)
        try_gap(nodes, at, route, job, matrix, best)
        return
    while True:
        try_gap(nodes, at, route, job, matrix, best)
        at = nodes[at].next
        if at == depot:
            return


cdef inline index_t least_detour(
    const Node* nodes, index_t depot, const Job* job, const cell_t* matrix
) noexcept nogil:
    cdef cost_t here, least = INT64_MAX
    cdef index_t at = depot, after = depot
    while True:
        here = shorter_detour(&nodes[at], job, matrix)
        after = at if here < least else after
        least = min(here, least)
        at = nodes[at].next
        if at == depot:
            return after


cdef inline void try_beside(
    Routes plan, index_t node, const Job* job, const cell_t* matrix, Gap* best
) noexcept nogil:
    try_after(plan, node, job, matrix, best)
    try_after(plan, plan.nodes[node].previous, job, matrix, best)


cdef inline void try_after(
    Routes plan, index_t after, const Job* job, const cell_t* matrix, Gap* best
) noexcept nogil:
    cdef const Route* route = &plan.routes[plan.nodes[after].route]
    cdef double refund = job.aim.under * positive(job.aim.low - route.cost)
    if shorter_detour(&plan.nodes[after], job, matrix) - refund < best.score:
        try_gap(&plan.nodes[0], after, route, job, matrix, best)


cdef inline void try_gap(
    const Node* nodes,
    index_t after,
    const Route* route,
    const Job* job,
    const cell_t* matrix,
    Gap* best,
) noexcept nogil:
    cdef double fixed = load_charge(route, job) - window_charge(&job.aim, route.cost)
    cdef cost_t added = detour(&nodes[after], job.start, job.end, job, matrix)
    cdef double score = fixed + added + window_charge(&job.aim, route.cost + added)
    if score < best.score:
        best[0] = Gap(score, after, False)
    if job.two_way:
        added = detour(&nodes[after], job.end, job.start, job, matrix)
        score = fixed + added + window_charge(&job.aim, route.cost + added)
        if score < best.score:
            best[0] = Gap(score, after, True)


cdef inline double load_charge(const Route* route, const Job* job) noexcept nogil:
    return job.aim.price * max(0, job.demand - max(0, route.room))


cdef inline cost_t shorter_detour(
    const Node* gap, const Job* job, const cell_t* matrix
) noexcept nogil:
    cdef cost_t forwards = detour(gap, job.start, job.end, job, matrix)
    if job.two_way:
        return min(forwards, detour(gap, job.end, job.start, job, matrix))
    return forwards


cdef inline cost_t detour(
    const Node* gap, index_t start, index_t end, const Job* job, const cell_t* matrix
) noexcept nogil:
    cdef cost_t approach = matrix[gap.end * job.stride + start]
    return approach + job.cost + matrix[end * job.stride + gap.next_start] - gap.link
