# Where the next move falls.
from ..common.features cimport LATENESS
from ..common.neighbours cimport Neighbours
from ..common.problem cimport has
from ..common.rng cimport below, rng_t
from ..common.typedefs cimport NONE, cost_t, index_t
from ..pricing.price cimport Penalties, detour_reward, removable
from .routes cimport (
    MANY_ROUTES, Route, Routes, any_task, depot_of, head_of, is_feasible, is_large, is_left_out,
    is_task, route_at, somewhere_in, vehicle_of, work_of
)
from .timetable cimport until

cdef enum:
    BEYOND_THE_CACHE = 2000  # tasks
    STEPS_IN_A_PLACE = 30  # on average
    TASKS_IN_A_PLACE = 24
    EXCESS_ONE_IN = 8
    REDRAWS = 5
    BORDER_DRAWS = 16  # at most


cdef inline index_t pick_centre(
    Routes plan, Neighbours near, const Penalties* rates, rng_t* rng
) noexcept nogil:
    """In a large plan, the few routes that pay a penalty would seldom be hit by chance."""
    cdef index_t number, task, _
    cdef const Route* route
    cdef bint seeks = plan.count > MANY_ROUTES and rates.over and below(rng, 2)
    if seeks or (not is_feasible(plan) and is_large(plan) and below(rng, EXCESS_ONE_IN) == 0):
        for _ in range(MANY_ROUTES):
            number = below(rng, plan.count)
            route = &plan.routes[number]
            if route.summary.tasks and removable(rates, route.summary, vehicle_of(plan, route)):
                task = where_late(plan, somewhere_in(plan, number, rng))
                return task if is_task(plan, task) else plan.nodes[task].next
    # Steps in one place find its distances in the cache.
    if plan.size > BEYOND_THE_CACHE and near.nearest.shape[1] and below(rng, STEPS_IN_A_PLACE):
        task = near.nearest[plan.focus, below(rng, min(near.nearest.shape[1], TASKS_IN_A_PLACE))]
        if plan.nodes[task].route != NONE or is_left_out(plan, task):
            return task
    plan.focus = near_pair(plan, near, rates, TASKS_IN_A_PLACE, rng)[0]
    return plan.focus


cdef inline (index_t, index_t) near_pair(
    Routes plan, Neighbours near, const Penalties* rates, index_t width, rng_t* rng
) noexcept nogil:
    """A task, and one of so many that are nearest to it. Pairs from two trips are favoured.

    Most of a long trip is far from any other, and soon has the best order that there is.
    """
    cdef index_t _, task, other
    width = min(width, near.nearest.shape[1])
    for _ in range(1 + below(rng, BORDER_DRAWS)):
        task = task_that_counts(plan, rates, rng)
        other = near.nearest[task, below(rng, width)] if width else task
        if is_left_out(plan, task):
            break
        if plan.nodes[other].route != NONE and head_of(plan, task) != head_of(plan, other):
            break
    return task, other


cdef inline index_t where_late(Routes plan, index_t node) noexcept nogil:
    """The first node of its route that is reached too late, or else itself."""
    cdef index_t depot = depot_of(plan, plan.nodes[node].route), at = plan.nodes[depot].next
    if has(plan.problem, LATENESS) and route_at(plan, node).summary.lateness:
        while at != depot:
            if until(plan, at).plain.warp:
                return at
            at = plan.nodes[at].next
    return node


cdef inline index_t task_that_counts(
    Routes plan, const Penalties* rates, rng_t* rng
) noexcept nogil:
    """Where falling short costs nearly 1 a unit, shortening a short route gains next to nothing.

    So of a few random tasks, it is one whose route is above the band, or else not below it.
    """
    cdef index_t _, other, task = any_task(plan, rng)
    for _ in range(REDRAWS if 0.8 <= detour_reward(rates) < 1 else 0):
        other = any_task(plan, rng)
        if standing(plan, rates, other) > standing(plan, rates, task):
            task = other
    return task


cdef inline int standing(Routes plan, const Penalties* rates, index_t task) noexcept nogil:
    if is_left_out(plan, task):
        return 1
    cdef cost_t work = work_of(plan, plan.nodes[task].route)
    return (work >= rates.low) + (work > rates.high)
