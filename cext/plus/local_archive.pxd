cimport cython

from ..common.typedefs cimport cost_t, index_t, mark_t
from .objectives cimport Figures, covers, figures_of
from .routes cimport Routes, is_feasible


cdef struct Entry:
    Figures figures
    index_t slot  # where its plan is kept, or NONE for a point that was known before


@cython.final
cdef class LocalArchive:
    cdef Entry[::1] entries  # non-dominated, by rising cost
    cdef index_t count
    cdef index_t[:, ::1] tours
    cdef mark_t[:, ::1] marks
    cdef index_t[::1] free_slots
    cdef index_t free_count

    cdef int begin(self, const double[:, ::1] known) except -1
    cdef void keep(self, Routes plan) noexcept nogil
    cdef void keep_if_feasible(self, Routes plan) noexcept nogil
    cdef list plans(self)


cdef inline index_t first_dearer(LocalArchive archive, cost_t cost) noexcept nogil:
    cdef index_t half, first = 0, choices = archive.count + 1
    while choices > 1:
        half = choices >> 1
        first += half if archive.entries[first + half - 1].figures.cost <= cost else 0
        choices -= half
    return first


cdef inline bint wants(LocalArchive archive, Routes plan) noexcept nogil:
    if not is_feasible(plan):
        return False
    cdef index_t first = first_dearer(archive, plan.cost)
    if not first:
        return True
    cdef Figures own = figures_of(plan)
    cdef int axes = plan.problem.axes
    while first:
        first -= 1
        if covers(&archive.entries[first].figures, &own, axes):
            return False
        if axes & axes - 1 == 0:  # one other objective falls from each entry to the next
            break
    return True
