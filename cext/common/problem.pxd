# A mode is one way to serve a task (Vidal 2017): a direction, or with turns also a street to arrive
# by. It starts at a column of the distances, and ends at a row.
#
# Each profile has a table of distances, and the tables lie one below the other. A task's rows are
# those of the first. A route has rows of its vehicle's table, so `distance` never asks who drives.
cimport cython
from libc.stdint cimport int32_t, uint8_t

from .features cimport (
    DAYS, EXCESSES, LOCKS, OPTIONAL, OWN_TIMES, PROFILES, SITE_DEPENDENCE, SURPLUS_CHANGES,
    WIDE_DISTANCES, built_for
)
from .typedefs cimport NONE, cost_t, days_t, index_t, load_t

cdef enum:
    RANGE, LONGEST, DEVIATION

cdef enum:
    COST, LOAD, TASKS, TIME  # what the balance is of

cdef enum:
    MOST_FURTHER_LOADS = 8

cdef enum:
    # The objectives beside cost.
    BALANCE_AXIS, OVERLAP_AXIS, CHANGES_AXIS, ROUTES_AXIS, INTRUSION_AXIS, AXES


cdef struct Timing:
    # Of a piece of a route. Where it comes too late, it is put back in time (Vidal et al. 2013).
    cost_t duration  # the least, with its waits
    cost_t warp
    cost_t earliest  # the starts that need no more of either
    cost_t latest


cdef struct Hours:
    cost_t earliest, latest, max_time
    cost_t break_time, break_earliest, break_latest


cdef struct Ending:
    # How a route goes home. Where there are tips and a clock, there is one for each tip.
    index_t column
    index_t tip  # NONE if it needs none, or if the column leads by the cheapest
    cost_t homeward  # the time from that tip


cdef struct VehicleType:
    index_t count
    index_t start  # a row
    index_t end  # a column. It includes the last stop at a tip
    load_t capacity
    cost_t shift  # the most that a route may cost
    cost_t fixed_cost  # which is no part of that
    load_t max_load
    index_t max_tasks
    bint has_facility  # that it may use
    Hours hours
    load_t[MOST_FURTHER_LOADS] further_capacity


cdef struct Facility:
    # A tip or a refill. Its column includes the cost of stopping.
    index_t column
    index_t row
    Timing timing


cdef struct Frequency:
    # Of a task and its siblings, which together serve the days of one pattern.
    index_t days  # how many a pattern has
    index_t passes  # on each of them
    index_t first, stop  # of their patterns
    days_t possible  # the days of any of those


@cython.final
cdef class Problem:
    cdef readonly index_t size
    cdef readonly index_t fleet  # the most routes in a plan
    cdef index_t daily_fleet  # and on a day
    cdef readonly index_t days
    cdef readonly load_t capacity  # the largest
    cdef readonly load_t total_demand
    cdef int features  # a bit for each that it has
    cdef cost_t[EXCESSES] limits  # the largest that each kind of excess is measured from
    cdef readonly int limit_count  # the kinds of excess that can occur
    cdef cost_t longest_legal  # a distance above it stands for no way
    cdef VehicleType[::1] types
    cdef Facility[::1] facilities
    cdef readonly index_t type_count
    cdef readonly index_t facility_count
    cdef bint allows_padding
    cdef int measure
    cdef int balance_of
    cdef int axes  # a bit for each that is an objective
    cdef readonly index_t most_modes  # 2 or more. A task with fewer repeats its first
    cdef const index_t[::1] starts  # by task and mode
    cdef const index_t[::1] ends
    cdef const uint8_t[::1] modes  # by task: how many
    cdef const uint8_t[::1] forwards  # how many of them, the first, keep the task's own direction
    cdef const index_t[::1] column_at  # by row: going back from there
    cdef const index_t[::1] row_at  # by column: arriving there from the other side
    cdef const cost_t[::1] cost
    cdef const load_t[::1] demand
    # Only where overlap is an objective.
    cdef const index_t[:, ::1] corners  # by task: the nodes at its two ends, which may be one
    cdef const index_t[::1] corner_firsts  # by corner: where its tasks begin
    cdef const index_t[::1] corner_tasks
    # Only where there are locks, or changes count. A home is one of today's routes.
    cdef const index_t[::1] homes  # by task, or NONE
    cdef const index_t[::1] locks  # by task: NONE, 0, or 1 + its place in `in_order`
    cdef const index_t[::1] in_order  # the tasks that keep their order, home by home
    cdef const uint8_t[::1] pinned  # by home: whether it has a locked task
    cdef const index_t[::1] home_days
    cdef readonly index_t most_changes
    cdef Py_ssize_t columns
    cdef const int32_t[::1] narrow
    cdef const cost_t[::1] wide
    cdef Ending[:, ::1] endings  # by vehicle type
    cdef const load_t[:, ::1] further_demand  # by task
    cdef load_t total_further_demand  # the largest
    # Only where there is a clock.
    cdef Timing[:, ::1] timings  # by task, and whether it is served backwards
    cdef const cost_t[::1] leads  # by column: what its distances have beside the time
    cdef const int32_t[::1] narrow_times
    cdef const cost_t[::1] wide_times
    cdef double time_cost  # about what a unit of driving time costs
    cdef readonly double window_share  # of its tasks
    cdef unsigned int rows  # of one profile's table
    cdef index_t profiles
    # Only where vehicle types differ in this. By task, or by facility, and then by type.
    cdef const uint8_t[:, ::1] serves
    cdef const uint8_t[:, ::1] stops_at
    cdef double misfit_cost  # of serving a task without leave: more than any detour
    # Siblings are the visits to one street or point: its passes on each of its days.
    cdef index_t[::1] sibling  # the next, round a ring
    # Only where a task may be left out, which it is together with its siblings.
    cdef const cost_t[::1] penalty  # for all of them, or NONE
    cdef cost_t forfeit  # the penalties for work that is not among the tasks
    # Only where there are several days.
    cdef Frequency[::1] frequency  # by task
    cdef const days_t[::1] patterns
    # Only where intrusion is an objective.
    cdef const cost_t[:, ::1] points  # by task: x and y
    cdef const index_t[::1] by_x  # the tasks, sorted by those
    cdef const index_t[::1] adjacent_firsts  # by task: where the tasks that lie next to it begin
    cdef const index_t[::1] adjacent


cdef inline bint has(Problem problem, int feature) noexcept nogil:
    return built_for(feature) and problem.features >> feature & 1


cdef inline bint has_homes(Problem problem) noexcept nogil:
    return has(problem, LOCKS) or has(problem, SURPLUS_CHANGES)


cdef inline index_t day_count(Problem problem) noexcept nogil:
    return problem.days if built_for(DAYS) else 1


cdef inline index_t lock_of(Problem problem, index_t task) noexcept nogil:
    return problem.locks[task] if has(problem, LOCKS) else NONE


cdef inline bint may_serve(Problem problem, index_t kind, index_t task) noexcept nogil:
    return not has(problem, SITE_DEPENDENCE) or problem.serves[task, kind]


cdef inline bint may_stop(Problem problem, index_t kind, index_t facility) noexcept nogil:
    return not has(problem, SITE_DEPENDENCE) or problem.stops_at[facility, kind]


cdef inline index_t open_ending(Problem problem, index_t kind, index_t ending) noexcept nogil:
    """This one, or else the next whose tip the vehicle type may use."""
    cdef index_t _, count = problem.endings.shape[1]
    for _ in range(count - 1):
        ending += not may_stop(problem, kind, ending % count)
    return ending % count


cdef inline bint is_optional(Problem problem, index_t task) noexcept nogil:
    return has(problem, OPTIONAL) and problem.penalty[task] != NONE


cdef inline index_t table_of(Problem problem, index_t row) noexcept nogil:
    """The first row of the table that this one is in."""
    return row - <index_t>(<unsigned int>row % problem.rows) if has(problem, PROFILES) else 0


cdef inline cost_t least_distance(Problem problem, index_t source, index_t target) noexcept nogil:
    """For any vehicle, from a row of the first table."""
    cdef cost_t least = distance(problem, source, target)
    cdef index_t profile
    for profile in range(1, problem.profiles):
        least = min(least, distance(problem, source + profile * problem.rows, target))
    return least


cdef inline cost_t distance(Problem problem, index_t source, index_t target) noexcept nogil:
    if not has(problem, WIDE_DISTANCES):
        return problem.narrow[source * problem.columns + target]
    return problem.wide[source * problem.columns + target]


cdef inline cost_t duration(Problem problem, index_t source, index_t target) noexcept nogil:
    if not has(problem, OWN_TIMES):
        return distance(problem, source, target) - problem.leads[target]
    if not has(problem, WIDE_DISTANCES):
        return problem.narrow_times[source * problem.columns + target]
    return problem.wide_times[source * problem.columns + target]


cdef inline Timing timing_of(Problem problem, index_t task, index_t mode) noexcept nogil:
    return problem.timings[task, <int>(mode >= problem.forwards[task])]


cdef inline index_t start_of(Problem problem, index_t task, index_t mode) noexcept nogil:
    return problem.starts[task * problem.most_modes + mode]


cdef inline index_t end_of(Problem problem, index_t task, index_t mode) noexcept nogil:
    return problem.ends[task * problem.most_modes + mode]


cdef inline index_t mode_between(
    Problem problem, index_t task, index_t start, index_t end
) noexcept nogil:
    cdef index_t mode = 0
    end -= table_of(problem, end)
    while start_of(problem, task, mode) != start or end_of(problem, task, mode) != end:
        mode += 1
    return mode


cdef inline index_t opposite(Problem problem, index_t task, index_t mode) noexcept nogil:
    """A mode in the other direction, if there is one."""
    cdef index_t forwards = problem.forwards[task]
    if forwards == problem.modes[task]:
        return mode
    return forwards if mode < forwards else 0


cdef inline (index_t, index_t) alike(Problem problem, index_t task, index_t mode) noexcept nogil:
    """The range of the modes that have this one's direction."""
    if mode < problem.forwards[task]:
        return 0, problem.forwards[task]
    return problem.forwards[task], problem.modes[task]
