# Dynamic programming over the modes of a row of tasks (Vidal 2017).
from libc.stdint cimport uint8_t

from ..common.problem cimport Problem, distance, end_of, start_of
from ..common.typedefs cimport MOST_MODES, cost_t, index_t


cdef struct Labels:
    # The least deadheading so far, for each mode of the last task from `first` until `stop`.
    index_t first
    index_t stop
    cost_t[MOST_MODES] cost
    index_t[MOST_MODES] row


cdef inline void set_out(Labels* labels, index_t row, cost_t cost) noexcept nogil:
    labels.first, labels.stop, labels.cost[0], labels.row[0] = 0, 1, cost, row


cdef inline void extend(
    Problem problem, Labels* labels, index_t task, index_t first, index_t stop, uint8_t* came_from
) noexcept nogil:
    """By a task in that range of its modes. `came_from` gets the best mode before each."""
    cdef index_t mode
    cdef cost_t[MOST_MODES] costs
    for mode in range(first, stop):
        costs[mode] = reach(problem, labels, start_of(problem, task, mode), &came_from[mode])
    for mode in range(first, stop):
        labels.cost[mode], labels.row[mode] = costs[mode], end_of(problem, task, mode)
    labels.first, labels.stop = first, stop


cdef inline cost_t reach(
    Problem problem, const Labels* labels, index_t column, uint8_t* best
) noexcept nogil:
    """The least deadheading up to this column. `best` receives from which mode."""
    cdef index_t mode = labels.first
    cdef cost_t cost, least = labels.cost[mode] + distance(problem, labels.row[mode], column)
    best[0] = mode
    for mode in range(labels.first + 1, labels.stop):
        cost = labels.cost[mode] + distance(problem, labels.row[mode], column)
        if cost < least:
            least, best[0] = cost, mode
    return least
