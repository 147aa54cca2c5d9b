# One route as an array, with the depot at both ends. Only its deadheading can change by reordering.
from ..common.problem cimport Problem, distance
from ..common.typedefs cimport DEPOT, NONE, cost_t, index_t


cdef struct Stop:
    index_t task
    index_t start
    index_t end
    bint two_way


cdef inline Stop depot_stop() noexcept nogil:
    return Stop(NONE, DEPOT, DEPOT, False)


cdef inline Stop stop_at(Problem problem, index_t task, bint reverse) noexcept nogil:
    cdef Stop stop = Stop(task, problem.start[task], problem.end[task], problem.two_way[task])
    return turned(stop) if reverse else stop


cdef inline Stop turned(Stop stop) noexcept nogil:
    """Served the other way, if it can be."""
    if stop.two_way:
        stop.start, stop.end = stop.end, stop.start
    return stop


cdef inline cost_t gap(Problem problem, Stop one, Stop other) noexcept nogil:
    return distance(problem, one.end, other.start)


cdef inline cost_t deadheading(Problem problem, const Stop* stops, index_t size) noexcept nogil:
    cdef index_t at
    cdef cost_t total = 0
    for at in range(size + 1):
        total += gap(problem, stops[at], stops[at + 1])
    return total
