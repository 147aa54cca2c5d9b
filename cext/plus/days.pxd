# The days on which a task may be served. A pattern is not priced: siblings fit one at every step.
from ..common.features cimport DAYS
from ..common.problem cimport Frequency, has
from ..common.typedefs cimport ANY_DAY, MOST_DAYS, NONE, days_t, index_t
from .routes cimport Routes, day_of, is_on, is_task


cdef struct Booking:
    # Of a task's siblings, without itself.
    days_t days
    days_t full  # those that have all their passes
    index_t unbooked  # how many have no day yet


cdef inline Booking booking(Routes plan, index_t task) noexcept nogil:
    cdef index_t[MOST_DAYS] passes
    cdef Booking found = Booking(0, 0, 0)
    cdef index_t day, route, other = plan.problem.sibling[task]
    while other != task:
        route = plan.nodes[other].route
        day = plan.fixed_day[other] if route == NONE else day_of(plan, route)
        if day == NONE:
            found.unbooked += 1
        else:
            passes[day] = passes[day] + 1 if found.days >> day & 1 else 1
            found.days |= 1 << day
            found.full |= (passes[day] >= plan.problem.frequency[task].passes) << day
        other = plan.problem.sibling[other]
    return found


cdef inline days_t open_days(Routes plan, index_t task) noexcept nogil:
    """Those that its siblings leave it."""
    if not has(plan.problem, DAYS):
        return ANY_DAY
    if plan.fixed_day[task] != NONE:
        return 1 << plan.fixed_day[task]
    cdef const Frequency* own = &plan.problem.frequency[task]
    if plan.problem.sibling[task] == task:
        return own.possible
    cdef Booking booked = booking(plan, task)
    cdef days_t days = 0
    cdef index_t at
    for at in range(own.first, own.stop):
        days |= 0 if booked.days & ~plan.problem.patterns[at] else plan.problem.patterns[at]
    return days & ~booked.full


cdef inline bint is_astray(Routes plan, index_t node) noexcept nogil:
    """Whether it is a task, and on a day that is not open to it."""
    cdef index_t route = plan.nodes[node].route
    return is_task(plan, node) and route != NONE and not is_on(plan, route, open_days(plan, node))


cdef inline bint keeps_days(Routes plan) noexcept nogil:
    """In what was edited."""
    cdef index_t at
    for at in range(plan.old_node_count if spans_days(plan) else 0):
        if is_astray(plan, plan.old_nodes[at].index):
            return False
    return True


cdef inline bint spans_days(Routes plan) noexcept nogil:
    """Of the edited routes."""
    cdef index_t at
    for at in range(1, plan.old_route_count if has(plan.problem, DAYS) else 0):
        if plan.old_routes[at].route.day != plan.old_routes[0].route.day:
            return True
    return False
