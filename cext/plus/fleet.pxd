# Keeps a plan to its number of routes.
from ..common.features cimport FULL_FLEET, LOCKS
from ..common.problem cimport day_count, has
from ..common.rng cimport below, rng_t
from ..common.typedefs cimport NONE, index_t, load_t
from .locks cimport is_locked, is_pinned, vacant_home
from .routes cimport Routes, has_spare, routes_of, size_of


cdef inline void resize(Routes plan, index_t more_routes, rng_t* rng) noexcept nogil:
    """The tasks of a closed route become loose. New routes take the days and types in turn."""
    cdef index_t wanted = plan.fleet, kinds = plan.problem.type_count
    cdef index_t kind = below(rng, kinds) if kinds > 1 else 0
    cdef index_t day = idlest_day(plan, rng)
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
        while not has_spare(plan, NONE, day):
            day = (day + 1) % day_count(plan.problem)
        plan.open_route(kind + routes_of(plan, NONE, day), day, vacant_home(plan, day), 0)
        day = (day + 1) % day_count(plan.problem)


cdef inline index_t idlest_day(Routes plan, rng_t* rng) noexcept nogil:
    """Of two at random."""
    if day_count(plan.problem) == 1:
        return 0
    cdef index_t one = below(rng, plan.problem.days), other = below(rng, plan.problem.days)
    return one if routes_of(plan, NONE, one) <= routes_of(plan, NONE, other) else other


cdef inline index_t lightest_route(Routes plan) noexcept nogil:
    cdef index_t route, lightest = NONE
    cdef load_t least = 0
    for route in range(plan.count):
        if is_pinned(plan, route):
            continue
        if lightest == NONE or plan.routes[route].summary.load < least:
            lightest, least = route, plan.routes[route].summary.load
    return lightest


cdef inline index_t idle_routes(Routes plan) noexcept nogil:
    """Those that must have a task, and have none."""
    cdef index_t route, count = 0
    for route in range(plan.count if has(plan.problem, FULL_FLEET) else 0):
        count += size_of(plan, route) == 0
    return count


cdef inline index_t route_to_refill(Routes plan) noexcept nogil:
    """One that may not stay empty, if this step has emptied more than there are loose tasks."""
    cdef index_t number, found = NONE, emptied = 0
    for number in range(plan.old_route_count if has(plan.problem, FULL_FLEET) else 0):
        if size_of(plan, plan.old_routes[number].index) == 0:
            found = plan.old_routes[number].index
            emptied += 1
    return found if emptied > plan.loose_count else NONE
