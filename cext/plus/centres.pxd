# Where the next move falls.
from ..common.neighbours cimport Neighbours
from ..common.problem cimport COST
from ..common.rng cimport below, rng_t
from ..common.typedefs cimport NONE, index_t
from .penalties cimport Penalties
from .routes cimport MANY_ROUTES, Routes, any_task, is_large, is_task, somewhere_in
from .totals cimport Route, workload

cdef enum:
    BEYOND_THE_CACHE = 2000  # tasks
    STEPS_IN_A_PLACE = 30  # on average
    TASKS_IN_A_PLACE = 24
    OVERLOAD_ONE_IN = 8
    REDRAWS = 5


cdef inline index_t pick_centre(
    Routes plan, Neighbours near, const Penalties* rates, rng_t* rng
) noexcept nogil:
    """In a large plan, the few routes that pay a penalty would seldom be hit by chance."""
    cdef index_t number, task, _
    cdef bint seeks = plan.count > MANY_ROUTES and (rates.over or rates.late) and below(rng, 2)
    if seeks or (plan.overload and is_large(plan) and below(rng, OVERLOAD_ONE_IN) == 0):
        for _ in range(MANY_ROUTES):
            number = below(rng, plan.count)
            if is_astray(plan, rates, &plan.routes[number]):
                task = somewhere_in(plan, number, rng)
                return task if is_task(plan, task) else plan.nodes[task].next
    # Steps in one place find its distances in the cache.
    if plan.size > BEYOND_THE_CACHE and near.nearest.shape[1] and below(rng, STEPS_IN_A_PLACE):
        task = near.nearest[plan.focus, below(rng, min(near.nearest.shape[1], TASKS_IN_A_PLACE))]
        if plan.nodes[task].route != NONE:
            return task
    plan.focus = task_that_counts(plan, rates, rng)
    return plan.focus


cdef inline index_t task_that_counts(
    Routes plan, const Penalties* rates, rng_t* rng
) noexcept nogil:
    """Where falling short costs nearly 1 a unit, shortening a short route gains next to nothing.

    So of a few random tasks, it is one whose route is above the window, or else not below it.
    """
    cdef index_t _, other, task = any_task(plan, rng)
    for _ in range(REDRAWS if 0.8 <= rates.under < 1 and rates.balance_of == COST else 0):
        other = any_task(plan, rng)
        if standing(plan, rates, other) > standing(plan, rates, task):
            task = other
    return task


cdef inline int standing(Routes plan, const Penalties* rates, index_t task) noexcept nogil:
    cdef double cost = plan.routes[plan.nodes[task].route].cost
    return (cost >= rates.low) + (cost > rates.high)


cdef inline bint is_astray(Routes plan, const Penalties* rates, const Route* route) noexcept nogil:
    cdef double work = workload(route, rates.balance_of)
    if rates.over and not rates.low <= work <= rates.high:
        return route.size > 0
    return route.room < 0 or route.cost > plan.problem.types[route.kind].shift
