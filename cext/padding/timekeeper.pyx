"""Holds the reordering of a trip to the clock: an order that is late is not a better one."""

cimport cython
from libc.string cimport memcpy

from ..common.features cimport LATENESS
from ..common.memory cimport owned, zeroed
from ..common.problem cimport has
from ..pricing.schedule cimport extended, is_on_time, prepended
from .visits cimport time_between, timing_at


@cython.final
cdef class Timekeeper:
    def __cinit__(self, Problem problem not None):
        cdef index_t room = problem.size * has(problem, LATENESS) + 2
        self.problem = problem
        self.kept = owned(<Visit[:room]>zeroed(room, sizeof(Visit)))
        self.until = owned(<Schedule[:room]>zeroed(room, sizeof(Schedule)))
        self.since = owned(<Schedule[:room]>zeroed(room, sizeof(Schedule)))

    cdef void begin(
        self, const Visit* visits, index_t size, const Hours* hours, Schedule before, Schedule after
    ) noexcept nogil:
        self.size, self.hours, self.has_refused = size, hours, False
        self.until[0], self.since[size + 1] = before, after
        self.kept[0], self.kept[size + 1] = visits[0], visits[size + 1]
        keep(self, visits, 1, size)

    cdef bint allows(self, Visit* visits, index_t first, index_t last) noexcept nogil:
        """The visits at these positions have changed. If that is late, they are put back."""
        if not has(self.problem, LATENESS):
            return True
        if is_in_time(self, visits, first, last):
            keep(self, visits, first, last)
            return True
        memcpy(&visits[first], &self.kept[first], (last + 1 - first) * sizeof(Visit))
        self.has_refused = True
        return False


cdef inline bint is_in_time(
    Timekeeper keeper, const Visit* visits, index_t first, index_t last
) noexcept nogil:
    cdef Schedule so_far = keeper.until[first - 1]
    cdef index_t at
    for at in range(first, last + 1):
        so_far = through(keeper, &so_far, visits, at)
        if so_far.plain.warp:
            return False
    return is_on_time(
        keeper.problem,
        keeper.hours,
        &so_far,
        time_between(keeper.problem, visits[last], visits[last + 1]),
        &keeper.since[last + 1],
    )


cdef inline Schedule through(
    Timekeeper keeper, const Schedule* so_far, const Visit* visits, index_t at
) noexcept nogil:
    return extended(
        keeper.problem,
        keeper.hours,
        so_far,
        time_between(keeper.problem, visits[at - 1], visits[at]),
        timing_at(keeper.problem, visits[at]),
    )


cdef void keep(Timekeeper keeper, const Visit* visits, index_t first, index_t last) noexcept nogil:
    cdef index_t at
    memcpy(&keeper.kept[first], &visits[first], (last + 1 - first) * sizeof(Visit))
    for at in range(first, keeper.size + 1):
        keeper.until[at] = through(keeper, &keeper.until[at - 1], visits, at)
    for at in range(last, 0, -1):
        keeper.since[at] = prepended(
            keeper.problem,
            keeper.hours,
            timing_at(keeper.problem, visits[at]),
            time_between(keeper.problem, visits[at], visits[at + 1]),
            &keeper.since[at + 1],
        )
