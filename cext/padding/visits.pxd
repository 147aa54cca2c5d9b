# One trip as an array, between its two ends. Only its deadheading can change by reordering.
from ..common.features cimport LOCKS
from ..common.problem cimport (
    Problem, Timing, distance, duration, end_of, has, mode_between, opposite, start_of, table_of,
    timing_of
)
from ..common.typedefs cimport NONE, cost_t, index_t
from ..pricing.segment cimport Segment, drive, join, nothing


cdef struct Visit:
    index_t task  # NONE at a trip's ends. In a whole route, a stop has NONE less its facility
    index_t start
    index_t end
    index_t turned_start  # of the opposite mode, or of the same if there is none
    index_t turned_end


cdef inline void set_ends(Visit* visits, index_t size, index_t row, index_t column) noexcept nogil:
    """Both are one visit, which is left by this row and reached by this column."""
    visits[0] = visits[size + 1] = Visit(NONE, column, row, column, row)


cdef inline Visit visit_at(
    Problem problem, index_t task, index_t mode, index_t beside
) noexcept nogil:
    """Its rows are of the table that the row `beside` is in."""
    cdef index_t other = opposite(problem, task, mode), table = table_of(problem, beside)
    return Visit(
        task,
        start_of(problem, task, mode),
        table + end_of(problem, task, mode),
        start_of(problem, task, other),
        table + end_of(problem, task, other),
    )


cdef inline Visit stop_at(Problem problem, index_t facility, index_t beside) noexcept nogil:
    cdef index_t column = problem.facilities[facility].column
    cdef index_t row = table_of(problem, beside) + problem.facilities[facility].row
    return Visit(NONE - facility, column, row, column, row)


cdef inline index_t mode_at(Problem problem, Visit visit) noexcept nogil:
    return mode_between(problem, visit.task, visit.start, visit.end)


cdef inline index_t modes_at(Problem problem, Visit visit) noexcept nogil:
    return 1 if visit.task == NONE else problem.modes[visit.task]


cdef inline Visit varied(Problem problem, Visit visit, index_t steps) noexcept nogil:
    """In the mode that many on from its own, counting round."""
    if steps == 0:
        return visit
    cdef index_t mode = mode_at(problem, visit) + steps
    return visit_at(problem, visit.task, mode % problem.modes[visit.task], visit.end)


cdef inline Visit turned(Visit visit) noexcept nogil:
    """Served the other way, if it can be."""
    return Visit(visit.task, visit.turned_start, visit.turned_end, visit.start, visit.end)


cdef inline cost_t gap(Problem problem, Visit one, Visit other) noexcept nogil:
    return distance(problem, one.end, other.start)


cdef inline cost_t time_between(Problem problem, Visit one, Visit other) noexcept nogil:
    return duration(problem, one.end, other.start)


cdef inline Timing timing_at(Problem problem, Visit visit) noexcept nogil:
    if visit.task < 0:
        return problem.facilities[NONE - visit.task].timing
    return timing_of(problem, visit.task, mode_at(problem, visit))


cdef inline index_t in_order(
    Problem problem, const Visit* visits, index_t first, index_t last
) noexcept nogil:
    """How many of these are locked in their order, and so may not pass each other."""
    cdef index_t at, count = 0
    for at in range(first, last + 1 if has(problem, LOCKS) else first):
        count += problem.locks[visits[at].task] > 0
    return count


cdef inline Segment driving(Problem problem, const Visit* visits, index_t size) noexcept nogil:
    """The summary of all that the order decides."""
    cdef index_t at
    cdef Segment whole = nothing()
    for at in range(size + 1):
        whole = join(whole, drive(problem, gap(problem, visits[at], visits[at + 1])))
    return whole
