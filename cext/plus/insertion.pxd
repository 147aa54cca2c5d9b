# Finds where a loose task is best put in. Most of the search's time is spent here.
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, INT64_MIN

from ..common.features cimport (
    DAYS, ILLEGAL, LATENESS, OVERLOAD, SITE_DEPENDENCE, SURPLUS_CHANGES
)
from ..common.neighbours cimport Neighbours
from ..common.problem cimport (
    Problem, Timing, distance, end_of, has, has_homes, lock_of, may_serve, start_of, table_of,
    timing_of
)
from ..common.typedefs cimport NONE, cost_t, days_t, index_t, load_t
from ..pricing.price cimport Penalties, detour_pays, detour_reward, least_rise, price, shortfall
from ..pricing.segment cimport Segment, service
from .locks cimport neighbour_in_order, route_for
from .routes cimport (
    Node, Route, Routes, changes_now, depot_of, is_large, is_on, most_room, next_head, price_of,
    route_at, service_after, size_of, spliced, survey, table_at, vehicle_of
)
from .timetable cimport timed_with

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
    days_t days
    Segment service
    index_t mode
    bint has_second
    index_t[2] starts
    index_t[2] ends
    const Penalties* rates
    index_t home  # its route of today, if leaving that has a price
    double away  # that price
    Gap best


cdef inline Gap best_gap(
    Routes plan, Neighbours near, const Penalties* rates, index_t task, days_t days, double most
) noexcept nogil:
    """On these days. Its `after` is NONE if each would raise the price by `most` or more."""
    cdef Scan scan
    cdef index_t mode, tried
    begin_scan(plan, &scan, rates, task, days, most)
    for mode in range(0, plan.problem.modes[task], 2):
        set_modes(plan.problem, &scan, mode)
        if lock_of(plan.problem, task) > 0 and scan.home != NONE:
            search_in_order(plan, &scan)
        elif is_large(plan):
            tried = search_nearby(plan, near, &scan)
            if has(plan.problem, LATENESS) and near.nearest.shape[1] > NEAR_TASKS:
                search_wider(plan, near, &scan)
            if is_stranded(plan, near, &scan, tried):
                search_routes(plan, &scan)
        elif lock_of(plan.problem, task) == NONE or scan.home == NONE:
            search_routes(plan, &scan)
        # It may lie far from the rest of its route.
        if has_homes(plan.problem) and scan.home != NONE and not is_at_home(plan, &scan):
            scan_route(plan, scan.home, &scan)
    return scan.best


cdef inline void begin_scan(
    Routes plan, Scan* scan, const Penalties* rates, index_t task, days_t days, double most
) noexcept nogil:
    scan.task, scan.days, scan.service, scan.rates = task, days, service(plan.problem, task), rates
    scan.best = Gap(most, NONE, 0)
    survey(plan, task)
    find_home(plan, scan)


cdef inline void set_modes(Problem problem, Scan* scan, index_t mode) noexcept nogil:
    """This one and the next."""
    cdef index_t side
    scan.mode, scan.has_second = mode, mode + 1 < problem.modes[scan.task]
    for side in range(2):
        scan.starts[side] = start_of(problem, scan.task, mode + side * scan.has_second)
        scan.ends[side] = end_of(problem, scan.task, mode + side * scan.has_second)


cdef inline void find_home(Routes plan, Scan* scan) noexcept nogil:
    scan.home, scan.away = NONE, 0
    if has(plan.problem, SURPLUS_CHANGES) and changes_now(plan) >= plan.most_changes:
        scan.away = scan.rates.excess[SURPLUS_CHANGES]
    if scan.away or lock_of(plan.problem, scan.task) != NONE:
        scan.home = route_for(plan, plan.problem.homes[scan.task])
    if scan.home == NONE:
        scan.away = 0
    elif lock_of(plan.problem, scan.task) != NONE:
        scan.away = INFINITY


cdef inline bint is_at_home(Routes plan, const Scan* scan) noexcept nogil:
    return scan.best.after != NONE and plan.nodes[scan.best.after].route == scan.home


cdef inline void search_in_order(Routes plan, Scan* scan) noexcept nogil:
    cdef index_t at = neighbour_in_order(plan, scan.task, scan.home, -1)
    cdef index_t end = neighbour_in_order(plan, scan.task, scan.home, 1)
    while True:
        try_gap(plan, at, scan, True)
        at = plan.nodes[at].next
        if at == end or at == depot_of(plan, scan.home):
            return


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


cdef inline index_t search_nearby(Routes plan, Neighbours near, Scan* scan) noexcept nogil:
    """Returns how many gaps it listed. The shortest detour is first, and rules most others out."""
    cdef index_t* gaps = &plan.shortlist[0]
    cdef cost_t* detours = &plan.detours[0]
    cdef index_t at, first = 0, count = list_nearby_gaps(plan, near, scan, gaps)
    cdef cost_t short_by, least = INT64_MAX
    cdef Segment piece = scan.service
    for at in range(count):
        detours[at] = shorter_detour(plan.problem, &plan.nodes[gaps[at]], scan)
        first, least = at if detours[at] < least else first, min(detours[at], least)
    gaps[0], gaps[first], detours[0], detours[first] = gaps[first], gaps[0], least, detours[0]
    for at in range(count):
        short_by = shortfall(scan.rates, route_at(plan, gaps[at]).summary)
        piece.cost = scan.service.cost + detours[at]
        if detour_pays(scan.rates, short_by):
            piece.cost = max(piece.cost, short_by)
        if least_rise(scan.rates, piece, short_by) < scan.best.score:
            try_gap(plan, gaps[at], scan, detour_pays(scan.rates, short_by))
    return count


cdef inline bint is_stranded(
    Routes plan, Neighbours near, const Scan* scan, index_t listed
) noexcept nogil:
    """Whether no neighbour is on its days, or no gap that was listed has room or a vehicle."""
    cdef index_t at
    if has(plan.problem, DAYS) and scan.days != (1 << plan.problem.days) - 1:
        for at in range(near.nearest.shape[1]):
            if is_at_hand(plan, near.nearest[scan.task, at], scan.days):
                break
        else:
            plan.effort += plan.routed // plan.problem.days >> 5
            return True
    # A first week has most of its visits still to place, and the routes near them fill up.
    if has(plan.problem, DAYS) and scan.best.score > plan.cost:
        return True
    if not has(plan.problem, SITE_DEPENDENCE) or scan.best.score < scan.rates.excess[ILLEGAL]:
        return False
    for at in range(listed):
        if is_at_hand(plan, plan.shortlist[at], scan.days):
            if may_serve(plan.problem, route_at(plan, plan.shortlist[at]).kind, scan.task):
                return False
    return True


cdef inline bint is_at_hand(Routes plan, index_t node, days_t days) noexcept nogil:
    """In a route, on one of these days."""
    cdef index_t route = plan.nodes[node].route
    return route != NONE and is_on(plan, route, days) if has(plan.problem, DAYS) else route != NONE


cdef inline void search_wider(Routes plan, Neighbours near, Scan* scan) noexcept nogil:
    """The nearest gaps may all be late. Then one beside a farther neighbour may be better."""
    cdef index_t number, _, node = near.nearest[scan.task, near.nearest.shape[1] - 1]
    cdef cost_t reach = distance(plan.problem, scan.ends[0], start_of(plan.problem, node, 0))
    if scan.best.score <= scan.service.cost + reach:
        return
    for number in range(NEAR_TASKS, near.nearest.shape[1]):
        node = near.nearest[scan.task, number]
        for _ in range(0 if plan.nodes[node].route == NONE else 2):
            reach = shorter_detour(plan.problem, &plan.nodes[node], scan)
            if scan.service.cost + reach < scan.best.score:
                try_gap(plan, node, scan, False)
            node = plan.nodes[node].previous


cdef inline index_t list_nearby_gaps(
    Routes plan, Neighbours near, const Scan* scan, index_t* gaps
) noexcept nogil:
    """Those beside the nearest tasks, empty routes and stops, and at the ruin's first cuts."""
    cdef index_t number, node, depot, count = 0
    for number in range(near.nearest.shape[1]):
        gaps[count] = near.nearest[scan.task, number]
        count += is_at_hand(plan, gaps[count], scan.days)
        if count == NEAR_TASKS:
            break
    # A route that was opened to be filled is among the last.
    cdef bint is_lost = count == 0
    for number in range(max(0, plan.count - DEPOTS_TRIED), plan.count):
        gaps[count] = depot_of(plan, number)
        count += is_lost | (size_of(plan, number) == 0)
    for number in range(plan.old_route_count):
        depot = depot_of(plan, plan.old_routes[number].index)
        node = next_head(plan, depot)
        while node != depot:
            gaps[count], count, node = node, count + 1, next_head(plan, node)
    for number in range(count):
        gaps[count + number] = plan.nodes[gaps[number]].previous
    count *= 2
    for number in range(plan.hole_count):
        gaps[count] = plan.holes[number]
        count += plan.nodes[gaps[count]].route != NONE
    return count


cdef inline void scan_route(Routes plan, index_t number, Scan* scan) noexcept nogil:
    cdef index_t head = depot_of(plan, number)
    while is_on(plan, number, scan.days):
        scan_trip(plan, head, scan)
        head = next_head(plan, head)
        if head == depot_of(plan, number):
            return


cdef inline void scan_trip(Routes plan, index_t at, Scan* scan) noexcept nogil:
    cdef cost_t short_by = shortfall(scan.rates, route_at(plan, at).summary)
    cdef bint pays = detour_pays(scan.rates, short_by)
    cdef Segment piece = service_after(plan, scan.task, at)
    piece.cost = short_by if pays else 0
    if least_rise(scan.rates, piece, short_by) >= scan.best.score:
        return
    cdef index_t end = next_head(plan, at)
    if not (pays or has(plan.problem, LATENESS)):
        try_gap(plan, least_detour(plan, at, end, scan), scan, False)
        return
    # Below a band of costs, a detour takes some of its own cost off the penalty.
    cdef double rise = least_rise(scan.rates, piece, short_by)
    cdef double share = 1 - detour_reward(scan.rates) * (short_by > 0)
    while True:
        piece.cost = scan.service.cost + shorter_detour(plan.problem, &plan.nodes[at], scan)
        if pays or rise + share * piece.cost < scan.best.score:
            try_gap(plan, at, scan, pays)
        at = plan.nodes[at].next
        if at == end:
            return


cdef inline index_t least_detour(Routes plan, index_t at, index_t end, Scan* scan) noexcept nogil:
    cdef const Node* nodes = &plan.nodes[0]
    cdef cost_t here, least = INT64_MAX
    cdef index_t after = at
    while True:
        here = shorter_detour(plan.problem, &nodes[at], scan)
        after = at if here < least else after
        least = min(here, least)
        at = nodes[at].next
        if at == end:
            return after


cdef inline void try_gap(Routes plan, index_t after, Scan* scan, bint pays) noexcept nogil:
    """In the mode with the shorter detour. The other may do if a detour `pays`, or be on time."""
    cdef const Node* gap = &plan.nodes[after]
    if not is_on(plan, gap.route, scan.days):
        return
    cdef const Route* route = route_at(plan, after)
    cdef Segment grown, piece = service_after(plan, scan.task, after)
    cdef double score, before = price_of(plan, scan.rates, route)
    cdef index_t _, mask, start, end, side = 0
    cdef Timing timing
    if has_homes(plan.problem) and scan.home != NONE and gap.route != scan.home:
        before -= scan.away
    if scan.has_second:
        side = detour(plan.problem, gap, scan, 1) < detour(plan.problem, gap, scan, 0)
    for _ in range(1 + ((pays or has(plan.problem, LATENESS)) and scan.has_second)):
        start, end = scan.starts[side], table_at(plan, after) + scan.ends[side]
        grown = spliced(plan, after, piece, start, end)
        if has(plan.problem, LATENESS):
            timing = timing_of(plan.problem, scan.task, scan.mode + side)
            grown = timed_with(plan, grown, after, timing, start, end)
        score = price(scan.rates, grown, vehicle_of(plan, route)) - before
        mask = -(score < scan.best.score)  # no branch, which would be mispredicted
        scan.best.after ^= mask & (scan.best.after ^ after)
        scan.best.mode ^= mask & (scan.best.mode ^ (scan.mode + side))
        scan.best.score = min(score, scan.best.score)
        side ^= 1


cdef inline cost_t shorter_detour(Problem problem, const Node* gap, Scan* scan) noexcept nogil:
    cdef cost_t first = detour(problem, gap, scan, 0)
    return min(first, detour(problem, gap, scan, 1)) if scan.has_second else first


cdef inline cost_t detour(Problem problem, const Node* gap, Scan* scan, int side) noexcept nogil:
    cdef cost_t approach = distance(problem, gap.end, scan.starts[side])
    cdef index_t row = table_of(problem, gap.end) + scan.ends[side]
    return approach + distance(problem, row, gap.next_start) - gap.link
