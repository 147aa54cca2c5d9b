"""Padding: what a route would save by serving its own tasks in the best order and directions."""

import numpy as np

cimport cython

from ..common.memory cimport owned, zeroed
from ..common.rng cimport next_word, rng_t
from .held_karp cimport MOST_EXACT
from .visits cimport driving, mode_at, set_ends, visit_at

cdef enum:
    REMEMBERED = 1 << 16


@cython.final
cdef class Trimmer:
    def __cinit__(self, Problem problem not None):
        cdef index_t room = problem.size + 2
        self.problem = problem
        self.reorderer, self.held_karp = Reorderer(problem), HeldKarp(problem)
        self.visits = owned(<Visit[:room]>zeroed(room, sizeof(Visit)))
        self.known = np.zeros(REMEMBERED, dtype=np.uint64)

    def trimmed(self, tuple codes not None, index_t row=0, index_t column=0):
        cdef index_t at, code, task, size = len(codes), most = self.problem.most_modes
        cdef const Visit* visits = &self.visits[0]
        if size > self.problem.size:
            raise ValueError("the route has more visits than there are tasks")
        for at, code in enumerate(codes, 1):
            if not 0 <= code < most * self.problem.size:
                raise ValueError(f"no task has the visit {code}")
            task = code // most
            self.visits[at] = visit_at(self.problem, task, code % most % self.problem.modes[task])
        if not (0 <= row < self.problem.column_at.shape[0] and 0 <= column < self.problem.columns):
            raise ValueError("the ends lie outside the distance matrix")
        set_ends(&self.visits[0], size, row, column)
        before = driving(self.problem, visits, size).cost
        with nogil:
            self.shorten(size)
        better = [code_at(self, at) for at in range(1, size + 1)]
        return tuple(better), before - driving(self.problem, visits, size).cost

    cdef bint shorten(self, index_t size) noexcept nogil:
        cdef bint improved = self.reorderer.improve(&self.visits[0], size)
        if 1 < size <= MOST_EXACT:
            improved |= self.held_karp.improve(&self.visits[0], size)
        return improved

    cdef bint shorten_once(self, index_t size) noexcept nogil:
        """What is remembered saves time but changes no result, so a run repeats on any thread."""
        cdef uint64_t word = fingerprint(self, size)
        cdef bint improved = self.known[word % REMEMBERED] != word and self.shorten(size)
        if improved:
            word = fingerprint(self, size)
        self.known[word % REMEMBERED] = word
        return improved


cdef inline index_t code_at(Trimmer trimmer, index_t at) noexcept nogil:
    cdef Visit visit = trimmer.visits[at]
    return trimmer.problem.most_modes * visit.task + mode_at(trimmer.problem, visit)


cdef inline uint64_t fingerprint(Trimmer trimmer, index_t size) noexcept nogil:
    cdef rng_t word = (<rng_t>trimmer.visits[0].start << 32 | trimmer.visits[0].end) + 1
    word = next_word(&word)
    cdef index_t at
    for at in range(1, size + 1):
        word ^= code_at(trimmer, at)
        word = next_word(&word)
    return word
