# The part of a piece's summary that depends on the order of its tasks, and how two are joined.
#
# A drive with the break in it is itself a piece with a window. Of all the places that a piece has
# for the break, a schedule keeps the one that suits its aim. That tells exactly whether a route
# can be on time. Only a route with a wait may have a shorter day than is found so.
from ..common.features cimport BREAKS
from ..common.problem cimport Ending, Hours, Problem, Timing, has
from ..common.typedefs cimport NONE, cost_t, endless
from .segment cimport Segment, nothing

cdef enum:
    OPENING, CLOSING, WHOLE  # of a route. They aim to end soon, to start late, and to be short


cdef struct Schedule:
    Timing plain
    Timing rested  # with the break. Its warp is endless if it has no drive


cdef inline Timing chained(Timing first, cost_t drive, Timing second) noexcept nogil:
    cdef cost_t span = first.duration - first.warp + drive
    cdef cost_t wait = max(0, second.earliest - span - first.latest)
    cdef cost_t warp = max(0, first.earliest + span - second.latest)
    return Timing(
        first.duration + drive + second.duration + wait,
        first.warp + second.warp + warp,
        max(first.earliest, second.earliest - span) - wait,
        min(first.latest, second.latest - span) + warp,
    )


cdef inline cost_t soonest_end(Timing piece) noexcept nogil:
    return piece.earliest + piece.duration - piece.warp


cdef inline Schedule alone(Timing service) noexcept nogil:
    cdef Schedule own
    own.plain, own.rested = service, Timing(0, endless(), 0, 0)
    return own


cdef inline Schedule departure(const Hours* hours) noexcept nogil:
    return alone(Timing(0, 0, hours.earliest, endless()))


cdef inline Schedule homecoming(Problem problem, const Hours* hours, Ending ending) noexcept nogil:
    cdef Schedule tip, home = alone(Timing(0, 0, 0, hours.latest))
    if ending.tip == NONE:
        return home
    tip = alone(problem.facilities[ending.tip].timing)
    return linked(problem, hours, &tip, ending.homeward, &home, CLOSING)


cdef inline bint has_break(Problem problem, const Hours* hours) noexcept nogil:
    return has(problem, BREAKS) and hours.break_time > 0


cdef inline Schedule linked(
    Problem problem,
    const Hours* hours,
    const Schedule* first,
    cost_t drive,
    const Schedule* second,
    int aim,
) noexcept nogil:
    cdef Schedule both = alone(chained(first.plain, drive, second.plain))
    if has_break(problem, hours):
        both.rested = with_break(hours, first.plain, drive, second.plain)
        if first.rested.warp < endless():
            both.rested = better(chained(first.rested, drive, second.plain), both.rested, aim)
        if second.rested.warp < endless():
            both.rested = better(chained(first.plain, drive, second.rested), both.rested, aim)
    return both


cdef inline Schedule extended(
    Problem problem, const Hours* hours, const Schedule* opening, cost_t drive, Timing service
) noexcept nogil:
    cdef Schedule added = alone(service)
    return linked(problem, hours, opening, drive, &added, OPENING)


cdef inline Schedule prepended(
    Problem problem, const Hours* hours, Timing service, cost_t drive, const Schedule* closing
) noexcept nogil:
    cdef Schedule added = alone(service)
    return linked(problem, hours, &added, drive, closing, CLOSING)


cdef inline Timing with_break(
    const Hours* hours, Timing first, cost_t drive, Timing second
) noexcept nogil:
    cdef Timing rest = Timing(
        drive + hours.break_time, 0, hours.break_earliest - drive, hours.break_latest
    )
    return chained(chained(first, 0, rest), 0, second)


cdef inline Timing better(Timing one, Timing other, int aim) noexcept nogil:
    cdef cost_t lead = other.warp - one.warp
    if not lead and aim == OPENING:
        lead = soonest_end(other) - soonest_end(one)
    elif not lead and aim == CLOSING:
        lead = one.latest - other.latest
    return one if (lead or other.duration - one.duration) >= 0 else other


cdef inline Segment timed(
    Problem problem, const Hours* hours, Segment route, const Schedule* whole
) noexcept nogil:
    """A route needs no break if it is home by the break's latest start, or sets out after it."""
    cdef Timing day = whole.plain, sooner, later
    if has_break(problem, hours):
        sooner = chained(day, 0, Timing(0, 0, 0, hours.break_latest))
        later = chained(Timing(0, 0, hours.break_latest, endless()), 0, day)
        day = less_late(hours, less_late(hours, sooner, later), whole.rested)
    route.time, route.lateness = day.duration, lateness(hours, day)
    return route


cdef inline bint is_on_time(
    Problem problem, const Hours* hours, const Schedule* opening, cost_t drive, const Schedule* rest
) noexcept nogil:
    cdef Schedule whole = linked(problem, hours, opening, drive, rest, WHOLE)
    return timed(problem, hours, nothing(), &whole).lateness == 0


cdef inline cost_t lateness(const Hours* hours, Timing day) noexcept nogil:
    return day.warp + max(0, day.duration - day.warp - hours.max_time)


cdef inline Timing less_late(const Hours* hours, Timing one, Timing other) noexcept nogil:
    cdef cost_t lead = lateness(hours, other) - lateness(hours, one)
    return one if (lead or other.duration - one.duration) >= 0 else other
