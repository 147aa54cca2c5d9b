# The measures of balance, over the routes that serve anything.
from libc.math cimport fabs

from ..common.problem cimport DEVIATION, LONGEST
from ..common.typedefs cimport cost_t, index_t
from .routes cimport Routes


cdef struct Spread:
    double balance
    cost_t longest


cdef inline Spread spread(Routes plan) noexcept nogil:
    cdef cost_t longest = 0, shortest = plan.cost
    cdef index_t route
    for route in range(plan.count):
        longest = max(longest, plan.routes[route].cost)
        shortest = min(shortest, plan.routes[route].cost if plan.routes[route].size else shortest)
    if plan.problem.measure == DEVIATION:
        return Spread(deviation(plan), longest)
    return Spread(longest if plan.problem.measure == LONGEST else longest - shortest, longest)


cdef inline double deviation(Routes plan) noexcept nogil:
    """Summed in whole numbers, so that equal plans tie whatever the order of their routes."""
    cdef double total = 0, count = 0
    cdef index_t route
    for route in range(plan.count):
        count += plan.routes[route].size > 0
    for route in range(plan.count):
        if plan.routes[route].size:
            total += fabs(count * plan.routes[route].cost - plan.cost)
    return total / (count * count)
