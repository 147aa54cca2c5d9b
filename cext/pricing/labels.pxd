# Dynamic programming over the modes of a row of tasks (Vidal 2017). Of equally cheap choices it
# takes the quickest, and then the first, as the audit does.
from libc.stdint cimport uint8_t

from ..common.features cimport OWN_TIMES, built_for
from ..common.problem cimport Problem, distance, duration, end_of, has, start_of, table_of
from ..common.typedefs cimport MOST_MODES, cost_t, index_t


cdef struct Label:
    cost_t cost  # of the deadheading so far
    cost_t time  # 0 where it could break no tie


cdef struct Labels:
    # The best for each mode of the last task, from `first` until `stop`.
    index_t first
    index_t stop
    Label[MOST_MODES] of
    index_t[MOST_MODES] row


cdef inline Label driven(Problem problem, Label label, index_t row, index_t column) noexcept nogil:
    cdef cost_t time = label.time + duration(problem, row, column) if has(problem, OWN_TIMES) else 0
    return Label(label.cost + distance(problem, row, column), time)


cdef inline bint beats(Label one, Label other) noexcept nogil:
    if built_for(OWN_TIMES) and one.cost == other.cost:
        return one.time < other.time
    return one.cost < other.cost


cdef inline void set_out(Labels* labels, index_t row, cost_t cost) noexcept nogil:
    labels.first, labels.stop, labels.of[0], labels.row[0] = 0, 1, Label(cost, 0), row


cdef inline void extend(
    Problem problem, Labels* labels, index_t task, index_t first, index_t stop, uint8_t* came_from
) noexcept nogil:
    """By a task in that range of its modes. `came_from` gets the best mode before each."""
    cdef index_t mode, table = table_of(problem, labels.row[labels.first])
    cdef Label[MOST_MODES] found
    for mode in range(first, stop):
        found[mode] = reach(problem, labels, start_of(problem, task, mode), &came_from[mode])
    for mode in range(first, stop):
        labels.of[mode], labels.row[mode] = found[mode], table + end_of(problem, task, mode)
    labels.first, labels.stop = first, stop


cdef inline Label reach(
    Problem problem, const Labels* labels, index_t column, uint8_t* best
) noexcept nogil:
    """The best up to this column. `best` receives from which mode."""
    cdef index_t mode = labels.first
    cdef Label own, least = driven(problem, labels.of[mode], labels.row[mode], column)
    best[0] = mode
    for mode in range(labels.first + 1, labels.stop):
        own = driven(problem, labels.of[mode], labels.row[mode], column)
        if beats(own, least):
            least, best[0] = own, mode
    return least
