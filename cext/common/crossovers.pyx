"""The X-set of the thesis's section 1.2.3. Each crossover makes one child."""

import numpy as np

cimport cython

from .genes cimport as_genes, read_genes
from .rng cimport below, rng_t
from .typedefs cimport NONE, index_t


@cython.final
cdef class XSet:
    cdef index_t size
    cdef index_t[::1] mother
    cdef index_t[::1] father
    cdef index_t[::1] child
    cdef index_t[::1] place  # by task: where it is in the kept slice, or among the unused tasks
    cdef index_t[:, ::1] adjacent
    cdef index_t[::1] degree

    def __cinit__(self, index_t size):
        self.size = size
        self.mother, self.father, self.child, self.place, self.degree = np.empty(
            (5, size), dtype=np.int32
        )
        self.adjacent = np.empty((size, 4), dtype=np.int32)

    def cross(self, str name, mother, father, rng_t rng):
        if name == "erx":
            return self.erx(mother, father, rng)
        cdef index_t one = below(&rng, self.size), other = below(&rng, self.size)
        cdef index_t first = min(one, other), stop = min(max(one, other) + 1, self.size)
        if name == "pmx":
            return self.pmx(mother, father, first, stop)
        if name == "ox":
            return self.ox(mother, father, first, stop)
        raise ValueError(f"no crossover is named {name!r}")

    def pmx(self, mother, father, index_t first, index_t stop):
        cdef index_t position, task
        self.keep_slice(mother, father, first, stop)
        for position in range(self.size):
            if first <= position < stop:
                continue
            task = self.father[position]
            while self.place[task] != NONE:
                task = self.father[self.place[task]]
            self.child[position] = task
        return as_genes(self.child)

    def ox(self, mother, father, index_t first, index_t stop):
        cdef index_t scanned, task, free = stop
        self.keep_slice(mother, father, first, stop)
        for scanned in range(stop, stop + self.size):
            task = self.father[self.wrapped(scanned)]
            if self.place[task] == NONE:
                self.child[self.wrapped(free)] = task
                free += 1
        return as_genes(self.child)

    def erx(self, mother, father, rng_t rng):
        cdef index_t position, task
        read_genes(mother, self.mother)
        read_genes(father, self.father)
        if self.size == 0:
            return []
        for task in range(self.size):
            self.degree[task] = 0
            self.child[task] = self.place[task] = task
        self.link_ring(&self.mother[0])
        self.link_ring(&self.father[0])

        # The unused tasks wait behind the finished part of the child.
        task = self.father[0] if below(&rng, 2) else self.mother[0]
        for position in range(self.size - 1):
            self.use(task, position)
            task = self.least_linked(task, &rng)
            if task == NONE:
                task = self.child[position + 1 + below(&rng, self.size - position - 1)]
        return as_genes(self.child)

    cdef int keep_slice(self, mother, father, index_t first, index_t stop) except -1:
        cdef index_t position
        if not 0 <= first <= stop <= self.size:
            raise ValueError(f"the slice [{first}:{stop}] is outside {self.size} genes")
        read_genes(mother, self.mother)
        read_genes(father, self.father)
        for position in range(self.size):
            self.place[position] = NONE
        for position in range(first, stop):
            self.child[position] = self.mother[position]
            self.place[self.mother[position]] = position
        return 0

    cdef inline index_t wrapped(self, index_t position) noexcept nogil:
        return position - self.size if position >= self.size else position

    cdef void link_ring(self, const index_t* tour) noexcept nogil:
        cdef index_t position, task, successor
        for position in range(self.size):
            task, successor = tour[position], tour[self.wrapped(position + 1)]
            if task != successor and self.slot_of(task, successor) == NONE:
                self.adjacent[task, self.degree[task]] = successor
                self.adjacent[successor, self.degree[successor]] = task
                self.degree[task] += 1
                self.degree[successor] += 1

    cdef inline index_t slot_of(self, index_t task, index_t other) noexcept nogil:
        cdef index_t slot
        for slot in range(self.degree[task]):
            if self.adjacent[task, slot] == other:
                return slot
        return NONE

    cdef inline void use(self, index_t task, index_t position) noexcept nogil:
        """Put the task at this position of the child, and strike it from its neighbours' lists."""
        cdef index_t slot, other, struck, displaced = self.child[position]
        self.child[self.place[task]] = displaced
        self.place[displaced] = self.place[task]
        self.child[position] = task
        for slot in range(self.degree[task]):
            other = self.adjacent[task, slot]
            struck = self.slot_of(other, task)
            self.degree[other] -= 1
            self.adjacent[other, struck] = self.adjacent[other, self.degree[other]]

    cdef inline index_t least_linked(self, index_t task, rng_t* rng) noexcept nogil:
        cdef index_t[4] tied
        cdef index_t slot, other, ties = 0, least = 4
        for slot in range(self.degree[task]):
            other = self.adjacent[task, slot]
            if self.degree[other] < least:
                least, ties = self.degree[other], 0
            if self.degree[other] == least:
                tied[ties] = other
                ties += 1
        return tied[below(rng, ties)] if ties else NONE
