# Takes all of a task's visits out, and finds the pattern to put them back on.
from libc.math cimport INFINITY

from ..common.features cimport DAYS
from ..common.neighbours cimport Neighbours
from ..common.problem cimport Frequency, has, has_homes
from ..common.rng cimport below, rng_t
from ..common.typedefs cimport MOST_DAYS, NONE, days_t, index_t
from ..pricing.price cimport Penalties
from .days cimport Booking, booking, is_astray, open_days, spans_days
from .edits cimport cut
from .insertion cimport best_gap
from .routes cimport Routes, day_of, is_large, size_of

cdef enum:
    MOST_STRAYS = 8  # tasks that a move may put on other patterns, to make way for itself


cdef inline void free_patterns(Routes plan, rng_t* rng) noexcept nogil:
    """After a ruin: none, some or all of the loose tasks lose their other visits too."""
    cdef index_t at, task, quarters = below(rng, 5)
    cdef const Frequency* own
    for at in range(plan.loose_count):
        task, own = plan.loose[at], &plan.problem.frequency[plan.loose[at]]
        if own.stop - own.first > 1 and below(rng, 4) < quarters:
            cut_siblings(plan, task)


cdef inline bint free_strays(Routes plan) noexcept nogil:
    """After a move that heeds no days. False if it has led too many astray."""
    cdef index_t at, task, strays = 0
    for at in range(plan.old_node_count if spans_days(plan) else 0):
        task = plan.old_nodes[at].index
        if is_astray(plan, task):
            strays += 1
            if strays > MOST_STRAYS:
                return False
            cut(plan, plan.nodes[task].previous, 1)
            cut_siblings(plan, task)
    return True


cdef inline void cut_siblings(Routes plan, index_t task) noexcept nogil:
    cdef index_t other = plan.problem.sibling[task]
    while other != task:
        if plan.nodes[other].route != NONE:
            cut(plan, plan.nodes[other].previous, 1)
        other = plan.problem.sibling[other]


cdef inline days_t days_to_try(
    Routes plan, Neighbours near, const Penalties* rates, index_t task
) noexcept nogil:
    """For a loose task. While its siblings are loose too, it is one day of their best pattern."""
    cdef days_t days = open_days(plan, task)
    if not has(plan.problem, DAYS) or plan.problem.frequency[task].days == 1 or not days & days - 1:
        return days
    cdef Booking booked = booking(plan, task)
    if not booked.unbooked:
        return days
    cdef index_t day
    days = best_pattern(plan, near, rates, task, booked) & days
    for day in range(plan.problem.days):
        if days >> day & 1 and home_day(plan, task) == day:
            return 1 << day
    for day in range(plan.problem.days):
        if days >> day & 1 and visitor(plan, task, day) == task:
            return 1 << day
    return days


cdef inline days_t best_pattern(
    Routes plan, Neighbours near, const Penalties* rates, index_t task, Booking booked
) noexcept nogil:
    """By the sum of the best gaps on its days. Each day is searched once, if there is a choice."""
    cdef double[MOST_DAYS] scores
    cdef const Frequency* own = &plan.problem.frequency[task]
    cdef index_t at, day
    cdef days_t best = 0, some = 0, every = own.possible
    cdef double total, least = INFINITY
    for at in range(own.first, own.stop):
        if not booked.days & ~plan.problem.patterns[at]:
            some, every = some | plan.problem.patterns[at], every & plan.problem.patterns[at]
    if some == every:
        return every
    cdef days_t nearby = days_nearby(plan, near, task)
    for day in range(plan.problem.days):
        scores[day] = 0 if every >> day & 1 else 1e100
        if (some & nearby & ~every) >> day & 1:
            scores[day] = best_gap(
                plan, near, rates, visitor(plan, task, day), 1 << day, scores[day]
            ).score
            plan.effort += 1
    for at in range(own.first, own.stop):
        total = INFINITY if booked.days & ~plan.problem.patterns[at] else 0
        for day in range(plan.problem.days):
            total += scores[day] if plan.problem.patterns[at] >> day & 1 else 0
        if total < least:
            best, least = plan.problem.patterns[at], total
    return best if least < 1e100 else some


cdef inline days_t days_nearby(Routes plan, Neighbours near, index_t task) noexcept nogil:
    """In a large plan, a day without a route near the task is slow to search, and seldom best."""
    if not is_large(plan):
        return plan.problem.frequency[task].possible
    cdef index_t at, route
    cdef days_t days = 0
    for at in range(near.nearest.shape[1]):
        route = plan.nodes[near.nearest[task, at]].route
        days |= 0 if route == NONE else 1 << day_of(plan, route)
    for at in range(plan.old_route_count):
        days |= 1 << plan.old_routes[at].route.day
    for route in range(plan.count):
        days |= (size_of(plan, route) == 0) << day_of(plan, route)
    return days


cdef inline index_t home_day(Routes plan, index_t task) noexcept nogil:
    cdef index_t home = plan.problem.homes[task] if has_homes(plan.problem) else NONE
    return NONE if home == NONE else plan.problem.home_days[home]


cdef inline index_t visitor(Routes plan, index_t task, index_t day) noexcept nogil:
    """Of the task and its loose siblings, the one that has this day today, or else the task."""
    cdef index_t other = task
    while has_homes(plan.problem):
        if plan.nodes[other].route == NONE and home_day(plan, other) == day:
            return other
        other = plan.problem.sibling[other]
        if other == task:
            break
    return task
