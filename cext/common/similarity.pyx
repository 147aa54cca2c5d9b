"""Jaccard's similarity of two plans' adjacent pairs: the thesis's equation 3.3.1."""

import numpy as np

cimport cython

from .genes cimport new_marks, read_genes, read_marks
from .typedefs cimport NONE, OPENS_ROUTE, index_t, mark_t


@cython.final
cdef class Similarity:
    cdef index_t[::1] tour
    cdef mark_t[::1] marks
    cdef index_t[:, :, ::1] sides  # by plan and task: the tasks before and after, NONE at the depot

    def __cinit__(self, index_t size):
        self.tour = np.empty(size, dtype=np.int32)
        self.marks = new_marks(size)
        self.sides = np.empty((2, size, 2), dtype=np.int32)

    def between(self, genes, bytes marks, other_genes, bytes other_marks):
        cdef index_t task, shared = 0
        cdef index_t pairs = self.read(0, genes, marks) + self.read(1, other_genes, other_marks)
        for task in range(self.tour.shape[0]):
            if self.sides[0, task, 1] != NONE:
                shared += self.touches(1, task, self.sides[0, task, 1])
            shared += self.touches(0, task, NONE) and self.touches(1, task, NONE)
        return <double>shared / (pairs - shared) if pairs else 1.0

    cdef inline bint touches(self, int plan, index_t task, index_t other) noexcept nogil:
        return self.sides[plan, task, 0] == other or self.sides[plan, task, 1] == other

    cdef index_t read(self, int plan, genes, bytes marks) except -1:
        """Note each task's two sides, and count the plan's distinct pairs."""
        cdef index_t position, task, before = NONE, pairs = 0
        read_genes(genes, self.tour)
        read_marks(marks, self.marks)
        for position in range(self.tour.shape[0]):
            task = self.tour[position]
            if self.marks[position] & OPENS_ROUTE:
                before = NONE
            else:
                self.sides[plan, before, 1] = task
                pairs += 1
            self.sides[plan, task, 0] = before
            self.sides[plan, task, 1] = NONE
            before = task
        for task in range(self.tour.shape[0]):
            pairs += self.touches(plan, task, NONE)
        return pairs
