"""A plan as linked lists, with a journal: any edit, and its undoing, is O(1) in any route."""

import numpy as np

cimport cython

from ..common.memory cimport owned, zeroed
from ..common.typedefs cimport DEPOT, LOOSE, OPENS_ROUTE, mark_of, mode_in


@cython.final
cdef class Routes:
    def __cinit__(self, Problem problem not None):
        cdef index_t routes = problem.fleet + 1, nodes = problem.size + routes
        # Between two commits a task is cut out and put in twice at most, at three entries each,
        # and changes its mode once, at two.
        cdef index_t entries = 14 * problem.size + 16
        self.problem = problem
        self.nodes = owned(<Node[:nodes]>zeroed(nodes, sizeof(Node)))
        self.routes = owned(<Route[:routes]>zeroed(routes, sizeof(Route)))
        self.old_nodes = owned(<OldNode[:entries]>zeroed(entries, sizeof(OldNode)))
        self.old_routes = owned(<OldRoute[:routes]>zeroed(routes, sizeof(OldRoute)))
        self.shortlist = np.empty(routes, dtype=np.int32)
        self.loose = np.empty(problem.size + 1, dtype=np.int32)
        self.came_from = np.empty((problem.size, problem.most_modes), dtype=np.uint8)
        self.chosen_in = np.zeros(problem.size, dtype=np.int64)

    cdef void load(self, const index_t* tour, const mark_t* marks, index_t most) noexcept nogil:
        """Tasks that are marked so, or that are beyond the first `most` routes, stay loose."""
        cdef index_t position, task, last, opened = 0
        self.count = self.loose_count = self.cost = self.overload = self.overtime = 0
        for position in range(self.problem.size):
            task = tour[position]
            if not marks[position] & LOOSE and (marks[position] & OPENS_ROUTE or not opened):
                opened += 1
                if opened <= most:
                    self.open_route()
            if marks[position] & LOOSE or opened > most:
                self.nodes[task].route = NONE
                self.loose[self.loose_count] = task
                self.loose_count += 1
            else:
                last = self.nodes[depot_of(self, self.count - 1)].previous
                insert(self, task, mode_in(marks[position]) % self.problem.modes[task], last)
        commit(self)

    cdef void store(self, index_t* tour, mark_t* marks) noexcept nogil:
        cdef index_t route, task, position = 0
        cdef mark_t mark
        for route in range(self.count):
            task, mark = self.nodes[depot_of(self, route)].next, OPENS_ROUTE
            while is_task(self, task):
                tour[position] = task
                marks[position] = mark | mark_of(mode_of(self, task))
                task, mark = self.nodes[task].next, 0
                position += 1

    cdef void open_route(self) noexcept nogil:
        cdef index_t depot = depot_of(self, self.count)
        self.nodes[depot] = Node(depot, depot, self.count, DEPOT, DEPOT, DEPOT, 0)
        self.routes[self.count] = Route(0, self.problem.capacity, 0, False)
        self.count += 1

    cdef void close_route(self, index_t route) noexcept nogil:
        """Make its tasks loose, and give its number to the last route."""
        cdef index_t number, task, kept, last = self.count - 1
        cut(self, depot_of(self, route), self.problem.size)
        commit(self)
        kept = self.loose_count
        cut(self, depot_of(self, last), self.problem.size)
        for number in range(self.loose_count - 1, kept - 1, -1):
            task = self.loose[number]
            insert(self, task, mode_of(self, task), depot_of(self, route))
        commit(self)
        self.count, self.loose_count = last, kept
