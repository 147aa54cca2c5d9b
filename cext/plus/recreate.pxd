# Puts loose tasks back one by one, each where it is best.
from libc.math cimport INFINITY

from ..common.features cimport DAYS, LATENESS, OPTIONAL, OVERLOAD, TRIPS
from ..common.neighbours cimport Neighbours
from ..common.problem cimport distance, has, start_of
from ..common.rng cimport below, draw, rng_t, uniform
from ..common.typedefs cimport NONE, cost_t, days_t, index_t
from ..pricing.price cimport Penalties, detour_reward, without_aims
from .days cimport open_days
from .edits cimport change, insert
from .fleet cimport route_to_refill
from .insertion cimport Gap, best_gap
from .locks cimport is_locked
from .optional cimport leave_out, sibling_count
from .patterns cimport days_to_try
from .routes cimport Route, Routes, depot_of, is_large, is_on, price_of, route_at
from .timetable cimport retime

cdef enum:
    MOST_SORTED = 64

cdef enum:
    HEAVIEST = 2  # the rules before it leave the order to chance
    FARTHEST
    NARROWEST


cdef inline double any_generosity(Routes plan, rng_t* rng) noexcept nogil:
    """Tasks that lie together may pay together, though none of them pays alone."""
    return 1 / uniform(rng) if has(plan.problem, OPTIONAL) and below(rng, 2) else 1


cdef inline bint recreate(
    Routes plan,
    Neighbours near,
    const Penalties* rates,
    double allowed,
    double generosity,
    rng_t* rng,
) noexcept nogil:
    """False as soon as the plan's price is sure to rise by more than `allowed`.

    False too if a task finds no route on its days. It is then the last of the loose ones.
    An optional task is left out if it would cost `generosity` times its penalty.
    """
    # While falling short costs at most 1 a unit, no insertion lowers a price: that gives a bound.
    cdef Penalties floor = rates[0]
    floor.under = min(detour_reward(rates), 1.0)
    cdef double bound = change(plan, &floor, rates)
    cdef Penalties last_guide = rates[0]
    if has(plan.problem, TRIPS) and not is_large(plan) and allowed < INFINITY:
        # Stops are placed afterwards. In a short route, one more or less changes much.
        allowed += <double>(plan.cost - plan.forfeit) / plan.count
        last_guide.excess[OVERLOAD] *= uniform(rng) * uniform(rng) if below(rng, 2) else 1
    # Ruined routes are short only for now, so just the last tasks may be placed to lengthen one.
    cdef Penalties guide = last_guide
    guide.under += floor.under - detour_reward(rates)
    cdef index_t task, empty, siblings, last_few = 1 + below(rng, 2)
    cdef Route* route
    cdef const Penalties* counted
    cdef double worth
    cdef Gap gap
    generosity *= 1 + rates.eagerness
    order_loose(plan, rng)
    while plan.loose_count:
        if bound > allowed:
            return False
        plan.loose_count -= 1
        plan.effort += 1
        task = plan.loose[plan.loose_count]
        if plan.loose_count < last_few:
            guide = last_guide
        empty = route_to_refill(plan)
        if empty == NONE or is_locked(plan, task) or not is_on(plan, empty, open_days(plan, task)):
            siblings = sibling_count(plan, task) if generosity < INFINITY else 0
            worth = generosity * plan.problem.penalty[task] / siblings if siblings else INFINITY
            gap = worthwhile_gap(plan, near, &guide, task, worth)
            if siblings and gap.after == NONE:
                leave_out(plan, task)
                bound = change(plan, &floor, rates)
                continue
            if has(plan.problem, DAYS) and gap.after == NONE:
                plan.loose_count += 1
                return False
        else:
            gap = Gap(0, depot_of(plan, empty), below(rng, 2))
        route = route_at(plan, gap.after)
        counted = <const Penalties*>&floor if route.touched else rates
        bound -= price_of(plan, counted, route)
        insert(plan, task, gap.mode, gap.after)
        retime(plan, route)
        bound += price_of(plan, &floor, route)
    return change(plan, rates, rates) <= allowed


cdef inline Gap worthwhile_gap(
    Routes plan, Neighbours near, const Penalties* rates, index_t task, double worth
) noexcept nogil:
    """No task is left out for the sake of the band, or of the overlap."""
    cdef days_t days = days_to_try(plan, near, rates, task)
    cdef Gap gap = best_gap(plan, near, rates, task, days, worth)
    if not has(plan.problem, OPTIONAL) or gap.after != NONE or not (rates.over or rates.overlap):
        return gap
    cdef Penalties plain = without_aims(rates)
    gap = best_gap(plan, near, &plain, task, days, worth)
    return gap if gap.after == NONE else best_gap(plan, near, rates, task, days, INFINITY)


cdef inline void order_loose(Routes plan, rng_t* rng) noexcept nogil:
    """At random, or else so that those are put back first that are hardest to place."""
    cdef cost_t[MOST_SORTED] keys
    cdef index_t* loose = &plan.loose[0]
    cdef index_t number, slot, task, depot = plan.problem.types[0].start
    cdef index_t rule = below(rng, NARROWEST + has(plan.problem, LATENESS))
    cdef cost_t key
    for number in range(plan.loose_count - 1):
        draw(rng, loose, number, plan.loose_count)
    if rule < HEAVIEST or plan.loose_count > MOST_SORTED:
        return
    for number in range(plan.loose_count):
        slot, task = number, loose[number]
        key = plan.problem.demand[task]
        if rule == FARTHEST:
            key = distance(plan.problem, depot, start_of(plan.problem, task, 0))
        elif rule == NARROWEST:
            key = plan.problem.timings[task, 0].earliest - plan.problem.timings[task, 0].latest
        while slot and keys[slot - 1] > key:
            keys[slot], loose[slot], slot = keys[slot - 1], loose[slot - 1], slot - 1
        keys[slot], loose[slot] = key, task
