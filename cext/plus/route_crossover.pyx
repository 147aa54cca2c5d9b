"""A crossover that passes on whole routes, after Nagata and Kobayashi's (2010) route exchange."""

import numpy as np

cimport cython

from ..common.genes cimport as_genes, as_marks, new_marks, read_genes, read_marks
from ..common.rng cimport below, rng_t
from ..common.typedefs cimport LOOSE, MODE_BITS, NONE, OPENS_ROUTE, index_t, mark_t

cdef enum:
    MOTHER, FATHER, CHILD


@cython.final
cdef class RouteCrossover:
    cdef index_t size
    cdef index_t[:, ::1] tours
    cdef mark_t[:, ::1] marks
    cdef index_t[:, ::1] route_of  # by parent and task. One that is left out has `size`
    cdef index_t[:, ::1] taken  # by parent and route: the mother's that go, the father's that come
    cdef index_t[::1] votes
    cdef index_t filled

    def __cinit__(self, index_t size):
        self.size = size
        self.tours = np.empty((3, size), dtype=np.int32)
        self.marks = new_marks((3, size))
        self.route_of = np.empty((2, size), dtype=np.int32)
        self.taken = np.zeros((2, size + 1), dtype=np.int32)
        self.votes = np.empty(size, dtype=np.int32)

    def cross(
        self, mother, bytes mother_marks, father, bytes father_marks, index_t most, rng_t rng
    ):
        cdef index_t count, first
        self.read(MOTHER, mother, mother_marks)
        self.read(FATHER, father, father_marks)
        first = self.route_of[FATHER, self.disputed_task(&rng)] if self.size else 0
        if first < self.size:
            self.taken[FATHER, first] = True
            for count in range(most):
                if count and not self.take_closest(FATHER):
                    break
                self.take_closest(MOTHER)
        self.filled = 0
        self.pass_on_routes(MOTHER)
        self.pass_on_routes(FATHER)
        self.pass_on_loose()
        return as_genes(self.tours[CHILD]), as_marks(self.marks[CHILD])

    cdef int read(self, int parent, genes, bytes marks) except -1:
        cdef index_t position, route = NONE
        cdef bint is_loose
        read_genes(genes, self.tours[parent])
        read_marks(marks, self.marks[parent])
        for position in range(self.size):
            route += (self.marks[parent, position] & OPENS_ROUTE) != 0
            is_loose = self.marks[parent, position] & LOOSE
            self.route_of[parent, self.tours[parent, position]] = self.size if is_loose else route
            self.taken[parent, position] = False
        return 0

    cdef index_t disputed_task(self, rng_t* rng) noexcept nogil:
        """A random task that shares a route with its successor in the father only, if any does."""
        cdef index_t step, position, task, successor, start = below(rng, self.size)
        for step in range(self.size):
            position = (start + step) % self.size
            if not self.marks[FATHER, position] & (OPENS_ROUTE | LOOSE):
                task, successor = self.tours[FATHER, position - 1], self.tours[FATHER, position]
                if self.route_of[MOTHER, task] != self.route_of[MOTHER, successor]:
                    return task
        return self.tours[FATHER, start]

    cdef inline bint is_taken(self, int parent, index_t task) noexcept nogil:
        return self.taken[parent, self.route_of[parent, task]]

    cdef inline bint is_kept(self, int parent, index_t task) noexcept nogil:
        """Whether it is in a route that is not taken."""
        return self.route_of[parent, task] < self.size and not self.is_taken(parent, task)

    cdef bint take_closest(self, int parent) noexcept nogil:
        """Take this parent's route with the most tasks in the other's taken routes, if any has."""
        cdef index_t task, route, best = NONE
        for route in range(self.size):
            self.votes[route] = 0
        for task in range(self.size):
            route = self.route_of[parent, task]
            if self.is_taken(1 - parent, task) and self.is_kept(parent, task):
                self.votes[route] += 1
                if best == NONE or self.votes[route] > self.votes[best]:
                    best = route
        if best != NONE:
            self.taken[parent, best] = True
        return best != NONE

    cdef void pass_on_routes(self, int parent) noexcept nogil:
        """The father's taken routes come whole, so the mother's other routes lose their tasks."""
        cdef index_t position, task
        cdef mark_t origin, opening = 0
        for position in range(self.size):
            task = self.tours[parent, position]
            origin = self.marks[parent, position] & ~(MODE_BITS | LOOSE)
            if origin & OPENS_ROUTE or not opening:  # with its vehicle type, or else with a stop
                opening = origin
            if self.source_of(task) == parent:
                self.append(task, opening | self.marks[parent, position] & MODE_BITS)
                opening = 0

    cdef inline int source_of(self, index_t task) noexcept nogil:
        if self.is_taken(FATHER, task):
            return FATHER
        return MOTHER if self.is_kept(MOTHER, task) else NONE

    cdef void pass_on_loose(self) noexcept nogil:
        cdef index_t task
        for task in range(self.size):
            if self.source_of(task) == NONE:
                self.append(task, LOOSE)

    cdef inline void append(self, index_t task, mark_t mark) noexcept nogil:
        self.tours[CHILD, self.filled] = task
        self.marks[CHILD, self.filled] = mark
        self.filled += 1
