"""Orders a tour so that it fits a tight fleet, which a random order seldom does."""

import numpy as np

from ..common.genes cimport read_genes
from ..common.problem cimport Problem
from ..common.typedefs cimport index_t, load_t


def first_fit(Problem problem not None, genes):
    cdef index_t[::1] tour = np.empty(problem.size, dtype=np.int32)
    cdef index_t[::1] vehicles = np.empty(problem.size, dtype=np.int32)
    cdef load_t[::1] loads = np.zeros(problem.size, dtype=np.int64)
    cdef index_t position, vehicle
    cdef load_t demand
    read_genes(genes, tour)
    for position in range(problem.size):
        demand = problem.demand[tour[position]]
        vehicle = 0
        while loads[vehicle] + demand > problem.capacity:
            vehicle += 1
        loads[vehicle] += demand
        vehicles[position] = vehicle
    return np.asarray(tour)[np.argsort(vehicles, kind="stable")].tolist()
