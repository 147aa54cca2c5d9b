# Makes a whole plan of one that was just loaded: every task has a place, and every vehicle a task.
from libc.math cimport INFINITY

from ..common.features cimport ILLEGAL, OPTIONAL
from ..common.neighbours cimport Neighbours
from ..common.problem cimport has
from ..common.rng cimport below, rng_t
from ..common.typedefs cimport NONE, days_t, index_t
from ..pricing.price cimport Penalties
from .days cimport open_days
from .edits cimport commit, cut, insert, undo
from .fleet cimport idle_routes
from .locks cimport is_locked, vacant_home
from .optional cimport take_back
from .patterns cimport cut_siblings
from .recreate cimport recreate
from .routes cimport (
    Routes, any_task, depot_of, has_spare, is_left_out, is_on, routes_of, size_of
)

cdef enum:
    DRAWS_A_TASK = 32


cdef inline void place_loose(
    Routes plan, Neighbours near, const Penalties* rates, rng_t* rng
) noexcept nogil:
    cdef index_t task
    cdef double generosity = 1
    while True:
        while not recreate(plan, near, rates, INFINITY, generosity, rng):
            open_a_day(plan)
        commit(plan)
        if not (has(plan.problem, OPTIONAL) and generosity == 1 and idle_routes(plan)):
            return
        generosity = INFINITY
        for task in range(plan.size):
            if is_left_out(plan, task):
                take_back(plan, task)


cdef inline void open_a_day(Routes plan) noexcept nogil:
    """For the last loose task, which has found no route on its days."""
    cdef index_t day, task = plan.loose[plan.loose_count - 1]
    cdef days_t days = open_days(plan, task)
    for day in range(plan.problem.days if plan.count < plan.fleet else 0):
        if days >> day & 1 and not routes_of(plan, NONE, day) and has_spare(plan, NONE, day):
            plan.open_route(0, day, vacant_home(plan, day), 0)
            return
    plan.loose_count -= 1
    insert(plan, task, 0, depot_of(plan, 0))
    condemn(plan)


cdef inline void fill_empty_routes(
    Routes plan, Neighbours near, const Penalties* rates, rng_t* rng
) noexcept nogil:
    """Give each a random task. That may empty another, whose day has other tasks to draw on."""
    cdef index_t _, task, route, idle = idle_routes(plan)
    for _ in range(DRAWS_A_TASK * (plan.task_count + plan.count)):
        if not idle:
            return
        task, route = any_task(plan, rng), below(rng, plan.count)
        while size_of(plan, route):
            route = (route + 1) % plan.count
        if is_locked(plan, task) or is_left_out(plan, task):
            continue
        cut(plan, plan.nodes[task].previous, 1)
        cut_siblings(plan, task)
        if is_on(plan, route, open_days(plan, task)):
            plan.loose_count -= 1
            plan.loose[0] = plan.loose[plan.loose_count]
            insert(plan, task, 0, depot_of(plan, route))
            if recreate(plan, near, rates, INFINITY, INFINITY, rng) and idle_routes(plan) <= idle:
                commit(plan)
        undo(plan)
        idle = idle_routes(plan)
    if idle:
        condemn(plan)


cdef inline void condemn(Routes plan) noexcept nogil:
    """It breaks a rule that has no price, so no plan of this anneal is feasible."""
    plan.excess[ILLEGAL] += 1
