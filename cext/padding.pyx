"""Padding: what a route would save by serving its own tasks in the best order and directions."""

import numpy as np

cimport cython

from .best_order cimport MOST_EXACT
from .memory cimport owned, zeroed
from .rng cimport next_word, rng_t
from .routes cimport cut, depot_of, insert, is_reversed, is_task
from .stops cimport deadheading, depot_stop, stop_at

cdef enum:
    REMEMBERED = 1 << 16


@cython.final
cdef class Trimmer:
    def __cinit__(self, Problem problem not None):
        cdef index_t room = problem.size + 2
        self.problem = problem
        self.reorderer, self.best_order = Reorderer(problem), BestOrder(problem)
        self.stops = owned(<Stop[:room]>zeroed(room, sizeof(Stop)))
        self.stops[0] = depot_stop()
        self.known = np.zeros(REMEMBERED, dtype=np.uint64)

    def trimmed(self, tuple visits not None):
        cdef index_t at, code, size = len(visits)
        cdef const Stop* stops = &self.stops[0]
        if size > self.problem.size:
            raise ValueError("the route has more visits than there are tasks")
        for at, code in enumerate(visits, 1):
            if not 0 <= code < 2 * self.problem.size:
                raise ValueError(f"no task has the visit {code}")
            self.stops[at] = stop_at(self.problem, code >> 1, code & 1)
        self.stops[size + 1] = depot_stop()
        before = deadheading(self.problem, stops, size)
        with nogil:
            self.shorten(size)
        better = [2 * stops[at].task + is_turned(self, at) for at in range(1, size + 1)]
        return tuple(better), before - deadheading(self.problem, stops, size)

    cdef bint shorten(self, index_t size) noexcept nogil:
        cdef bint improved = self.reorderer.improve(&self.stops[0], size)
        if 1 < size <= MOST_EXACT:
            improved |= self.best_order.improve(&self.stops[0], size)
        return improved

    cdef void trim(self, Routes plan, index_t route, bint fully) noexcept nogil:
        """Edit the plan, without committing. Unless `fully`, local search alone is used."""
        cdef index_t size = plan.routes[route].size
        read_route(self, plan, route)
        if not fully:
            if self.reorderer.improve(&self.stops[0], size):
                write_route(self, plan, route)
            return
        # What is remembered saves time but changes no result, so a run repeats on any thread.
        cdef uint64_t word = fingerprint(self, size)
        if self.known[word % REMEMBERED] != word and self.shorten(size):
            write_route(self, plan, route)
            word = fingerprint(self, size)
        self.known[word % REMEMBERED] = word


cdef inline bint is_turned(Trimmer trimmer, index_t at) noexcept nogil:
    return trimmer.stops[at].start != trimmer.problem.start[trimmer.stops[at].task]


cdef inline uint64_t fingerprint(Trimmer trimmer, index_t size) noexcept nogil:
    cdef rng_t word = 1
    cdef index_t at
    for at in range(1, size + 1):
        word ^= 2 * trimmer.stops[at].task + is_turned(trimmer, at)
        word = next_word(&word)
    return word


cdef inline void read_route(Trimmer trimmer, Routes plan, index_t route) noexcept nogil:
    cdef index_t at = 1, task = plan.nodes[depot_of(plan, route)].next
    while is_task(plan, task):
        trimmer.stops[at] = stop_at(plan.problem, task, is_reversed(plan, task))
        at, task = at + 1, plan.nodes[task].next
    trimmer.stops[at] = depot_stop()


cdef inline void write_route(Trimmer trimmer, Routes plan, index_t route) noexcept nogil:
    cdef index_t at, depot = depot_of(plan, route)
    for at in range(cut(plan, depot, plan.problem.size), 0, -1):
        insert(plan, trimmer.stops[at].task, is_turned(trimmer, at), depot)
    plan.loose_count = 0
