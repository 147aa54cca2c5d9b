"""The dominance based local search procedure of the thesis's section 3.3.1."""

import numpy as np

cimport cython
from libc.stdint cimport INT64_MAX

from ..common.genes cimport as_genes, read_genes
from ..common.rng cimport draw, skip
from .decoder cimport decode_tour
from .moves cimport INTERCHANGE, REINSERT, TWO_OPT, Place, describe, flatten
from .route_table cimport place_of
from .tally cimport balance, dominates

cdef enum:
    REMEMBERED = 1 << 14


@cython.final
cdef class Dblsp:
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

    def neighbour(self, genes, int move, index_t task, index_t other):
        cdef Neighbour neighbour
        cdef Tally tally
        read_genes(genes, self.flat)
        if not (0 <= task < self.problem.size and 0 <= other < self.problem.size):
            raise ValueError("no such task")
        self.table.adopt(&self.flat[0])
        cdef Place j = place_of(self.table, task), k = place_of(self.table, other)
        if j.first == k.first:
            return None
        describe(&neighbour, <Move>move, j, k, self.problem.size)
        self.price(&neighbour, INT64_MAX, INT64_MAX, &tally)
        flatten(&neighbour, &self.table.tour[0], &self.flat[0])
        return as_genes(self.flat), tally.cost, balance(&tally), tally.excess

    cdef void search(self, index_t* tour, rng_t rng) noexcept nogil:
        cdef index_t[3] moves = [TWO_OPT, REINSERT, INTERCHANGE]
        cdef index_t phase, move
        cdef uint64_t key, stamp = 0
        cdef bint is_new = True
        for phase in range(3):
            move = draw(&rng, moves, phase, 3)
            if is_new:
                stamp, is_new = self.fingerprint(tour), False
            key = stamp + move
            if self.skipping and self.exhausted[key % REMEMBERED] == key:
                skip(&rng, self.problem.size)  # as many draws as the phase would have made
                continue
            self.table.adopt(tour)
            is_new = self.run_phase(<Move>move, &rng, tour)
            if not is_new:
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
            j = place_of(self.table, task)
            for rank in range(self.near.nearest.shape[1]):
                k = place_of(self.table, self.near.nearest[task, rank])
                if j.first == k.first:
                    continue
                describe(&neighbour, move, j, k, size)
                if self.price(&neighbour, dearest, widest, &tally) and dominates(&tally, &current):
                    flatten(&neighbour, &self.table.tour[0], out)
                    return True
        return False

    cdef bint price(
        self, const Neighbour* neighbour, cost_t dearest, cost_t widest, Tally* out
    ) noexcept nogil:
        if self.incremental:
            return self.table.price(neighbour, dearest, widest, out)
        flatten(neighbour, &self.table.tour[0], &self.flat[0])
        out[0] = decode_tour(self.problem, &self.flat[0], NULL)
        return True

    cdef uint64_t fingerprint(self, const index_t* tour) noexcept nogil:
        """Multilinear hashing: a sum, so that no term waits for the one before."""
        cdef uint64_t stamp = 1
        cdef index_t position
        for position in range(self.problem.size):
            stamp += self.weights[position] * <uint64_t>tour[position]
        return stamp
