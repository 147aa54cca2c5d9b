# Where there is a clock, the cheapest stops may be late. These look at the others.
from libc.math cimport INFINITY

from ..common.features cimport LATENESS, TRIPS
from ..common.problem cimport Ending, Hours, duration, has, may_stop, open_ending
from ..common.rng cimport below, rng_t
from ..common.typedefs cimport cost_t, index_t
from ..pricing.price cimport Penalties, price
from ..pricing.schedule cimport WHOLE, Schedule, homecoming, linked, timed
from ..pricing.segment cimport Segment, drive, join, without
from .edits cimport drop_stop, relocate, weigh_trips
from .modes cimport leaving
from .routes cimport (
    Route, Routes, any_task, depot_of, ending_of, head_of, is_left_out, is_task, next_head,
    size_of, vehicle_of
)
from .timetable cimport hours_at, until
from .trips cimport Opening, add_stop, drop_stops, place_stops

cdef enum:
    TASKS_A_PLACING = 48


cdef inline void choose_stops(
    Routes plan, const Penalties* rates, index_t route, Opening* openings
) noexcept nogil:
    place_stops(plan, rates, route, openings)
    choose_ending(plan, rates, route)


cdef inline void choose_edited_stops(
    Routes plan, const Penalties* rates, Opening* openings
) noexcept nogil:
    cdef index_t number
    for number in range(plan.old_route_count if has(plan.problem, TRIPS) else 0):
        choose_stops(plan, rates, plan.old_routes[number].index, openings)


cdef inline void review_edited_stops(
    Routes plan, const Penalties* rates, Opening* openings, rng_t* rng
) noexcept nogil:
    """The longer a route, the less often a step changes its best stops, and the more they take."""
    cdef index_t number, route
    for number in range(plan.old_route_count):
        route = plan.old_routes[number].index
        if below(rng, 1 + size_of(plan, route)) < TASKS_A_PLACING:
            place_stops(plan, rates, route, openings)
        else:
            drop_stops(plan, route, True)
        choose_ending(plan, rates, route)


cdef inline void choose_ending(Routes plan, const Penalties* rates, index_t number) noexcept nogil:
    """The best tip to empty at last. None is chosen for the sake of a longer route."""
    cdef const Route* route = &plan.routes[number]
    cdef index_t count = plan.problem.endings.shape[1] if has(plan.problem, LATENESS) else 1
    if count == 1 or not route.summary.tasks:
        return
    cdef index_t tip, best = 0, last = plan.nodes[depot_of(plan, number)].previous
    cdef Penalties judged = rates[0]
    cdef double own, least = INFINITY
    judged.under = 0
    for tip in range(count):
        if not may_stop(plan.problem, route.kind, tip):
            continue
        own = price(&judged, ended(plan, route, last, tip), vehicle_of(plan, route))
        if own < least or (own == least and tip == ending_of(plan, number)):
            best, least = tip, own
    set_ending(plan, number, best)


cdef inline Segment ended(
    Routes plan, const Route* route, index_t last, index_t tip
) noexcept nogil:
    cdef const Hours* hours = hours_at(plan, last)
    cdef Ending ending = plan.problem.endings[route.kind, tip]
    cdef Segment summary = without(route.summary, drive(plan.problem, plan.nodes[last].link))
    cdef Schedule whole = homecoming(plan.problem, hours, ending)
    cdef cost_t time = duration(plan.problem, plan.nodes[last].end, ending.column)
    whole = linked(plan.problem, hours, until(plan, last), time, &whole, WHOLE)
    summary = join(summary, drive(plan.problem, leaving(plan, last, ending.column)))
    return timed(plan.problem, hours, summary, &whole)


cdef inline void set_ending(Routes plan, index_t route, index_t tip) noexcept nogil:
    cdef index_t depot = depot_of(plan, route), kind = plan.routes[route].kind
    cdef index_t column = plan.problem.endings[kind, open_ending(plan.problem, kind, tip)].column
    if column != plan.nodes[depot].start:
        relocate(plan, depot, column, plan.nodes[depot].end)


cdef inline bint move_stop(Routes plan, rng_t* rng) noexcept nogil:
    """Stop before a random task, mostly in place of a stop beside its trip. `place_stops` follows.

    A spare route also gets another tip to end at, since its first task is priced with that.
    """
    cdef index_t task = any_task(plan, rng), route = plan.nodes[task].route
    if is_left_out(plan, task):
        return False
    cdef index_t facility, stop = head_of(plan, task), spare = below(rng, plan.count)
    if not plan.routes[spare].summary.tasks:
        set_ending(plan, spare, below(rng, plan.problem.endings.shape[1]))
        return True
    stop = next_head(plan, stop) if below(rng, 2) else stop
    if stop != depot_of(plan, route) and below(rng, 4):
        drop_stop(plan, stop)
    if is_task(plan, plan.nodes[task].previous):
        facility = below(rng, plan.problem.facility_count)
        if may_stop(plan.problem, plan.routes[route].kind, facility):
            add_stop(plan, task, facility)
    weigh_trips(plan, route)
    return True
