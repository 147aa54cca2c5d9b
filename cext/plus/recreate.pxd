# Puts loose tasks back one by one, each where it is best, but for an occasional blink.
from ..common.neighbours cimport Neighbours
from ..common.problem cimport distance, start_of
from ..common.rng cimport below, draw, rng_t, uniform
from ..common.typedefs cimport DEPOT, NONE, cost_t, endless, index_t
from ..pricing.price cimport Penalties, detour_reward
from .edits cimport change, insert
from .fleet cimport route_to_refill
from .insertion cimport Gap, best_gap
from .routes cimport Route, Routes, depot_of, price_of, route_at

cdef enum:
    MOST_SORTED = 64
    BLINK_ONE_IN = 100


cdef inline bint recreate(
    Routes plan, Neighbours near, const Penalties* rates, double allowed, rng_t* rng
) noexcept nogil:
    """False as soon as the plan's price is sure to rise by more than `allowed`."""
    # While falling short costs at most 1 a unit, no insertion lowers a price: that gives a bound.
    cdef Penalties floor = rates[0]
    floor.under = min(detour_reward(rates), 1.0)
    cdef double bound = change(plan, &floor, rates)
    # Ruined routes are short only for now, so just the last tasks may be placed to lengthen one.
    cdef Penalties guide = rates[0]
    guide.under += floor.under * (0.5 + 0.5 * uniform(rng)) - detour_reward(rates)
    cdef index_t task, last_few = 1 + below(rng, 2)
    cdef const Route* route
    cdef const Penalties* counted
    cdef Gap gap
    order_loose(plan, rng)
    while plan.loose_count:
        if bound > allowed:
            return False
        plan.loose_count -= 1
        plan.effort += 1
        task = plan.loose[plan.loose_count]
        if plan.loose_count < last_few:
            guide = rates[0]
        gap = choose_gap(plan, near, &guide, task, rng)
        route = route_at(plan, gap.after)
        counted = <const Penalties*>&floor if route.touched else rates
        bound -= price_of(plan, counted, route)
        insert(plan, task, gap.mode, gap.after)
        bound += price_of(plan, &floor, route)
    return change(plan, rates, rates) <= allowed


cdef inline Gap choose_gap(
    Routes plan, Neighbours near, const Penalties* rates, index_t task, rng_t* rng
) noexcept nogil:
    """A blink matters only at the best gap, so the scan itself draws no random numbers."""
    cdef index_t empty = route_to_refill(plan)
    if empty != NONE:
        return Gap(0, depot_of(plan, empty), below(rng, 2))
    cdef Gap gap = best_gap(plan, near, rates, task)
    cdef index_t blinked = gap.after
    if below(rng, BLINK_ONE_IN) == 0:
        plan.nodes[blinked].link -= endless()
        gap = best_gap(plan, near, rates, task)
        plan.nodes[blinked].link += endless()
    return gap


cdef inline void order_loose(Routes plan, rng_t* rng) noexcept nogil:
    """SISR's orders, at its odds of 4:4:2:1: at random, or heaviest, farthest or nearest first."""
    cdef cost_t[MOST_SORTED] keys
    cdef index_t* loose = &plan.loose[0]
    cdef index_t number, slot, task, rule = below(rng, 11)
    cdef cost_t key
    for number in range(plan.loose_count - 1):
        draw(rng, loose, number, plan.loose_count)
    if rule < 4 or plan.loose_count > MOST_SORTED:
        return
    for number in range(plan.loose_count):
        task = loose[number]
        if rule < 8:
            key = plan.problem.demand[task]
        else:
            key = distance(plan.problem, DEPOT, start_of(plan.problem, task, 0))
            key *= 1 if rule < 10 else -1
        slot = number
        while slot and keys[slot - 1] > key:
            keys[slot], loose[slot] = keys[slot - 1], loose[slot - 1]
            slot -= 1
        keys[slot], loose[slot] = key, task
