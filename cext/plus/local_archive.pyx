"""Keeps the plans that one annealing run meets, and that no known plan is as good as."""

import numpy as np

cimport cython
from libc.string cimport memcpy, memmove

from ..common.features cimport EXCESSES
from ..common.genes cimport new_marks
from ..common.memory cimport owned, zeroed
from ..common.problem cimport AXES
from ..common.typedefs cimport NONE, endless
from .objectives cimport plan_of


@cython.final
cdef class LocalArchive:
    def __cinit__(self, index_t size):
        slots = max(16, min(1024, 500_000 // max(1, size)))
        self.tours = np.empty((slots, size), dtype=np.int32)
        self.marks = new_marks((slots, size))
        self.free_slots = np.empty(slots, dtype=np.int32)

    cdef int begin(self, const double[:, ::1] known) except -1:
        cdef index_t number, axis, room = known.shape[0] + self.free_slots.shape[0] + 1
        if known.shape[1] != 1 + AXES:
            raise ValueError("a known point has a figure for each objective")
        self.entries = owned(<Entry[:room]>zeroed(room, sizeof(Entry)))
        self.count = known.shape[0]
        for number in range(self.count):
            if not 0 <= known[number, 0] < endless():
                raise ValueError("a known cost must be one that a plan can have")
            self.entries[number].figures.cost = <cost_t>known[number, 0]
            for axis in range(AXES):
                self.entries[number].figures.others[axis] = known[number, 1 + axis]
            self.entries[number].slot = NONE
        self.free_count = self.free_slots.shape[0]
        for number in range(self.free_count):
            self.free_slots[number] = number
        return 0

    cdef void keep(self, Routes plan) noexcept nogil:
        """Only for a plan that it wants."""
        cdef Entry* entries = &self.entries[0]
        cdef Entry new = Entry(figures_of(plan), NONE)
        cdef index_t number, first = first_dearer(self, plan.cost - 1), kept = first
        for number in range(first, self.count):
            if not covers(&new.figures, &entries[number].figures, plan.problem.axes):
                entries[kept], kept = entries[number], kept + 1
            elif entries[number].slot != NONE:
                self.free_slots[self.free_count] = entries[number].slot
                self.free_count += 1
        self.free_count -= 1
        new.slot = self.free_slots[self.free_count]
        memmove(&entries[first + 1], &entries[first], (kept - first) * sizeof(Entry))
        entries[first], self.count = new, kept + 1
        plan.store(&self.tours[new.slot, 0], &self.marks[new.slot, 0])
        if self.free_count == 0:
            make_room(self)

    cdef void keep_if_feasible(self, Routes plan) noexcept nogil:
        """In place of all else. A part's figures cannot be compared with those of whole plans."""
        if is_feasible(plan):
            self.entries[0].figures, self.entries[0].slot, self.count = figures_of(plan), 0, 1
            memcpy(&self.tours[0, 0], plan.tasks, plan.size * sizeof(index_t))
            plan.store(&self.tours[0, 0], &self.marks[0, 0])

    cdef list plans(self):
        cdef Entry entry
        found = []
        for entry in self.entries[:self.count]:
            if entry.slot != NONE:
                tour, marks = self.tours[entry.slot], self.marks[entry.slot]
                found.append(plan_of(tour, marks, entry.figures, (0,) * EXCESSES))
        return found


cdef void make_room(LocalArchive archive) noexcept nogil:
    """Drop the kept plan that is closest in cost to the point before it."""
    cdef index_t number, dropped = NONE
    cdef cost_t gap, least = 0
    for number in range(1, archive.count):
        gap = archive.entries[number].figures.cost - archive.entries[number - 1].figures.cost
        if archive.entries[number].slot != NONE and (dropped == NONE or gap < least):
            dropped, least = number, gap
    archive.free_slots[0] = archive.entries[dropped].slot
    archive.free_count = 1
    archive.count -= 1
    memmove(
        &archive.entries[dropped],
        &archive.entries[dropped + 1],
        (archive.count - dropped) * sizeof(Entry),
    )
