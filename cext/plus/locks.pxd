# Today's routes in a plan. A lock is not priced: it holds in the plan that an anneal is given, and
# no step that breaks it is kept.
from ..common.features cimport LOCKS
from ..common.problem cimport has, has_homes, lock_of
from ..common.typedefs cimport NONE, index_t
from .routes cimport Routes, depot_of, is_task


cdef inline index_t route_for(Routes plan, index_t home) noexcept nogil:
    cdef index_t route
    for route in range(0 if home == NONE else plan.count):
        if plan.homes[route] == home:
            return route
    return NONE


cdef inline index_t vacant_home(Routes plan, index_t day) noexcept nogil:
    cdef index_t home
    for home in range(plan.problem.pinned.shape[0] if has_homes(plan.problem) else 0):
        if plan.problem.home_days[home] == day and not plan.problem.pinned[home]:
            if route_for(plan, home) == NONE:
                return home
    return NONE


cdef inline bint is_pinned(Routes plan, index_t route) noexcept nogil:
    """A route with a locked task stays in the plan, and keeps its vehicle."""
    if not has(plan.problem, LOCKS) or plan.homes[route] == NONE:
        return False
    return plan.problem.pinned[plan.homes[route]]


cdef inline bint is_locked(Routes plan, index_t task) noexcept nogil:
    return lock_of(plan.problem, task) != NONE and route_for(plan, plan.problem.homes[task]) != NONE


cdef inline index_t neighbour_in_order(
    Routes plan, index_t task, index_t route, index_t step
) noexcept nogil:
    """The nearest task that must come before it or after it, and is not loose. Or the depot."""
    cdef index_t other, at = plan.problem.locks[task] - 1 + step
    while 0 <= at < plan.problem.in_order.shape[0]:
        other, at = plan.problem.in_order[at], at + step
        if plan.problem.homes[other] != plan.homes[route]:
            break
        if plan.nodes[other].route == route:
            return other
    return depot_of(plan, route)


cdef inline bint keeps_locks(Routes plan) noexcept nogil:
    """In the routes that were edited."""
    cdef index_t number, route, node, lock, latest
    for number in range(plan.old_route_count if has(plan.problem, LOCKS) else 0):
        route, latest = plan.old_routes[number].index, 0
        if is_pinned(plan, route) and plan.routes[route].kind != plan.old_routes[number].route.kind:
            return False
        node = plan.nodes[depot_of(plan, route)].next
        while node != depot_of(plan, route):
            lock = plan.problem.locks[node] if is_task(plan, node) else NONE
            if 0 < lock < latest or lock != NONE and plan.problem.homes[node] != plan.homes[route]:
                return False
            node, latest = plan.nodes[node].next, max(latest, lock)
    return True
