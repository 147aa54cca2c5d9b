# The CROSS exchange of Taillard et al. (1997): two trips exchange strings of about equal load.
#
# Full trips can seldom exchange their whole tails. But two that meet at one place often meet again.
from ..common.rng cimport below, rng_t
from ..common.typedefs cimport cost_t, index_t, load_t
from ..pricing.price cimport Penalties
from .edits cimport cut, put_back
from .routes cimport Routes, is_task
from .screens cimport String, crossing, is_late, overloads, penalty_on, swapping

cdef enum:
    MOST_EXCHANGED = 400  # tasks, in both strings
    MOST_SKIPPED = 12  # or the nearest place to meet again would always be taken


cdef inline bint cross_exchange(
    Routes plan, const Penalties* rates, index_t task, index_t other, double allowed, rng_t* rng
) noexcept nogil:
    """`task` goes on with `other`, forwards or backwards, until the trips can part again."""
    cdef bint backwards = below(rng, 2)
    cdef index_t before = other if backwards else plan.nodes[other].previous
    allowed += penalty_on(plan, rates, task) + penalty_on(plan, rates, other)
    allowed -= relinking(plan, task, before, backwards)
    if 2 * allowed < -links_after(plan, task, before):  # the parting may win some of it back
        return False
    if is_late(plan, rates, task, String(other, 1, backwards), max(0, allowed)):
        return False
    cdef index_t taken, mine = task, theirs = before, given = 0, received = 0
    cdef index_t fewest = below(rng, MOST_SKIPPED) if below(rng, 2) else 0
    cdef load_t gained = 0
    cdef bint can_part = False
    while not can_part and given + received < MOST_EXCHANGED:
        if gained > 0 or not given:
            taken = mine = plan.nodes[mine].next
            if not is_task(plan, taken):
                break
            gained, given = gained - plan.problem.demand[taken], given + 1
        else:
            taken = theirs if backwards else plan.nodes[theirs].next
            if not is_task(plan, taken):
                break
            theirs = plan.nodes[taken].previous if backwards else taken
            gained, received = gained + plan.problem.demand[taken], received + 1
        if received <= fewest:
            continue
        # Distances are slow to fetch, so the load is tried first, with the most they could save.
        if overloads(plan, rates, task, other, gained, allowed + links_after(plan, mine, theirs)):
            continue
        can_part = not overloads(
            plan, rates, task, other, gained, allowed - relinking(plan, mine, theirs, backwards)
        )
    plan.effort += (given + received) >> 4
    if not can_part:
        return False
    allowed -= relinking(plan, mine, theirs, backwards)
    cdef index_t first_given = mine if backwards else plan.nodes[task].next
    before = theirs if backwards else before
    if is_late(plan, rates, task, String(other, received, backwards), allowed):
        return False
    if is_late(plan, rates, before, String(first_given, given, backwards), allowed):
        return False
    cut(plan, task, given)
    cut(plan, before, received)
    put_back(plan, given, received, task, backwards)
    put_back(plan, 0, given, before, backwards)
    return True


cdef inline cost_t relinking(Routes plan, index_t node, index_t other, bint back) noexcept nogil:
    return crossing(plan, node, other) if back else swapping(plan, node, other)


cdef inline cost_t links_after(Routes plan, index_t node, index_t other) noexcept nogil:
    return plan.nodes[node].link + plan.nodes[other].link
