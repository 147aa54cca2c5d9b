"""A generation's children as arrays. Threads take them one by one, and need no GIL for that."""

import numpy as np

cimport cython
from libc.string cimport memcpy

from ..common.crossovers cimport Crossover, XSet, crossover_named
from ..common.genes cimport new_marks, read_genes, write_genes
from ..common.memory cimport owned, zeroed
from ..common.problem cimport Problem
from ..common.rng cimport rng_t
from ..common.typedefs cimport index_t, mark_t
from .dblsp cimport Dblsp
from .decoder cimport as_decoding, decode_tour
from .tally cimport Tally


cdef struct Child:
    bint is_crossed
    int crossover
    index_t mother  # a row of `parents`
    index_t father
    rng_t crossover_seed
    bint is_searched
    rng_t search_seed
    Tally tally


@cython.final
cdef class Brood:
    cdef Problem problem
    cdef list batch
    cdef Child[::1] children
    cdef index_t[:, ::1] tours
    cdef index_t[:, ::1] parents
    cdef dict rows  # by a parent's id, since most have several children
    cdef mark_t[:, ::1] marks
    cdef Py_ssize_t taken
    cdef cython.pymutex lock

    def __cinit__(self, Problem problem not None, batch, crossings, seeds):
        self.problem, self.batch, crossings = problem, list(batch), list(crossings)
        cdef Py_ssize_t at, count = len(self.batch)
        cdef Child* child
        self.children = owned(<Child[:count + 1]>zeroed(count + 1, sizeof(Child)))
        self.tours = np.empty((count, problem.size), dtype=np.int32)
        self.parents, self.rows = np.empty((2 * count, problem.size), dtype=np.int32), {}
        self.marks = new_marks((count, problem.size))
        for at in range(count):
            child = &self.children[at]
            if crossings[at] is None:
                read_genes(self.batch[at], self.tours[at])
            else:
                name, mother, father, child.crossover_seed = crossings[at]
                child.is_crossed, child.crossover = True, crossover_named(name)
                child.mother, child.father = self.row_of(mother), self.row_of(father)
            if seeds[at] is not None:
                child.is_searched, child.search_seed = True, seeds[at]

    def develop(self, XSet x_set not None, Dblsp search, Py_ssize_t most):
        if x_set.size != self.problem.size or (search and search.problem is not self.problem):
            raise ValueError("the workspace is for another problem")
        cdef Py_ssize_t _, at = 0
        cdef bint is_any_left = self.problem.size > 0
        with nogil:
            for _ in range(most if is_any_left else 0):
                with self.lock:
                    at = self.taken
                    self.taken += 1
                is_any_left = at < self.tours.shape[0]
                if not is_any_left:
                    break
                self.develop_child(at, x_set, search)
        return is_any_left

    def deliver(self):
        cdef Py_ssize_t at
        if self.problem.size and self.taken < len(self.batch):
            raise ValueError("some of the children are not yet developed")
        decodings = []
        for at in range(len(self.batch)):
            write_genes(self.tours[at], self.batch[at])
            decodings.append(as_decoding(self.marks[at], &self.children[at].tally))
        return decodings

    cdef index_t row_of(self, parent) except -1:
        cdef index_t count = len(self.rows), row = self.rows.setdefault(id(parent), count)
        if row == count:
            read_genes(parent, self.parents[row])
        return row

    cdef void develop_child(self, Py_ssize_t at, XSet x_set, Dblsp search) noexcept nogil:
        cdef Child* child = &self.children[at]
        cdef index_t* tour = &self.tours[at, 0]
        cdef size_t length = self.problem.size * sizeof(index_t)
        if child.is_crossed:
            memcpy(&x_set.mother[0], &self.parents[child.mother, 0], length)
            memcpy(&x_set.father[0], &self.parents[child.father, 0], length)
            x_set.make_child(<Crossover>child.crossover, child.crossover_seed)
            memcpy(tour, &x_set.child[0], length)
        if child.is_searched and search is not None:
            search.search(tour, child.search_seed)
        child.tally = decode_tour(self.problem, tour, &self.marks[at, 0])
