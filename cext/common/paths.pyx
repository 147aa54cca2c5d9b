"""Dijkstra's shortest paths, from some states of a graph to some targets."""

import numpy as np

cimport cython
from libc.stdint cimport INT64_MAX

from .typedefs cimport cost_t, index_t

cdef enum:
    NO_WAY = -1


cdef struct Entry:
    cost_t cost
    cost_t state


@cython.final
cdef class ShortestPaths:
    cdef const cost_t[::1] firsts  # by state, then by target: where its edges begin
    cdef const index_t[::1] others
    cdef const cost_t[::1] costs
    cdef index_t states
    cdef cost_t[::1] least
    cdef cost_t[:, ::1] heap

    def __cinit__(self, edges, targets):
        lists = [*edges, *targets]
        others = [other for own in lists for other, _ in own]
        costs = [cost for own in lists for _, cost in own]
        self.states = len(edges)
        if min(others + costs, default=0) < 0 or max(others, default=-1) >= self.states:
            raise ValueError("a cost is negative, or an edge leads to no state")
        self.firsts = np.cumsum([0, *map(len, lists)], dtype=np.int64)
        self.others, self.costs = np.array(others, np.int32), np.array(costs, np.int64)
        self.least = np.empty(self.states, dtype=np.int64)
        self.heap = np.empty((len(others) + 2, 2), dtype=np.int64)

    def row(self, index_t source):
        cdef index_t target, count = self.firsts.shape[0] - 1 - self.states
        if not 0 <= source < self.states:
            raise ValueError("no such state")
        found = np.empty(count, dtype=np.int64)
        cdef cost_t[::1] cells = found
        with nogil:
            self.search(source)
            for target in range(count):
                cells[target] = self.reach(self.states + target)
        return found

    cdef inline cost_t reach(self, index_t target) noexcept nogil:
        cdef cost_t edge, best = INT64_MAX
        for edge in range(self.firsts[target], self.firsts[target + 1]):
            if self.least[self.others[edge]] != INT64_MAX:
                best = min(best, self.least[self.others[edge]] + self.costs[edge])
        return NO_WAY if best == INT64_MAX else best

    cdef void search(self, index_t source) noexcept nogil:
        cdef Entry* heap = <Entry*>&self.heap[0, 0]
        cdef cost_t* least = &self.least[0]
        cdef Entry top
        cdef cost_t edge, cost
        cdef Py_ssize_t size = 1
        cdef index_t state
        for state in range(self.states):
            least[state] = INT64_MAX
        least[source], heap[1] = 0, Entry(0, source)
        while size:
            top = pop(heap, size)
            size -= 1
            if top.cost > least[top.state]:
                continue
            for edge in range(self.firsts[top.state], self.firsts[top.state + 1]):
                state, cost = self.others[edge], top.cost + self.costs[edge]
                if cost < least[state]:
                    least[state] = cost
                    size += 1
                    sift_up(heap, size, Entry(cost, state))


cdef inline void sift_up(Entry* heap, Py_ssize_t hole, Entry entry) noexcept nogil:
    """The heap's root is at 1."""
    while hole > 1 and heap[hole >> 1].cost > entry.cost:
        heap[hole] = heap[hole >> 1]
        hole >>= 1
    heap[hole] = entry


cdef inline Entry pop(Entry* heap, Py_ssize_t size) noexcept nogil:
    """The hole sinks to a leaf without a branch, and the last entry then rises from there."""
    cdef Entry top = heap[1]
    cdef Py_ssize_t child, hole = 1
    while 2 * hole < size:
        child = 2 * hole + (heap[2 * hole + 1].cost < heap[2 * hole].cost)
        heap[hole], hole = heap[child], child
    sift_up(heap, hole, heap[size])
    return top
