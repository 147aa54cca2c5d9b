# 2-opt, 2-opt*, or-opt and CROSS: they make two nearby tasks adjacent by moving whole strings.
#
# Each is screened by the links that it changes. Only what passes is made and priced.
# They work on trips: a head or a tail ends at the next stop, and the stops stay where they are.
from ..common.neighbours cimport Neighbours
from ..common.problem cimport distance
from ..common.rng cimport below, rng_t
from ..common.typedefs cimport NONE, cost_t, index_t, load_t
from ..pricing.price cimport Penalties
from .centres cimport near_pair
from .cross_exchange cimport cross_exchange
from .days cimport keeps_days, open_days
from .edits cimport change, cut, put_back, undo
from .modes cimport choose_edited_modes
from .routes cimport Node, Routes, aboard, day_of, head_of, is_left_out, is_on, is_task
from .screens cimport String, crossing, is_late, overloads, penalty_on, swapping

cdef enum:
    ATTEMPTS = 4
    NEAR_TASKS = 10
    LONGEST_MOVED = 32


cdef inline bint two_opt(
    Routes plan, Neighbours near, const Penalties* rates, double allowed, rng_t* rng
) noexcept nogil:
    """Make the first of a few random moves that raises the price by no more than `allowed`."""
    cdef index_t attempt, task, other
    cdef bint made, is_apart
    for attempt in range(ATTEMPTS if near.nearest.shape[1] else 0):
        task, other = near_pair(plan, near, rates, NEAR_TASKS, rng)
        if plan.nodes[other].route == NONE or is_left_out(plan, task):
            continue
        if not may_follow(plan, task, other):
            continue
        is_apart = head_of(plan, task) != head_of(plan, other)
        if is_apart and below(rng, 2):
            made = cross_exchange(plan, rates, task, other, allowed, rng)
        elif below(rng, 5) < 2:
            made = move_string(plan, rates, task, other, allowed, rng)
        elif not is_apart:
            made = reverse_within(plan, rates, task, other, allowed)
        elif attempt & 1:
            made = swap_tails(plan, rates, task, plan.nodes[other].previous, allowed)
        else:
            made = join_heads(plan, rates, task, other, allowed)
        if made and keep(plan, rates, allowed):
            return True
    return False


cdef inline bint may_follow(Routes plan, index_t task, index_t other) noexcept nogil:
    """Whether the other may come on the task's day, while its siblings stay."""
    cdef index_t route = plan.nodes[task].route
    if day_of(plan, route) == day_of(plan, plan.nodes[other].route):
        return True
    return is_on(plan, route, open_days(plan, other))


cdef inline bint keep(Routes plan, const Penalties* rates, double allowed) noexcept nogil:
    """Finish the move that was made, or undo it if it raises the price by more than `allowed`."""
    plan.effort += plan.loose_count >> 2
    plan.loose_count = 0
    choose_edited_modes(plan)
    if change(plan, rates, rates) <= allowed and keeps_days(plan):
        return True
    undo(plan)
    return False


cdef inline bint move_string(
    Routes plan, const Penalties* rates, index_t task, index_t other, double allowed, rng_t* rng
) noexcept nogil:
    """A string that begins with `other` comes after `task`. Of those that pass, any is taken.

    Nothing is reversed, so it works among one-way streets too.
    """
    cdef index_t before = plan.nodes[other].previous
    cdef const Node* one = &plan.nodes[task]
    cdef const Node* two = &plan.nodes[before]
    cdef bint is_apart = head_of(plan, task) != head_of(plan, other)
    allowed += one.link + two.link - distance(plan.problem, one.end, two.next_start)
    if is_apart:
        allowed += penalty_on(plan, rates, task) + penalty_on(plan, rates, other)
    if before == task or allowed < 0:
        return False
    cdef index_t at = other, length = 0, chosen = 0, passed = 0
    cdef index_t most = 1 + below(rng, LONGEST_MOVED)
    cdef const Node* last
    cdef load_t load = 0
    cdef cost_t added
    while length < most and at != task and is_task(plan, at):
        last, load, length = &plan.nodes[at], load + plan.problem.demand[at], length + 1
        added = distance(plan.problem, last.end, one.next_start) - last.link
        added += distance(plan.problem, two.end, last.next_start)
        if added <= allowed:
            if not (is_apart and overloads(plan, rates, task, other, load, allowed - added)):
                passed += 1
                chosen = chosen if below(rng, passed) else length
        at = last.next
    plan.effort += length >> 4
    if chosen:
        put_back(plan, 0, cut(plan, before, chosen), task, False)
    return chosen


cdef inline bint reverse_within(
    Routes plan, const Penalties* rates, index_t task, index_t other, double allowed
) noexcept nogil:
    allowed += penalty_on(plan, rates, task) - crossing(plan, task, other)
    if allowed < 0:
        return False
    cdef index_t length = steps_to(plan, task, other)
    if length == 0:
        task, other, length = other, task, steps_to(plan, other, task)
    if is_late(plan, rates, task, String(other, length, True), allowed):
        return False
    put_back(plan, 0, cut(plan, task, length), task, True)
    return True


cdef inline bint swap_tails(
    Routes plan, const Penalties* rates, index_t task, index_t other, double allowed
) noexcept nogil:
    """Each of the two nodes goes on with what followed the other."""
    cdef const Node* one = &plan.nodes[task]
    cdef const Node* two = &plan.nodes[other]
    allowed += penalty_on(plan, rates, task) + penalty_on(plan, rates, other)
    allowed -= swapping(plan, task, other)
    if allowed < 0:
        return False
    if is_late(plan, rates, task, String(two.next, plan.problem.size, False), allowed):
        return False
    if is_late(plan, rates, other, String(one.next, plan.problem.size, False), allowed):
        return False
    cdef load_t gained = load_after(plan, other) - load_after(plan, task)
    if overloads(plan, rates, task, other, gained, allowed):
        return False
    cdef index_t mine = cut(plan, task, plan.problem.size)
    put_back(plan, mine, cut(plan, other, plan.problem.size), task, False)
    put_back(plan, 0, mine, other, False)
    return True


cdef inline bint join_heads(
    Routes plan, const Penalties* rates, index_t task, index_t other, double allowed
) noexcept nogil:
    """`task` goes on with `other` and what led to it, backwards. The tails make the other route."""
    cdef double penalties = penalty_on(plan, rates, task) + penalty_on(plan, rates, other)
    allowed += penalties - crossing(plan, task, other)
    if allowed < 0:
        return False
    cdef index_t head = head_of(plan, other)
    if is_late(plan, rates, task, String(other, plan.problem.size, True), allowed):
        return False
    cdef load_t gained = aboard(plan, other) - load_after(plan, other) - load_after(plan, task)
    if overloads(plan, rates, task, other, gained, allowed):
        return False
    cdef index_t theirs = cut(plan, head, steps_to(plan, head, other))
    cdef index_t mine = cut(plan, task, plan.problem.size)
    put_back(plan, 0, theirs, task, True)
    put_back(plan, theirs, mine, head, True)
    return True


cdef inline load_t load_after(Routes plan, index_t node) noexcept nogil:
    cdef load_t load = 0
    node = plan.nodes[node].next
    while is_task(plan, node):
        load += plan.problem.demand[node]
        node = plan.nodes[node].next
    return load


cdef inline index_t steps_to(Routes plan, index_t node, index_t task) noexcept nogil:
    """How far after `node` the task comes, or 0 if it does not."""
    cdef index_t steps = 1
    node = plan.nodes[node].next
    while node != task:
        if not is_task(plan, node):
            return 0
        node = plan.nodes[node].next
        steps += 1
    return steps
