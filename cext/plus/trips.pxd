# When and where a vehicle stops at a facility, for the order that its tasks have. It is a Split of
# one route into trips, in linear time (Vidal 2016), with a penalty for overload.
from libc.stdint cimport INT64_MAX

from ..common.features cimport OVERLOAD
from ..common.problem cimport Facility, VehicleType
from ..common.rng cimport below, rng_t
from ..common.typedefs cimport NONE, cost_t, index_t, load_t
from ..pricing.price cimport Penalties, price
from ..pricing.segment cimport Segment, drive, join, nothing, overload, without
from .edits cimport cut, drop_stop, edit_node, enter, put_back, weigh_trips
from .modes cimport arriving, leaving
from .routes cimport (
    Node, Route, Routes, any_task, depot_of, head_of, is_task, next_head, price_of, size_of,
    vehicle_of
)


cdef struct Opening:
    # A place before a task, where a trip may start.
    index_t task
    index_t facility  # the one with the least detour
    index_t previous  # where the best trip that ends here starts
    index_t queued  # this column of the array is a queue of openings
    load_t load  # of the tasks before it
    cost_t detour
    double value  # the least sum of detours and load penalties, up to and with a stop here


cdef inline void place_stops(
    Routes plan, const Penalties* rates, index_t number, Opening* openings
) noexcept nogil:
    """No stop is made for the sake of a longer route, so stops are never padding."""
    cdef const Route* route = &plan.routes[number]
    cdef const VehicleType* vehicle = vehicle_of(plan, route)
    cdef index_t depot = depot_of(plan, number), at = size_of(plan, number)
    if next_head(plan, depot) == depot and not route.summary.overload:
        return
    cdef index_t fewer = drop_stops(plan, number, True)
    cdef Segment stop, best = without(route.summary, read_openings(plan, number, openings))
    choose_openings(openings, at, vehicle, rates.excess[OVERLOAD])
    while at:
        stop = drive(plan.problem, openings[openings[at].previous].detour)
        stop.overload = overload(openings[at].load - openings[openings[at].previous].load, vehicle)
        best, at = join(best, stop), openings[at].previous
        fewer -= at > 0
    cdef Penalties judged = rates[0]
    judged.under = 0
    cdef double gain = price_of(plan, &judged, route) - price(&judged, best, vehicle)
    if gain > 0 or (gain == 0 and fewer > 0):
        drop_stops(plan, number, False)
        at = openings[size_of(plan, number)].previous
        while at:
            add_stop(plan, &openings[at])
            at = openings[at].previous
        weigh_trips(plan, number)


cdef inline Segment read_openings(Routes plan, index_t route, Opening* here) noexcept nogil:
    """Returns what the present stops bring: their detours, and the trips' overload."""
    cdef const Node* nodes = &plan.nodes[0]
    cdef index_t task = nodes[depot_of(plan, route)].next, following, _
    cdef cost_t direct, added = 0
    here.task, here.load, here.detour = task, 0, 0
    for _ in range(size_of(plan, route)):
        here[1].load, here[1].detour = here.load + plan.problem.demand[task], 0
        here, following, direct = here + 1, nodes[task].next, nodes[task].link
        if following == depot_of(plan, route):
            break
        if not is_task(plan, following):
            added += direct + nodes[following].link
            following = nodes[following].next
            direct = leaving(plan, task, nodes[following].start)
            direct = min(direct, arriving(plan, nodes[task].end, following))
            added -= direct
        choose_facility(plan, here, task, following)
        here.task, here.detour, task = following, here.detour - direct, following
    cdef Segment stops = drive(plan.problem, added)
    stops.overload = plan.routes[route].summary.overload
    return stops


cdef inline void choose_facility(
    Routes plan, Opening* here, index_t task, index_t following
) noexcept nogil:
    cdef index_t number
    cdef cost_t cost
    cdef Facility own
    here.detour = INT64_MAX
    for number in range(plan.problem.facility_count):
        own = plan.problem.facilities[number]
        cost = leaving(plan, task, own.column) + arriving(plan, own.row, following)
        if cost < here.detour:
            here.facility, here.detour = number, cost


cdef inline void choose_openings(
    Opening* openings, index_t size, const VehicleType* vehicle, double rate
) noexcept nogil:
    """The queue holds the openings within the capacity, best first. Of the rest one is enough."""
    cdef index_t at, best, own, first = 0, stop = 0, beyond = NONE
    cdef load_t excess
    cdef double least = 0
    openings[0].value = 0
    for at in range(1, size + 1):
        while stop > first and openings[openings[stop - 1].queued].value > openings[at - 1].value:
            stop -= 1
        openings[stop].queued, stop, best = at - 1, stop + 1, beyond
        if best != NONE:
            excess = overload(openings[at].load - openings[best].load, vehicle)
            least = openings[best].value + rate * excess
        while first < stop:
            own = openings[first].queued
            excess = overload(openings[at].load - openings[own].load, vehicle)
            if best == NONE or openings[own].value + rate * excess < least:
                best, least = own, openings[own].value + rate * excess
            if not excess:
                break
            beyond, first = best, first + 1
        openings[at].previous, openings[at].value = best, least + openings[at].detour


cdef inline index_t drop_stops(Routes plan, index_t route, bint idle_only) noexcept nogil:
    """An idle one lacks a task on either side. Returns how many stops are left."""
    cdef index_t left = 0, dropped = 0, depot = depot_of(plan, route), stop = next_head(plan, depot)
    cdef const Node* node
    while stop != depot:
        node = &plan.nodes[stop]
        if idle_only and is_task(plan, node.previous) and is_task(plan, node.next):
            left += 1
        else:
            drop_stop(plan, stop)
            dropped += 1
        stop = next_head(plan, stop)
    if idle_only and dropped:
        weigh_trips(plan, route)
    return left


cdef inline void add_stop(Routes plan, const Opening* place) noexcept nogil:
    cdef index_t first = depot_of(plan, plan.routes.shape[0]), stop = first + place.task
    while plan.nodes[stop].route != NONE:
        stop = stop + 1 if stop + 1 < plan.nodes.shape[0] else first
    cdef Facility own = plan.problem.facilities[place.facility]
    edit_node(plan, stop)
    enter(plan, stop, own.column, own.row, plan.nodes[place.task].previous, nothing())


cdef inline bint move_trip(Routes plan, rng_t* rng) noexcept nogil:
    """Exchange two trips, or put one before or after the other. `place_stops` must follow."""
    cdef index_t head = head_of(plan, any_task(plan, rng))
    cdef index_t other = head_of(plan, any_task(plan, rng))
    cdef index_t kind = below(rng, 3), count
    if head == other:
        return False
    count = cut(plan, head, plan.size)
    if kind == 0:
        put_back(plan, count, cut(plan, other, plan.size), head, False)
    elif kind == 1:
        other = plan.nodes[next_head(plan, other)].previous
    put_back(plan, 0, count, other, below(rng, 4) == 0)
    plan.effort += plan.loose_count >> 2
    plan.loose_count = 0
    return True
