# One trip as an array, between its two ends. Only its deadheading can change by reordering.
from ..common.problem cimport Problem, distance, end_of, mode_between, opposite, start_of
from ..common.typedefs cimport NONE, cost_t, index_t


cdef struct Stop:
    index_t task
    index_t start
    index_t end
    index_t turned_start  # of the opposite mode, or of the same if there is none
    index_t turned_end


cdef inline void set_ends(Stop* stops, index_t size, index_t row, index_t column) noexcept nogil:
    """Both are one stop, which is left by this row and reached by this column."""
    stops[0] = stops[size + 1] = Stop(NONE, column, row, column, row)


cdef inline Stop stop_at(Problem problem, index_t task, index_t mode) noexcept nogil:
    cdef index_t other = opposite(problem, task, mode)
    return Stop(
        task,
        start_of(problem, task, mode),
        end_of(problem, task, mode),
        start_of(problem, task, other),
        end_of(problem, task, other),
    )


cdef inline index_t mode_at(Problem problem, Stop stop) noexcept nogil:
    return mode_between(problem, stop.task, stop.start, stop.end)


cdef inline index_t modes_at(Problem problem, Stop stop) noexcept nogil:
    return 1 if stop.task == NONE else problem.modes[stop.task]


cdef inline Stop varied(Problem problem, Stop stop, index_t steps) noexcept nogil:
    """In the mode that many on from its own, counting round."""
    if steps == 0:
        return stop
    return stop_at(problem, stop.task, (mode_at(problem, stop) + steps) % problem.modes[stop.task])


cdef inline Stop turned(Stop stop) noexcept nogil:
    """Served the other way, if it can be."""
    return Stop(stop.task, stop.turned_start, stop.turned_end, stop.start, stop.end)


cdef inline cost_t gap(Problem problem, Stop one, Stop other) noexcept nogil:
    return distance(problem, one.end, other.start)


cdef inline cost_t deadheading(Problem problem, const Stop* stops, index_t size) noexcept nogil:
    cdef index_t at
    cdef cost_t total = 0
    for at in range(size + 1):
        total += gap(problem, stops[at], stops[at + 1])
    return total
