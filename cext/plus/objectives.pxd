# The objectives. Balance is measured over the routes that serve anything.
from libc.math cimport fabs

from ..common.genes cimport as_genes, as_marks
from ..common.problem cimport (
    AXES, BALANCE_AXIS, CHANGES_AXIS, DEVIATION, INTRUSION_AXIS, LONGEST, OVERLAP_AXIS, ROUTES_AXIS
)
from ..common.typedefs cimport cost_t, endless, index_t, mark_t
from .districts cimport overlap
from .intrusion cimport intrusion
from .routes cimport Routes, size_of, work_of


cdef struct Figures:
    cost_t cost
    double[AXES] others  # those but balance and routes are 0 where nothing depends on them
    cost_t longest  # the largest workload


cdef inline Figures figures_of(Routes plan) noexcept nogil:
    cdef Figures own
    cdef cost_t work, longest = 0, shortest = endless()
    cdef index_t route, used = 0
    for route in range(plan.count):
        work = work_of(plan, route)
        longest = max(longest, work)
        shortest = min(shortest, work if size_of(plan, route) else shortest)
        used += size_of(plan, route) > 0
    own.cost, own.longest, shortest = plan.cost, longest, min(shortest, longest)
    own.others[BALANCE_AXIS] = longest if plan.problem.measure == LONGEST else longest - shortest
    if plan.problem.measure == DEVIATION:
        own.others[BALANCE_AXIS] = deviation(plan, max(1, used))
    own.others[OVERLAP_AXIS], own.others[INTRUSION_AXIS] = overlap(plan), intrusion(plan)
    own.others[CHANGES_AXIS], own.others[ROUTES_AXIS] = plan.changes, used
    return own


cdef inline bint covers(const Figures* one, const Figures* other, int axes) noexcept nogil:
    """For one that is no dearer: whether it is as good. Between equals, the routes decide."""
    cdef bint is_better = one.cost < other.cost
    cdef int axis
    for axis in range(AXES):
        if axes >> axis & 1:
            if one.others[axis] > other.others[axis]:
                return False
            is_better |= one.others[axis] < other.others[axis]
    return is_better or one.others[ROUTES_AXIS] <= other.others[ROUTES_AXIS]


cdef inline tuple plan_of(const index_t[::1] tour, const mark_t[::1] marks, Figures own, excesses):
    """For Python."""
    balance, shared = own.others[BALANCE_AXIS], int(own.others[OVERLAP_AXIS])
    return as_genes(tour), as_marks(marks), own.cost, balance, shared, own.longest, excesses


cdef inline double deviation(Routes plan, double count) noexcept nogil:
    """Summed in whole numbers, so that equal plans tie whatever the order of their routes."""
    cdef double total = 0
    cdef cost_t work = 0
    cdef index_t route
    for route in range(plan.count):
        work += work_of(plan, route)
    for route in range(plan.count):
        if size_of(plan, route):
            total += fabs(count * work_of(plan, route) - work)
    return total / (count * count)
