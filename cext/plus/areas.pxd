# Tasks that are served once should have their neighbours' day. Counting corners would not see to
# that, since it minds a short border no more than a long way from the rest of a day's work.
from ..common.neighbours cimport Neighbours
from ..common.typedefs cimport LOOSE, MOST_DAYS, NONE, day_in, index_t, mark_t, opens
from .routes cimport Routes


cdef inline void find_areas(
    Routes plan, Neighbours near, const index_t* tour, const mark_t* marks
) noexcept nogil:
    """By a vote among each task's neighbours. So the areas can shift from anneal to anneal."""
    cdef index_t* days = &plan.scratch[0, 0]
    cdef index_t position, task, day = 0, once = 0
    cdef bint is_once
    for position in range(plan.size):
        task = tour[position]
        if opens(marks[position]):
            day = day_in(marks[position]) % plan.problem.days
        is_once = plan.problem.frequency[task].days == 1
        days[task], once = day if is_once and not marks[position] & LOOSE else NONE, once + is_once
    for task in range(plan.size):
        plan.area_day[task] = elected(plan, near, task, days, once // (2 * plan.problem.days))


cdef inline index_t elected(
    Routes plan, Neighbours near, index_t task, const index_t* days, index_t voters
) noexcept nogil:
    """Its own day wins a tie. Too few voters leave the choice to cost."""
    cdef index_t[MOST_DAYS] votes
    cdef index_t at, day, best = days[task]
    if voters < 3 or plan.problem.frequency[task].days > 1:
        return NONE
    for day in range(plan.problem.days):
        votes[day] = day == best
    for at in range(near.nearest.shape[1]):
        day = days[near.nearest[task, at]]
        if voters and day != NONE and plan.problem.frequency[task].possible >> day & 1:
            votes[day], voters = votes[day] + 1, voters - 1
            best = day if best == NONE or votes[day] > votes[best] else best
    return best
