# When and where a vehicle stops at a facility, for the order that its tasks have. It is a Split of
# one route into trips, in linear time (Vidal 2016), with a penalty for overload.
from libc.math cimport INFINITY
from libc.string cimport memcpy

from ..common.features cimport FURTHER_OVERLOAD, LATENESS, SITE_DEPENDENCE
from ..common.problem cimport Facility, Hours, VehicleType, duration, has, may_stop
from ..common.rng cimport below, rng_t
from ..common.typedefs cimport NONE, cost_t, endless, index_t, load_t
from ..pricing.price cimport Penalties, load_penalty, price
from ..pricing.schedule cimport WHOLE, Schedule, linked, prepended, soonest_end, timed
from ..pricing.segment cimport (
    Segment, add_further, drive, further_count, further_overload, join, nothing, overload, without
)
from .edits cimport cut, drop_stop, edit_node, enter, put_back, weigh_trips
from .modes cimport arriving, leaving
from .routes cimport (
    Node, Route, Routes, any_task, depot_of, facility_at, head_of, is_left_out, is_overloaded,
    is_task, next_head, price_of, route_at, size_of, table_at, vehicle_of
)
from .timetable cimport retime, since, timing_at, until


cdef struct Opening:
    # A place before a task, where a trip may start.
    index_t task
    index_t facility  # the best one to stop at
    index_t previous  # where the best trip that ends here starts
    index_t queued  # this column of the array is a queue of openings
    load_t load  # of the tasks before it
    cost_t detour
    double value  # the least sum of detours and penalties, up to and with a stop here


cdef inline void place_stops(
    Routes plan, const Penalties* rates, index_t number, Opening* openings
) noexcept nogil:
    """No stop is made for the sake of a longer route, so stops are never padding."""
    cdef Route* route = &plan.routes[number]
    cdef const VehicleType* vehicle = vehicle_of(plan, route)
    cdef index_t start, depot = depot_of(plan, number), at = size_of(plan, number)
    if has(plan.problem, SITE_DEPENDENCE) and not vehicle.has_facility:
        return
    if next_head(plan, depot) == depot:
        if not (is_overloaded(plan, number) or route.summary.illegal):
            return
    cdef index_t fewer = drop_stops(plan, number, True)
    retime(plan, route)
    cdef Segment best = without(route.summary, read_openings(plan, rates, number, openings))
    choose_openings(plan, rates, openings, at, vehicle)
    cdef bint is_same = True
    while at:
        start = openings[at].previous
        best = join(best, drive(plan.problem, openings[start].detour))
        best = join(best, overloads(plan, openings, start, at, vehicle))
        is_same &= has(plan.problem, LATENESS) and (not start or is_made(plan, &openings[start]))
        at, fewer = start, fewer - (start > 0)
    if has(plan.problem, LATENESS):
        if not route.summary.tasks or (is_same and not fewer):
            return
        best = timed_by(plan, best, number, openings)
    cdef Penalties judged = rates[0]
    judged.under = 0
    cdef double gain = price_of(plan, &judged, route) - price(&judged, best, vehicle)
    if gain > 0 or (gain == 0 and fewer > 0):
        drop_stops(plan, number, False)
        at = openings[size_of(plan, number)].previous
        while at:
            add_stop(plan, openings[at].task, openings[at].facility)
            at = openings[at].previous
        weigh_trips(plan, number)


cdef inline Segment read_openings(
    Routes plan, const Penalties* rates, index_t route, Opening* here
) noexcept nogil:
    """Returns what the present stops bring: their detours, and the trips' overload."""
    cdef const Node* nodes = &plan.nodes[0]
    cdef index_t at, following, task = nodes[depot_of(plan, route)].next
    cdef cost_t direct, added = 0
    here.task, here.load, here.detour = task, 0, 0
    for at in range(size_of(plan, route)):
        here[1].load, here[1].detour, here[1].value = here.load + plan.problem.demand[task], 0, 0
        if has(plan.problem, FURTHER_OVERLOAD):
            sum_further_loads(plan, at, task)
        here, following, direct = here + 1, nodes[task].next, nodes[task].link
        if following == depot_of(plan, route):
            break
        if not is_task(plan, following):
            added += direct + nodes[following].link
            following = nodes[following].next
            direct = leaving(plan, task, nodes[following].start)
            direct = min(direct, arriving(plan, nodes[task].end, following))
            added -= direct
        choose_facility(plan, rates, here, task, following)
        here.task, here.detour, task = following, here.detour - direct, following
    cdef Segment stops = drive(plan.problem, added)
    stops.overload = plan.routes[route].summary.overload
    stops.further_overload = plan.routes[route].summary.further_overload
    return stops


cdef inline void sum_further_loads(Routes plan, index_t at, index_t task) noexcept nogil:
    cdef load_t* sums = &plan.further_sums[at + 1, 0]
    memcpy(sums, &plan.further_sums[at, 0], further_count(plan.problem) * sizeof(load_t))
    add_further(plan.problem, sums, 1, task)


cdef inline void choose_facility(
    Routes plan, const Penalties* rates, Opening* here, index_t task, index_t following
) noexcept nogil:
    """Its `value` is for now the penalty for coming after hours, as the timetable stands."""
    cdef index_t number
    cdef cost_t cost, arrival
    cdef const Facility* own
    cdef double penalty, least = INFINITY
    for number in range(plan.problem.facility_count):
        if not may_stop(plan.problem, route_at(plan, task).kind, number):
            continue
        own, penalty = &plan.problem.facilities[number], 0
        cost = leaving(plan, task, own.column)
        cost += arriving(plan, table_at(plan, task) + own.row, following)
        if has(plan.problem, LATENESS) and cost < least and closes(own):
            arrival = soonest_end(until(plan, task).plain)
            arrival += duration(plan.problem, plan.nodes[task].end, own.column)
            penalty = rates.excess[LATENESS] * max(0, arrival - own.timing.latest)
        if cost + penalty < least:
            here.facility, here.detour, here.value, least = number, cost, penalty, cost + penalty


cdef inline bint closes(const Facility* facility) noexcept nogil:
    return facility.timing.latest < endless() >> 1


cdef inline void choose_openings(
    Routes plan, const Penalties* rates, Opening* openings, index_t size, const VehicleType* vehicle
) noexcept nogil:
    """The queue holds the openings within the capacity, best first. Of the rest one is kept."""
    cdef index_t at, best, own, first = 0, stop = 0, beyond = NONE
    cdef double penalty, least = 0
    openings[0].value = 0
    for at in range(1, size + 1):
        while stop > first and openings[openings[stop - 1].queued].value > openings[at - 1].value:
            stop -= 1
        openings[stop].queued, stop, best = at - 1, stop + 1, beyond
        if best != NONE:
            penalty = load_penalty(rates, overloads(plan, openings, best, at, vehicle))
            least = openings[best].value + penalty
        while first < stop:
            own = openings[first].queued
            penalty = load_penalty(rates, overloads(plan, openings, own, at, vehicle))
            if best == NONE or openings[own].value + penalty < least:
                best, least = own, openings[own].value + penalty
            if not penalty:
                break
            beyond, first = best, first + 1
        openings[at].previous = best
        openings[at].value += least + openings[at].detour


cdef inline Segment overloads(
    Routes plan, const Opening* openings, index_t first, index_t stop, const VehicleType* vehicle
) noexcept nogil:
    """Of the trip between two openings."""
    cdef Segment trip = nothing()
    trip.overload = overload(openings[stop].load - openings[first].load, vehicle)
    if has(plan.problem, FURTHER_OVERLOAD):
        trip.further_overload = further_overload(
            plan.problem, &plan.further_sums[stop, 0], -1, &plan.further_sums[first, 0], vehicle
        )
    return trip


cdef inline bint is_made(Routes plan, const Opening* place) noexcept nogil:
    cdef index_t stop = plan.nodes[place.task].previous
    return not is_task(plan, stop) and facility_at(plan, stop) == place.facility


cdef inline Segment timed_by(
    Routes plan, Segment summary, index_t route, const Opening* openings
) noexcept nogil:
    """With the stops that were chosen, which are linked from the last one back."""
    cdef const Hours* hours = &vehicle_of(plan, &plan.routes[route]).hours
    cdef index_t at, task, depot = depot_of(plan, route), column = plan.nodes[depot].start
    cdef index_t start = openings[size_of(plan, route)].previous
    cdef Schedule rest = since(plan, depot)[0]
    cdef const Facility* own
    cdef cost_t time
    for at in range(size_of(plan, route) - 1, -1, -1):
        task = openings[at].task
        time = duration(plan.problem, plan.nodes[task].end, column)
        rest = prepended(plan.problem, hours, timing_at(plan, task), time, &rest)
        column = plan.nodes[task].start
        if at and at == start:
            own, start = &plan.problem.facilities[openings[at].facility], openings[at].previous
            time = duration(plan.problem, table_at(plan, task) + own.row, column)
            rest, column = prepended(plan.problem, hours, own.timing, time, &rest), own.column
    time = duration(plan.problem, plan.nodes[depot].end, column)
    rest = linked(plan.problem, hours, until(plan, depot), time, &rest, WHOLE)
    return timed(plan.problem, hours, summary, &rest)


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


cdef inline void add_stop(Routes plan, index_t task, index_t facility) noexcept nogil:
    """Before the task. `weigh_trips` must follow."""
    cdef index_t first = depot_of(plan, plan.routes.shape[0]), stop = first + task
    while plan.nodes[stop].route != NONE:
        stop = stop + 1 if stop + 1 < plan.nodes.shape[0] else first
    cdef Facility own = plan.problem.facilities[facility]
    edit_node(plan, stop)
    enter(plan, stop, own.column, own.row, plan.nodes[task].previous, nothing())


cdef inline bint move_trip(Routes plan, rng_t* rng) noexcept nogil:
    """Exchange two trips, or put one before or after the other. `place_stops` must follow."""
    cdef index_t head = any_task(plan, rng)
    cdef index_t other = any_task(plan, rng)
    cdef index_t kind = below(rng, 3), count
    if is_left_out(plan, head) or is_left_out(plan, other):
        return False
    head, other = head_of(plan, head), head_of(plan, other)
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
