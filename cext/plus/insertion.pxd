# Finds where a loose task is best put in. Most of the search's time is spent here.
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, INT64_MIN

from ..common.features cimport OVERLOAD
from ..common.neighbours cimport Neighbours
from ..common.problem cimport Problem, distance, end_of, start_of
from ..common.typedefs cimport NONE, cost_t, index_t, load_t
from ..pricing.price cimport Penalties, detour_reward, most_refund, price, shortfall
from ..pricing.segment cimport Segment, service
from .routes cimport (
    Node, Route, Routes, depot_of, is_large, most_room, next_head, overload_with, price_of,
    route_at, service_after, size_of, spliced, vehicle_of
)

cdef enum:
    NEAR_TASKS = 8
    DEPOTS_TRIED = 8


cdef struct Gap:
    double score
    index_t after
    index_t mode


cdef struct Scan:
    # A task in two of its modes, and the best gap so far.
    index_t task
    Segment service
    index_t mode
    bint has_second
    index_t[2] starts
    index_t[2] ends
    const Penalties* rates
    Gap best


cdef inline Gap best_gap(
    Routes plan, Neighbours near, const Penalties* rates, index_t task
) noexcept nogil:
    cdef Scan scan
    cdef index_t mode, side
    scan.task, scan.service, scan.rates = task, service(plan.problem, task), rates
    scan.best = Gap(INFINITY, NONE, 0)
    for mode in range(0, plan.problem.modes[task], 2):
        scan.mode, scan.has_second = mode, mode + 1 < plan.problem.modes[task]
        for side in range(2):
            scan.starts[side] = start_of(plan.problem, task, mode + side * scan.has_second)
            scan.ends[side] = end_of(plan.problem, task, mode + side * scan.has_second)
        if is_large(plan):
            search_nearby(plan, near, &scan)
        else:
            search_routes(plan, &scan)
    return scan.best


cdef inline void search_routes(Routes plan, Scan* scan) noexcept nogil:
    """Scan the ruined routes, then only those whose overload would leave them a chance."""
    cdef index_t number, listed = 0, count = plan.count
    cdef index_t* shortlist = &plan.shortlist[0]
    cdef const Route* routes = &plan.routes[0]
    for number in range(plan.old_route_count):
        scan_route(plan, plan.old_routes[number].index, scan)
    if scan.best.score <= 0:
        return
    cdef double affordable = scan.best.score / scan.rates.excess[OVERLOAD]
    cdef load_t needed = scan.service.load - <load_t>min(<double>scan.service.load, affordable)
    needed = needed or INT64_MIN
    for number in range(count):  # without a branch, which would be mispredicted
        shortlist[listed] = number
        listed += (most_room(plan, &routes[number]) >= needed) & (routes[number].touched ^ 1)
    for number in range(listed):
        scan_route(plan, shortlist[number], scan)


cdef inline void search_nearby(Routes plan, Neighbours near, Scan* scan) noexcept nogil:
    """Try the gaps beside the nearest tasks, those that the ruin left, empty routes and stops."""
    cdef index_t number, node, depot, tried = 0
    for number in range(near.nearest.shape[1]):
        node = near.nearest[scan.task, number]
        if plan.nodes[node].route != NONE:
            try_beside(plan, node, scan)
            tried += 1
            if tried == NEAR_TASKS:
                break
    for number in range(plan.hole_count):
        if plan.nodes[plan.holes[number]].route != NONE:
            try_after(plan, plan.holes[number], scan)
    # A route that was opened to be filled is among the last.
    for number in range(max(0, plan.count - DEPOTS_TRIED), plan.count):
        if not tried or not size_of(plan, number):
            try_beside(plan, depot_of(plan, number), scan)
    for number in range(plan.old_route_count):
        depot = depot_of(plan, plan.old_routes[number].index)
        node = next_head(plan, depot)
        while node != depot:
            try_beside(plan, node, scan)
            node = next_head(plan, node)


cdef inline void scan_route(Routes plan, index_t number, Scan* scan) noexcept nogil:
    cdef index_t head = depot_of(plan, number)
    while True:
        scan_trip(plan, head, scan)
        head = next_head(plan, head)
        if head == depot_of(plan, number):
            return


cdef inline void scan_trip(Routes plan, index_t at, Scan* scan) noexcept nogil:
    cdef Segment route = route_at(plan, at).summary
    cdef double reward = detour_reward(scan.rates), short_by = shortfall(scan.rates, route)
    cdef double gain = most_refund(scan.rates, route, scan.service) - min(reward, 1.0) * short_by
    cdef load_t added = overload_with(plan, at, scan.service.load) - overload_with(plan, at, 0)
    if scan.rates.excess[OVERLOAD] * added - gain >= scan.best.score:
        return
    cdef index_t end = next_head(plan, at)
    if reward <= 1 or short_by == 0:  # then a longer detour never scores better
        try_gap(plan, least_detour(plan, at, end, scan), scan)
        return
    while True:
        try_gap(plan, at, scan)
        at = plan.nodes[at].next
        if at == end:
            return


cdef inline index_t least_detour(
    Routes plan, index_t at, index_t end, const Scan* scan
) noexcept nogil:
    cdef const Node* nodes = &plan.nodes[0]
    cdef cost_t here, least = INT64_MAX
    cdef index_t after = at
    while True:
        here = detour(plan.problem, &nodes[at], scan)
        after = at if here < least else after
        least = min(here, least)
        at = nodes[at].next
        if at == end:
            return after


cdef inline void try_beside(Routes plan, index_t node, Scan* scan) noexcept nogil:
    try_after(plan, node, scan)
    try_after(plan, plan.nodes[node].previous, scan)


cdef inline void try_after(Routes plan, index_t after, Scan* scan) noexcept nogil:
    cdef cost_t added = scan.service.cost + detour(plan.problem, &plan.nodes[after], scan)
    cdef double refund = most_refund(scan.rates, route_at(plan, after).summary, scan.service)
    if added - refund < scan.best.score:
        try_gap(plan, after, scan)


cdef inline void try_gap(Routes plan, index_t after, Scan* scan) noexcept nogil:
    cdef const Route* route = route_at(plan, after)
    cdef Segment grown, piece = service_after(plan, scan.task, after)
    cdef double score, before = price_of(plan, scan.rates, route)
    cdef index_t side
    for side in range(2):
        if side == 0 or scan.has_second:
            grown = spliced(plan, after, piece, scan.starts[side], scan.ends[side])
            score = price(scan.rates, grown, vehicle_of(plan, route)) - before
            if score < scan.best.score:
                scan.best = Gap(score, after, scan.mode + side)


cdef inline cost_t detour(Problem problem, const Node* gap, const Scan* scan) noexcept nogil:
    """In the better of the two modes."""
    cdef cost_t other, least = distance(problem, gap.end, scan.starts[0])
    least += distance(problem, scan.ends[0], gap.next_start)
    if scan.has_second:
        other = distance(problem, gap.end, scan.starts[1])
        least = min(least, other + distance(problem, scan.ends[1], gap.next_start))
    return least - gap.link
