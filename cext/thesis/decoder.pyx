"""The thesis's split: fill each vehicle in order until the next task does not fit."""

import numpy as np

cimport cython

from ..common.genes cimport as_marks, new_marks, read_genes
from ..common.typedefs cimport OPENS_ROUTE, mark_of
from .tally cimport balance, empty_tally


cdef Tally decode_tour(Problem problem, const index_t* tour, mark_t* marks) noexcept nogil:
    """Decode from scratch. `marks`, unless NULL, receives the cuts and directions."""
    cdef Tally tally = empty_tally()
    cdef Vehicle vehicle = at_depot()
    cdef index_t position
    cdef mark_t mark
    cdef Visit visit
    for position in range(problem.size):
        mark = OPENS_ROUTE if position == 0 else 0
        visit = visit_to(problem, tour[position])
        if not fits(problem, &vehicle, &visit):
            send_home(problem, &vehicle, &tally)
            mark = OPENS_ROUTE
        mark |= mark_of(serve(problem, &vehicle, &visit))
        if marks:
            marks[position] = mark
    send_home(problem, &vehicle, &tally)
    return tally


cdef tuple as_decoding(const mark_t[::1] marks, const Tally* tally):
    return as_marks(marks), tally.cost, balance(tally), tally.excess


@cython.final
cdef class Decoder:
    cdef Problem problem
    cdef index_t[::1] tour
    cdef mark_t[::1] marks

    def __cinit__(self, Problem problem not None):
        self.problem = problem
        self.tour = np.empty(problem.size, dtype=np.int32)
        self.marks = new_marks(problem.size)

    def decode(self, genes):
        read_genes(genes, self.tour)
        cdef Tally tally = empty_tally()
        if self.problem.size:
            tally = decode_tour(self.problem, &self.tour[0], &self.marks[0])
        return as_decoding(self.marks, &tally)
