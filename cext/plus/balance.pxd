# The objectives beside cost. Balance is measured over the routes that serve anything.
from libc.math cimport fabs

from ..common.problem cimport DEVIATION, LONGEST
from ..common.typedefs cimport cost_t, endless, index_t
from .routes cimport Routes
from .totals cimport workload


cdef struct Spread:
    double balance
    cost_t longest  # the largest workload


cdef inline Spread spread(Routes plan) noexcept nogil:
    cdef cost_t work, longest = 0, shortest = endless()
    cdef index_t route
    for route in range(plan.count):
        work = workload(&plan.routes[route], plan.problem.balance_of)
        longest = max(longest, work)
        shortest = min(shortest, work if plan.routes[route].size else shortest)
    if plan.problem.measure == DEVIATION:
        return Spread(deviation(plan), longest)
    return Spread(longest if plan.problem.measure == LONGEST else longest - shortest, longest)


cdef inline index_t overlap(Routes plan) noexcept nogil:
    """0 where it is no objective."""
    return plan.corners - plan.problem.corner_firsts.shape[0] + 1 if plan.problem.is_compact else 0


cdef inline double deviation(Routes plan) noexcept nogil:
    """Summed in whole numbers, so that equal plans tie whatever the order of their routes."""
    cdef double total = 0, count = 0
    cdef cost_t work = 0
    cdef index_t route
    for route in range(plan.count):
        count += plan.routes[route].size > 0
        work += workload(&plan.routes[route], plan.problem.balance_of)
    for route in range(plan.count):
        if plan.routes[route].size:
            total += fabs(count * workload(&plan.routes[route], plan.problem.balance_of) - work)
    return total / (count * count)
