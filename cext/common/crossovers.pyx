"""The X-set of the thesis's section 1.2.3. Each crossover makes one child."""

import numpy as np

cimport cython

from .genes cimport as_genes, read_genes
from .rng cimport below
from .typedefs cimport NONE

cdef dict CROSSOVERS = {"pmx": PMX, "ox": OX, "erx": ERX}


@cython.final
cdef class XSet:
    def __cinit__(self, index_t size):
        self.size = size
        self.mother, self.father, self.child, self.place, self.degree = np.empty(
            (5, size), dtype=np.int32
        )
        self.adjacent = np.empty((size, 4), dtype=np.int32)

    def cross(self, str name, mother, father, rng_t rng):
        read_genes(mother, self.mother)
        read_genes(father, self.father)
        self.make_child(crossover_named(name), rng)
        return as_genes(self.child)

    def cross_at(self, str name, mother, father, index_t first, index_t stop):
        if crossover_named(name) == ERX or not 0 <= first <= stop <= self.size:
            raise ValueError(f"{name} cannot keep the slice [{first}:{stop}] of {self.size} genes")
        read_genes(mother, self.mother)
        read_genes(father, self.father)
        cross_with_slice(self, crossover_named(name), first, stop)
        return as_genes(self.child)

    cdef void make_child(self, Crossover crossover, rng_t rng) noexcept nogil:
        """Of `mother` and `father`, in `child`."""
        cdef index_t one, other
        if self.size == 0:
            return
        if crossover == ERX:
            erx(self, rng)
        else:
            one = below(&rng, self.size)
            other = below(&rng, self.size)
            cross_with_slice(self, crossover, min(one, other), max(one, other) + 1)


cdef Crossover crossover_named(str name) except *:
    if name not in CROSSOVERS:
        raise ValueError(f"no crossover is named {name!r}")
    return CROSSOVERS[name]


cdef void cross_with_slice(
    XSet x_set, Crossover crossover, index_t first, index_t stop
) noexcept nogil:
    cdef index_t position
    for position in range(x_set.size):
        x_set.place[position] = NONE
    for position in range(first, stop):
        x_set.child[position] = x_set.mother[position]
        x_set.place[x_set.mother[position]] = position
    if crossover == PMX:
        pmx(x_set, first, stop)
    else:
        ox(x_set, stop)


cdef inline void pmx(XSet x_set, index_t first, index_t stop) noexcept nogil:
    cdef index_t position, task
    for position in range(x_set.size):
        if first <= position < stop:
            continue
        task = x_set.father[position]
        while x_set.place[task] != NONE:
            task = x_set.father[x_set.place[task]]
        x_set.child[position] = task


cdef inline void ox(XSet x_set, index_t stop) noexcept nogil:
    cdef index_t scanned, task, free = stop
    for scanned in range(stop, stop + x_set.size):
        task = x_set.father[wrapped(x_set, scanned)]
        if x_set.place[task] == NONE:
            x_set.child[wrapped(x_set, free)] = task
            free += 1


cdef void erx(XSet x_set, rng_t rng) noexcept nogil:
    cdef index_t position, task
    for task in range(x_set.size):
        x_set.degree[task] = 0
        x_set.child[task] = x_set.place[task] = task
    link_ring(x_set, &x_set.mother[0])
    link_ring(x_set, &x_set.father[0])

    # The unused tasks wait behind the finished part of the child.
    task = x_set.father[0] if below(&rng, 2) else x_set.mother[0]
    for position in range(x_set.size - 1):
        use(x_set, task, position)
        task = least_linked(x_set, task, &rng)
        if task == NONE:
            task = x_set.child[position + 1 + below(&rng, x_set.size - position - 1)]


cdef inline index_t wrapped(XSet x_set, index_t position) noexcept nogil:
    return position - x_set.size if position >= x_set.size else position


cdef void link_ring(XSet x_set, const index_t* tour) noexcept nogil:
    cdef index_t position, task, successor
    for position in range(x_set.size):
        task, successor = tour[position], tour[wrapped(x_set, position + 1)]
        if task != successor and slot_of(x_set, task, successor) == NONE:
            x_set.adjacent[task, x_set.degree[task]] = successor
            x_set.adjacent[successor, x_set.degree[successor]] = task
            x_set.degree[task] += 1
            x_set.degree[successor] += 1


cdef inline index_t slot_of(XSet x_set, index_t task, index_t other) noexcept nogil:
    cdef index_t slot
    for slot in range(x_set.degree[task]):
        if x_set.adjacent[task, slot] == other:
            return slot
    return NONE


cdef inline void use(XSet x_set, index_t task, index_t position) noexcept nogil:
    """Put the task at this position of the child, and strike it from its neighbours' lists."""
    cdef index_t slot, other, struck, displaced = x_set.child[position]
    x_set.child[x_set.place[task]] = displaced
    x_set.place[displaced] = x_set.place[task]
    x_set.child[position] = task
    for slot in range(x_set.degree[task]):
        other = x_set.adjacent[task, slot]
        struck = slot_of(x_set, other, task)
        x_set.degree[other] -= 1
        x_set.adjacent[other, struck] = x_set.adjacent[other, x_set.degree[other]]


cdef inline index_t least_linked(XSet x_set, index_t task, rng_t* rng) noexcept nogil:
    cdef index_t[4] tied
    cdef index_t slot, other, ties = 0, least = 4
    for slot in range(x_set.degree[task]):
        other = x_set.adjacent[task, slot]
        if x_set.degree[other] < least:
            least, ties = x_set.degree[other], 0
        if x_set.degree[other] == least:
            tied[ties] = other
            ties += 1
    return tied[below(rng, ties)] if ties else NONE
