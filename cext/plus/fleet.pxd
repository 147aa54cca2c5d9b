# Keeps a plan to its number of routes.
from ..common.features cimport FULL_FLEET, LOCKS
from ..common.problem cimport has
from ..common.rng cimport below, rng_t
from ..common.typedefs cimport NONE, index_t, load_t
from .edits cimport commit, cut, insert
from .locks cimport is_locked, is_pinned, vacant_home
from .routes cimport Routes, any_task, depot_of, size_of


cdef inline void resize(Routes plan, index_t more_routes, rng_t* rng) noexcept nogil:
    """The tasks of a closed route become loose. New routes take the vehicle types in turn."""
    cdef index_t wanted = plan.fleet, kinds = plan.problem.type_count
    cdef index_t kind = below(rng, kinds) if kinds > 1 else 0
    if not has(plan.problem, FULL_FLEET):
        wanted = max(1, min(wanted, plan.count + min(more_routes, wanted)))
    cdef index_t at, pinned = 0, free = plan.task_count
    if has(plan.problem, LOCKS):
        for at in range(plan.count):
            pinned += is_pinned(plan, at)
        for at in range(plan.task_count):
            free -= is_locked(plan, plan.tasks[at])
    wanted = max(pinned, min(wanted, pinned + free))
    while plan.count > wanted:
        plan.close_route(lightest_route(plan))
    while plan.count < wanted:
        plan.open_route(kind + plan.count, vacant_home(plan), 0)


cdef inline index_t lightest_route(Routes plan) noexcept nogil:
    cdef index_t route, lightest = NONE
    cdef load_t least = 0
    for route in range(plan.count):
        if is_pinned(plan, route):
            continue
        if lightest == NONE or plan.routes[route].summary.load < least:
            lightest, least = route, plan.routes[route].summary.load
    return lightest


cdef inline bint lacks_a_task(Routes plan) noexcept nogil:
    """For a route that must have one."""
    cdef index_t route
    for route in range(plan.count if has(plan.problem, FULL_FLEET) else 0):
        if size_of(plan, route) == 0:
            return True
    return False


cdef inline void fill_empty_routes(Routes plan, rng_t* rng) noexcept nogil:
    """Give each a random task, from a route that can spare it. No task may be left out."""
    cdef index_t route, task
    for route in range(plan.count if has(plan.problem, FULL_FLEET) else 0):
        while size_of(plan, route) == 0:
            task = any_task(plan, rng)
            if size_of(plan, plan.nodes[task].route) > 1 and not is_locked(plan, task):
                cut(plan, plan.nodes[task].previous, 1)
                insert(plan, task, 0, depot_of(plan, route))
                plan.loose_count = 0
                commit(plan)


cdef inline index_t route_to_refill(Routes plan) noexcept nogil:
    """One that may not stay empty, if this step has emptied more than there are loose tasks."""
    cdef index_t number, found = NONE, emptied = 0
    for number in range(plan.old_route_count if has(plan.problem, FULL_FLEET) else 0):
        if size_of(plan, plan.old_routes[number].index) == 0:
            found = plan.old_routes[number].index
            emptied += 1
    return found if emptied > plan.loose_count else NONE
