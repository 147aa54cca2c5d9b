"""Shortest paths from a state of a graph: Dijkstra's search, and then one sweep to the targets."""

import numpy as np

cimport cython

from .typedefs cimport cost_t, index_t

cdef enum:
    NO_WAY = -1

cdef cost_t FAR = (1LL << 62) - 1  # two of these can be added


cdef struct Entry:
    cost_t cost
    cost_t state


@cython.final
cdef class ShortestPaths:
    cdef const cost_t[::1] firsts  # by state: where its edges begin
    cdef const index_t[::1] others  # by edge. Those of the sweep come last
    cdef const cost_t[:, ::1] weights  # by edge: a row of costs, and one of any times
    cdef const index_t[::1] swept  # by edge of the sweep: the state or target that it leads to
    cdef index_t states
    cdef index_t targets

    def __cinit__(self, edges, targets, descent=(), is_timed=False):
        self.states, self.targets = len(edges), len(targets)
        sweep = [*descent, *enumerate(targets, self.states)]
        lists = [*edges, *[own for _, own in sweep]]
        others = [other for own in lists for other, _ in own]
        costs = [cost for own in lists for _, cost in own]
        times = [weight - (weight >> 64 << 64) for weight in costs] if is_timed else []
        costs = [weight >> 64 for weight in costs] if is_timed else costs
        named = others + [state for state, _ in descent]
        if min(named + costs, default=0) < 0 or max(named, default=-1) >= self.states:
            raise ValueError("a cost is negative, or an edge leads to no state")
        if max(costs + times, default=0) >= FAR:
            raise ValueError("a cost could overflow")
        self.firsts = np.cumsum([0, *map(len, edges)], dtype=np.int64)
        self.others = np.array(others, np.int32)
        self.weights = np.array([costs, times][:1 + is_timed], np.int64)
        self.swept = np.array([to for to, own in sweep for _ in own], np.int32)

    def rows(self, sources):
        if not all([0 <= source < self.states for source in sources]):
            raise ValueError("no such state")
        cdef index_t row, figure, target, figures = self.weights.shape[0]
        found = np.empty((figures, len(sources), self.targets), dtype=np.int64)
        cdef cost_t[:, :, ::1] cells = found
        cdef index_t[::1] states = np.array(sources, dtype=np.int32)
        # By state, then by target. Each call has its own, so that threads can share the graph.
        cdef cost_t[:, ::1] least = np.empty((figures, self.states + self.targets), dtype=np.int64)
        cdef cost_t[:, ::1] heap = np.empty((self.firsts[self.states] + 2, 2), dtype=np.int64)
        cdef const cost_t* costs
        cdef cost_t own
        with nogil:
            for row in range(states.shape[0]):
                for figure in range(figures):
                    for target in range(least.shape[1]):
                        least[figure, target] = FAR
                    costs = &least[0, 0] if figure else NULL
                    self.search(states[row], &least[figure, 0], costs, <Entry*>&heap[0, 0])
                    self.sweep(&least[figure, 0], costs)
                    for target in range(self.targets):
                        own = least[figure, self.states + target]
                        cells[figure, row, target] = NO_WAY if own == FAR else own
        return found

    cdef inline cost_t weight(
        self, const cost_t* costs, cost_t edge, index_t source, index_t target
    ) noexcept nogil:
        """Once the least `costs` are known, it is the time, and only the cheapest ways are open."""
        if costs == NULL:
            return self.weights[0, edge]
        cdef bint is_tight = costs[source] + self.weights[0, edge] == costs[target]
        return self.weights[1, edge] if is_tight else FAR

    cdef void sweep(self, cost_t* least, const cost_t* costs) noexcept nogil:
        cdef cost_t edge, first = self.firsts[self.states]
        cdef index_t source, target
        for edge in range(self.swept.shape[0]):
            source, target = self.others[first + edge], self.swept[edge]
            least[target] = min(
                least[target], least[source] + self.weight(costs, first + edge, source, target)
            )

    cdef void search(
        self, index_t source, cost_t* least, const cost_t* costs, Entry* heap
    ) noexcept nogil:
        cdef Entry top
        cdef cost_t edge, cost
        cdef Py_ssize_t size = 1
        cdef index_t state
        least[source], heap[1] = 0, Entry(0, source)
        while size:
            top = pop(heap, size)
            size -= 1
            if top.cost > least[top.state]:
                continue
            for edge in range(self.firsts[top.state], self.firsts[top.state + 1]):
                state = self.others[edge]
                cost = top.cost + self.weight(costs, edge, top.state, state)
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
