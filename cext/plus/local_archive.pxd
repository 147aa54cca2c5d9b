cimport cython

from ..common.features cimport OVERLAP
from ..common.problem cimport has
from ..common.typedefs cimport cost_t, index_t, mark_t
from .balance cimport overlap, spread
from .routes cimport Routes, is_feasible


cdef struct Entry:
    cost_t cost
    double balance
    index_t overlap
    cost_t longest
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
    cdef list plans(self)


cdef inline index_t first_dearer(LocalArchive archive, cost_t cost) noexcept nogil:
    cdef index_t half, first = 0, choices = archive.count + 1
    while choices > 1:
        half = choices >> 1
        first += half if archive.entries[first + half - 1].cost <= cost else 0
        choices -= half
    return first


cdef inline bint wants(LocalArchive archive, Routes plan) noexcept nogil:
    if not is_feasible(plan):
        return False
    cdef index_t first = first_dearer(archive, plan.cost)
    if not first:
        return True
    cdef double balance = spread(plan).balance
    if not has(plan.problem, OVERLAP):  # then the balance falls from each entry to the next
        return balance < archive.entries[first - 1].balance
    cdef index_t own = overlap(plan)
    while first:
        first -= 1
        if archive.entries[first].balance <= balance and archive.entries[first].overlap <= own:
            return False
    return True
