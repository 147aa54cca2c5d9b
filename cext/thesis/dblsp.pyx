"""The dominance based local search procedure of the thesis's section 3.3.1."""

import numpy as np

cimport cython
from libc.stdint cimport INT64_MAX, uint64_t

from ..common.genes cimport as_genes, read_genes, write_genes
from ..common.memory cimport owned, zeroed
from ..common.neighbours cimport Neighbours
from ..common.problem cimport Problem
from ..common.rng cimport draw, rng_t, skip
from ..common.typedefs cimport cost_t, index_t, mark_t
from .decoder cimport as_decoding, decode_tour
from .moves cimport INTERCHANGE, REINSERT, TWO_OPT, Move, Neighbour, Place, describe, flatten
from .route_table cimport RouteTable
from .tally cimport Tally, balance, dominates

cdef enum:
    REMEMBERED = 1 << 14


@cython.final
cdef class Dblsp:
    cdef Problem problem
    cdef Neighbours near
    cdef bint incremental
    cdef bint skipping
    cdef RouteTable table
    cdef index_t[::1] order
    cdef index_t[::1] flat
    # Fingerprints of tours and moves that have no dominating neighbour. Such a phase is the dearest
    # kind, and comes up again whenever a child repeats its parent.
    cdef uint64_t[::1] exhausted
    cdef uint64_t[::1] weights  # of the fingerprint, by position

    def __cinit__(self, Neighbours near not None, bint incremental=True, bint skipping=True):
        self.problem, self.near = near.problem, near
        self.incremental, self.skipping = incremental, skipping
        self.table = RouteTable(self.problem)
        self.exhausted = np.zeros(REMEMBERED, dtype=np.uint64)
        self.weights = np.random.PCG64(0).random_raw(self.problem.size)
        self.order = np.empty(self.problem.size, dtype=np.int32)
        self.flat = np.empty(self.problem.size, dtype=np.int32)

    def remember_with(self, Dblsp other not None):
        """Share one memory of exhausted phases. If threads race for a slot, one only forgets."""
        if other.near is not self.near:
            raise ValueError("the two search other neighbourhoods")
        self.exhausted = other.exhausted

    def improve(self, list batch not None, list seeds not None):
        cdef Py_ssize_t child, count = len(batch)
        cdef index_t[:, ::1] tours = np.empty((count, self.problem.size), dtype=np.int32)
        cdef rng_t[::1] streams = np.array(seeds, dtype=np.uint64).reshape(count)
        cdef mark_t[:, ::1] marks = np.empty((count, self.problem.size), dtype=np.uint16)
        cdef Tally[::1] tallies = owned(<Tally[:count + 1]>zeroed(count + 1, sizeof(Tally)))
        for child in range(count):
            read_genes(batch[child], tours[child])
        if self.problem.size:
            with nogil:
                for child in range(count):
                    self.search(&tours[child, 0], streams[child])
                    tallies[child] = decode_tour(self.problem, &tours[child, 0], &marks[child, 0])
        for child in range(count):
            write_genes(tours[child], batch[child])
        return [as_decoding(marks[child], &tallies[child]) for child in range(count)]

    def neighbour(self, genes, int move, index_t task, index_t other):
        cdef Neighbour neighbour
        cdef Tally tally
        read_genes(genes, self.flat)
        if not (0 <= task < self.problem.size and 0 <= other < self.problem.size):
            raise ValueError("no such task")
        self.table.adopt(&self.flat[0])
        cdef Place j = self.table.places[task], k = self.table.places[other]
        if j.first == k.first:
            return None
        describe(&neighbour, <Move>move, j, k, self.problem.size)
        self.price(&neighbour, INT64_MAX, INT64_MAX, &tally)
        flatten(&neighbour, &self.table.tour[0], &self.flat[0])
        return as_genes(self.flat), tally.cost, balance(&tally), tally.excess

    cdef void search(self, index_t* tour, rng_t rng) noexcept nogil:
        cdef index_t[3] moves = [TWO_OPT, REINSERT, INTERCHANGE]
        cdef index_t phase, move
        cdef uint64_t key, stamp = self.fingerprint(tour)
        for phase in range(3):
            move = draw(&rng, moves, phase, 3)
            key = stamp + move
            if self.skipping and self.exhausted[key % REMEMBERED] == key:
                skip(&rng, self.problem.size)  # as many draws as the phase would have made
                continue
            self.table.adopt(tour)
            if self.run_phase(<Move>move, &rng, tour):
                stamp = self.fingerprint(tour)
            else:
                self.exhausted[key % REMEMBERED] = key

    cdef bint run_phase(self, Move move, rng_t* rng, index_t* out) noexcept nogil:
        """Write the first neighbour that dominates to `out`. False if there is none."""
        cdef index_t drawn, task, rank, size = self.problem.size
        cdef Place j, k
        cdef Neighbour neighbour
        cdef Tally tally, current = self.table.total
        # A tour over the fleet is beaten by less excess, whatever the objectives.
        cdef cost_t dearest = INT64_MAX if current.excess else current.cost
        cdef cost_t widest = INT64_MAX if current.excess else balance(&current)
        for task in range(size):
            self.order[task] = task
        for drawn in range(size):
            task = draw(rng, &self.order[0], drawn, size)
            j = self.table.places[task]
            for rank in range(self.near.nearest.shape[1]):
                k = self.table.places[self.near.nearest[task, rank]]
                if j.first == k.first:
                    continue
                describe(&neighbour, move, j, k, size)
                if self.price(&neighbour, dearest, widest, &tally) and dominates(&tally, &current):
                    flatten(&neighbour, &self.table.tour[0], out)
                    return True
        return False

    cdef inline bint price(
        self, const Neighbour* neighbour, cost_t dearest, cost_t widest, Tally* out
    ) noexcept nogil:
        if self.incremental:
            return self.table.price(neighbour, dearest, widest, out)
        flatten(neighbour, &self.table.tour[0], &self.flat[0])
        out[0] = decode_tour(self.problem, &self.flat[0], NULL)
        return True

    cdef inline uint64_t fingerprint(self, const index_t* tour) noexcept nogil:
        """Multilinear hashing: a sum, so that no term waits for the one before."""
        cdef uint64_t stamp = 1
        cdef index_t position
        for position in range(self.problem.size):
            stamp += self.weights[position] * <uint64_t>tour[position]
        return stamp
