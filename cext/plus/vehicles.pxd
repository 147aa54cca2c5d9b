# Gives a ruined route a vehicle of another type: a spare one, or that of a route on the same day.
from libc.stdint cimport INT64_MAX

from ..common.features cimport SITE_DEPENDENCE
from ..common.problem cimport VehicleType, distance, has, may_serve, may_stop, open_ending, table_of
from ..common.rng cimport below, rng_t
from ..common.typedefs cimport cost_t, index_t
from .edits cimport cut, drop_stop, edit_route, legalise, put_back, relocate, weigh_trips
from .routes cimport (
    Node, Routes, day_of, depot_of, ending_of, facility_at, is_overloaded, is_task, size_of,
    table_at, vehicle_of
)

cdef enum:
    MOST_SHED = 12  # tasks that a vehicle leaves for others, for want of room or of leave


cdef inline void change_vehicle(Routes plan, index_t route, rng_t* rng) noexcept nogil:
    cdef index_t number, other, taken = 0, day = day_of(plan, route)
    cdef index_t kinds = plan.problem.type_count, own = plan.routes[route].kind
    if kinds == 1:
        return
    cdef index_t kind = (own + 1 + below(rng, kinds - 1)) % kinds
    for number in range(plan.count):
        plan.shortlist[taken] = number
        taken += plan.routes[number].kind == kind and day_of(plan, number) == day
    if not plan.vehicles[day, kind] or not could_take(plan, route, kind):
        return
    if taken == plan.vehicles[day, kind] or (taken and below(rng, 2)):
        other = plan.shortlist[below(rng, taken)]
        if not could_take(plan, other, own):
            return
        refit(plan, other, own, rng)
    refit(plan, route, kind, rng)


cdef inline bint could_take(Routes plan, index_t route, index_t kind) noexcept nogil:
    """Whether the vehicle type may serve all but a few of the route's tasks."""
    cdef index_t barred = 0, depot = depot_of(plan, route), node = plan.nodes[depot].next
    while has(plan.problem, SITE_DEPENDENCE) and node != depot and barred <= MOST_SHED:
        barred += is_task(plan, node) and not may_serve(plan.problem, kind, node)
        node = plan.nodes[node].next
    return barred <= MOST_SHED


cdef inline void refit(Routes plan, index_t route, index_t kind, rng_t* rng) noexcept nogil:
    cdef const VehicleType* old = vehicle_of(plan, &plan.routes[route])
    cdef const VehicleType* new = &plan.problem.types[kind]
    cdef index_t ending = open_ending(plan.problem, kind, ending_of(plan, route))
    if has(plan.problem, SITE_DEPENDENCE):
        clear_for(plan, route, kind)
    edit_route(plan, route).kind = kind
    relocate(plan, depot_of(plan, route), plan.problem.endings[kind, ending].column, new.start)
    weigh_trips(plan, route)
    if plan.problem.facility_count:  # then its stops see to the rest
        return
    if new.start != old.start or new.end != old.end:
        rotate(plan, route)
    if is_overloaded(plan, route):
        shed(plan, route, rng)


cdef inline void clear_for(Routes plan, index_t route, index_t kind) noexcept nogil:
    """It loses what the vehicle type may not do, and the rest moves to that type's distances."""
    cdef index_t node, depot = depot_of(plan, route), following = plan.nodes[depot].next
    cdef index_t shift = table_of(plan.problem, plan.problem.types[kind].start)
    shift -= table_at(plan, depot)
    plan.effort += size_of(plan, route) >> 2
    while following != depot:
        node, following = following, plan.nodes[following].next
        if is_task(plan, node) and not may_serve(plan.problem, kind, node):
            cut(plan, plan.nodes[node].previous, 1)
        elif is_task(plan, node) and not may_serve(plan.problem, plan.routes[route].kind, node):
            legalise(plan, node)
    following = plan.nodes[depot].next
    while following != depot:
        node, following = following, plan.nodes[following].next
        if not (is_task(plan, node) or may_stop(plan.problem, kind, facility_at(plan, node))):
            drop_stop(plan, node)
        elif shift:
            relocate(plan, node, plan.nodes[node].start, plan.nodes[node].end + shift)


cdef inline void rotate(Routes plan, index_t route) noexcept nogil:
    """Take its tasks as a ring, and open that where the new depot fits best."""
    cdef index_t steps, best = 0, depot = depot_of(plan, route), kept = plan.loose_count
    cdef const Node* home = &plan.nodes[depot]
    cdef const Node* node = &plan.nodes[home.previous]
    cdef cost_t added, least = INT64_MAX
    cdef index_t following = home.next, last = home.previous
    for steps in range(size_of(plan, route)):
        added = distance(plan.problem, node.end, home.start)
        added += distance(plan.problem, home.end, plan.nodes[following].start)
        added -= distance(plan.problem, node.end, plan.nodes[following].start)
        if added < least:
            best, least = steps, added
        node = &plan.nodes[following]
        following = node.next
    if best:
        put_back(plan, kept, cut(plan, depot, best), last, False)
        plan.loose_count = kept


cdef inline void shed(Routes plan, index_t route, rng_t* rng) noexcept nogil:
    """Cut out a string that makes the rest fit."""
    cdef index_t _, after = depot_of(plan, route)
    for _ in range(below(rng, size_of(plan, route))):
        after = plan.nodes[after].next
    for _ in range(MOST_SHED):
        if not is_overloaded(plan, route):
            return
        if not is_task(plan, plan.nodes[after].next):
            after = depot_of(plan, route)
        cut(plan, after, 1)
