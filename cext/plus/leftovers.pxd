# Makes sure that no task is left out that would pay, and says why the others are. An anneal tries
# only a few gaps for a task, but these try them all.
from libc.math cimport INFINITY

from ..common.features cimport (
    CHOICES, DAYS, EXCESSES, FURTHER_OVERLOAD, ILLEGAL, LATENESS, OVERLOAD, OVERTIME, TRIPS
)
from ..common.problem cimport ROUTES_AXIS, end_of, has, may_serve, start_of
from ..common.typedefs cimport ANY_DAY, MOST_ORIGINS, NONE, cost_t, days_t, index_t
from ..pricing.price cimport Penalties, excess, outlay
from .days cimport open_days
from .edits cimport change, commit, insert, undo
from .fleet cimport route_to_refill
from .insertion cimport Gap, Scan, begin_scan, scan_route, set_modes
from .locks cimport vacant_home
from .modes cimport arriving, choose_edited_modes, has_choice, leaving
from .optional cimport leave_out, sibling_count, take_back
from .routes cimport (
    Route, Routes, changes_now, day_of, depot_of, is_left_out, is_on, most_room, size_of, table_at,
    vehicle_of
)
from .stops cimport choose_edited_stops
from .timetable cimport retime_edited
from .trips cimport Opening

cdef enum:
    # model/plans/unserved.py has their words. Each is nearer to being served than the next.
    WOULD_PAY, TOO_DEAR, NO_TIME, NO_ROOM, NO_VEHICLE


cdef inline Penalties strict_rates() noexcept nogil:
    """Any excess outweighs any cost, and a lack of room outweighs a lack of time."""
    cdef Penalties rates
    cdef int kind
    rates.eagerness = 0
    rates.overlap = rates.under = rates.over = rates.low = rates.high = rates.balance_of = 0
    for kind in range(EXCESSES):
        rates.excess[kind] = 1e18 if kind in (OVERTIME, LATENESS) else 1e36
    rates.excess[ILLEGAL] = 1e54
    return rates


cdef inline void prune(Routes plan, const Penalties* rates, Opening* openings) noexcept nogil:
    """Leave out each task that costs more than its penalty where it is."""
    cdef index_t at, task
    for at in range(plan.task_count):
        task = plan.tasks[at]
        if sibling_count(plan, task) and not is_left_out(plan, task):
            leave_out(plan, task)
            choose_edited_stops(plan, rates, openings)
            choose_edited_modes(plan)
            if change(plan, rates, rates) < 0 and route_to_refill(plan) == NONE:
                commit(plan)
            else:
                undo(plan)


cdef inline bint serve_leftovers(Routes plan, Opening* openings) noexcept nogil:
    """Of a feasible plan: those that fit, for less than their penalty. True if there were any."""
    cdef index_t task
    cdef bint found = False
    for task in range(plan.size):
        if is_left_out(plan, task) and task >= plan.problem.sibling[task]:  # one for all
            found |= offer_place(plan, task, openings, True) == WOULD_PAY
    return found


cdef inline int offer_place(
    Routes plan, index_t task, Opening* openings, bint is_meant
) noexcept nogil:
    """Returns the reason. If it `is_meant`, that may be a wrong one, and a task that pays stays."""
    if not has(plan.problem, DAYS) or plan.problem.sibling[task] == task:
        return offer_days(plan, task, ANY_DAY, openings, is_meant)
    cdef int reason = NO_VEHICLE
    cdef index_t at = plan.problem.frequency[task].first
    while at < plan.problem.frequency[task].stop and reason != WOULD_PAY:
        reason = min(reason, offer_days(plan, task, plan.problem.patterns[at], openings, is_meant))
        at += 1
    return reason


cdef inline int offer_days(
    Routes plan, index_t task, days_t days, Opening* openings, bint is_meant
) noexcept nogil:
    cdef Penalties rates = strict_rates()
    cdef int reason = try_place(plan, &rates, task, days, openings, is_meant, NONE)
    cdef index_t route
    for route in range(plan.count if has(plan.problem, CHOICES) else 0):
        if reason == WOULD_PAY:
            break
        if most_room(plan, &plan.routes[route]) >= plan.problem.demand[task]:
            if is_on(plan, route, days):
                reason = min(reason, try_place(plan, &rates, task, days, openings, is_meant, route))
    if reason != WOULD_PAY and has(plan.problem, TRIPS):  # another stop may make room
        rates.excess[OVERLOAD] = rates.excess[FURTHER_OVERLOAD] = 0
        reason = min(reason, try_place(plan, &rates, task, days, openings, is_meant, NONE))
    return reason


cdef inline int try_place(
    Routes plan,
    const Penalties* guide,
    index_t task,
    days_t days,
    Opening* openings,
    bint is_meant,
    index_t route,
) noexcept nogil:
    """Anywhere on these days, or else in this route on its day."""
    cdef Penalties rates = strict_rates()
    cdef bint may_fall = has(plan.problem, TRIPS) or has(plan.problem, CHOICES)
    cdef double most = plan.problem.penalty[task] if is_meant and not may_fall else INFINITY
    cdef int reason = WOULD_PAY
    cdef Gap gap
    take_back(plan, task)
    while plan.loose_count and reason == WOULD_PAY:
        plan.loose_count -= 1
        task = plan.loose[plan.loose_count]
        if route == NONE or not is_on(plan, route, open_days(plan, task)):
            gap = best_of_all_gaps(plan, guide, task, days & open_days(plan, task), most)
        else:
            gap = best_gap_among_choices(plan, task, route)
        if gap.after == NONE:
            reason = NO_VEHICLE
            break
        insert(plan, task, gap.mode, gap.after)
        choose_edited_stops(plan, &rates, openings)
        choose_edited_modes(plan)
        retime_edited(plan)
        reason = obstacle(plan)
    if reason == WOULD_PAY and extra_cost(plan) >= 0:
        reason = TOO_DEAR
    if reason == WOULD_PAY and is_meant:
        commit(plan)
    else:
        undo(plan)
    return reason


cdef inline Gap best_of_all_gaps(
    Routes plan, const Penalties* rates, index_t task, days_t days, double most
) noexcept nogil:
    """In any route, and in a new one for any vehicle that is free. Empty routes do not count."""
    cdef Scan scan
    cdef index_t route, spare = plan.count, used = 0
    begin_scan(plan, &scan, rates, task, days, most)
    for route in range(plan.count):
        if size_of(plan, route) == 0:
            spare = route
            continue
        used += 1
        if may_serve(plan.problem, plan.routes[route].kind, task):
            scan_in_all_modes(plan, route, &scan)
    # Where the number of routes is an objective, a plan with one more is another plan.
    if used < plan.fleet and not plan.problem.axes >> ROUTES_AXIS & 1:
        plan.count = max(plan.count, spare + 1)
        scan_free_vehicles(plan, spare, &scan)
    return scan.best


cdef inline void scan_free_vehicles(Routes plan, index_t spare, Scan* scan) noexcept nogil:
    """An empty route stands for each in turn. It stays as the best of them, if one was best."""
    cdef index_t[MOST_ORIGINS] free
    cdef index_t day, kind, ending, home
    cdef index_t best_kind = 0, best_day = 0, best_home = NONE, best_ending = 0
    cdef double least
    for day in range(plan.problem.days):
        plan.reset_route(spare, 0, day, NONE, 0)
        if not (scan.days >> day & 1 and count_free(plan, day, free)):
            continue
        home = vacant_home(plan, day)
        for kind in range(plan.problem.type_count):
            if free[kind] > 0 and may_serve(plan.problem, kind, scan.task):
                for ending in range(plan.problem.endings.shape[1]):
                    plan.reset_route(spare, kind, day, home, ending)
                    least = scan.best.score
                    scan_in_all_modes(plan, spare, scan)
                    if scan.best.score < least:
                        best_kind, best_day, best_home, best_ending = kind, day, home, ending
    plan.reset_route(spare, best_kind, best_day, best_home, best_ending)


cdef inline bint count_free(Routes plan, index_t day, index_t* free) noexcept nogil:
    """By vehicle type. False if the day has all the routes that it may."""
    cdef index_t kind, route, left = plan.daily_fleet[day]
    for kind in range(plan.problem.type_count):
        free[kind] = plan.vehicles[day, kind]
    for route in range(plan.count):
        if size_of(plan, route) and day_of(plan, route) == day:
            free[plan.routes[route].kind] -= 1
            left -= 1
    return left > 0


cdef inline Gap best_gap_among_choices(Routes plan, index_t task, index_t route) noexcept nogil:
    """A scan takes the modes of the tasks beside a gap as they are, but others may suit better."""
    cdef const Route* own = &plan.routes[route]
    cdef cost_t slack = vehicle_of(plan, own).shift - own.summary.cost - plan.problem.cost[task]
    cdef Gap best = Gap(min(plan.problem.penalty[task], slack + 1), NONE, 0)
    cdef index_t mode, following, at = depot_of(plan, route)
    cdef cost_t detour
    while may_serve(plan.problem, plan.routes[route].kind, task):
        following = plan.nodes[at].next
        if has_choice(plan, at) or has_choice(plan, following):
            for mode in range(plan.problem.modes[task]):
                detour = leaving(plan, at, start_of(plan.problem, task, mode)) - plan.nodes[at].link
                detour += arriving(
                    plan, table_at(plan, at) + end_of(plan.problem, task, mode), following
                )
                if detour < best.score:
                    best = Gap(detour, at, mode)
        at = following
        if at == depot_of(plan, route):
            break
    return best


cdef inline void scan_in_all_modes(Routes plan, index_t route, Scan* scan) noexcept nogil:
    cdef index_t mode
    for mode in range(0, plan.problem.modes[scan.task], 2):
        set_modes(plan.problem, scan, mode)
        scan_route(plan, route, scan)


cdef inline int obstacle(Routes plan) noexcept nogil:
    """What is wrong with the edited routes, or WOULD_PAY."""
    cdef index_t number
    cdef int kind, reason = NO_ROOM if changes_now(plan) > plan.most_changes else WOULD_PAY
    cdef const Route* route
    for number in range(plan.old_route_count):
        route = &plan.routes[plan.old_routes[number].index]
        for kind in range(EXCESSES):
            if excess(route.summary, vehicle_of(plan, route), kind):
                reason = max(reason, NO_TIME if kind in (OVERTIME, LATENESS) else NO_ROOM)
    return reason


cdef inline cost_t extra_cost(Routes plan) noexcept nogil:
    """Since the last commit, and exact."""
    cdef index_t number
    cdef cost_t total = plan.forfeit - plan.old_forfeit
    cdef const Route* old
    cdef const Route* new
    for number in range(plan.old_route_count):
        old, new = &plan.old_routes[number].route, &plan.routes[plan.old_routes[number].index]
        total += outlay(new.summary, vehicle_of(plan, new))
        total -= outlay(old.summary, vehicle_of(plan, old))
    return total
