# The objectives beside cost. Balance is measured over the routes that serve anything.
from libc.math cimport fabs

from ..common.features cimport OVERLAP
from ..common.problem cimport DEVIATION, LONGEST, has
from ..common.typedefs cimport cost_t, endless, index_t
from .routes cimport Routes, size_of, work_of


cdef struct Spread:
    double balance
    cost_t longest  # the largest workload


cdef inline Spread spread(Routes plan) noexcept nogil:
    cdef cost_t work, longest = 0, shortest = endless()
    cdef index_t route
    for route in range(plan.count):
        work = work_of(plan, route)
        longest = max(longest, work)
        shortest = min(shortest, work if size_of(plan, route) else shortest)
    if plan.problem.measure == DEVIATION:
        return Spread(deviation(plan), longest)
    return Spread(longest if plan.problem.measure == LONGEST else longest - shortest, longest)


cdef inline index_t overlap(Routes plan) noexcept nogil:
    """0 where it is no objective."""
    if not has(plan.problem, OVERLAP):
        return 0
    return plan.corners - plan.problem.corner_firsts.shape[0] + 1


cdef inline double deviation(Routes plan) noexcept nogil:
    """Summed in whole numbers, so that equal plans tie whatever the order of their routes."""
    cdef double total = 0, count = 0
    cdef cost_t work = 0
    cdef index_t route
    for route in range(plan.count):
        count += size_of(plan, route) > 0
        work += work_of(plan, route)
    for route in range(plan.count):
        if size_of(plan, route):
            total += fabs(count * work_of(plan, route) - work)
    return total / (count * count)
