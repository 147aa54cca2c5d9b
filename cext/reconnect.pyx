"""2-opt and 2-opt*: they make two nearby tasks adjacent by moving stretches too long for a ruin.

Each is screened in O(1) by the links that it changes. Only what passes is made and priced exactly.
"""

from .aim cimport charged
from .problem cimport distance
from .rng cimport below
from .routes cimport Node, Route, change, cut, depot_of, is_task, put_back, undo
from .typedefs cimport cost_t, index_t, load_t

cdef enum:
    ATTEMPTS = 4
    NEAR_TASKS = 10


cdef bint reconnect(
    Routes plan, Neighbours near, const Aim* aim, double allowed, rng_t* rng
) noexcept nogil:
    """Make the first of a few random moves that raises the value by no more than `allowed`."""
    cdef index_t attempt, task, other, width = min(near.nearest.shape[1], NEAR_TASKS)
    cdef bint made
    for attempt in range(ATTEMPTS if width else 0):
        task = below(rng, plan.problem.size)
        other = near.nearest[task, below(rng, width)]
        if plan.nodes[task].route == plan.nodes[other].route:
            made = reverse_within(plan, aim, task, other, allowed)
        elif attempt & 1:
            made = swap_tails(plan, aim, task, plan.nodes[other].previous, allowed)
        else:
            made = join_heads(plan, aim, task, other, allowed)
        if made:
            plan.effort += plan.loose_count >> 2
            plan.loose_count = 0
            if change(plan, aim, aim) <= allowed:
                return True
            undo(plan)
    return False


cdef inline bint reverse_within(
    Routes plan, const Aim* aim, index_t task, index_t other, double allowed
) noexcept nogil:
    if crossing(plan, task, other) > allowed + charges(plan, aim, task):
        return False
    cdef index_t length = steps_to(plan, task, other)
    if length == 0:
        task, length = other, steps_to(plan, other, task)
    put_back(plan, 0, cut(plan, task, length), task, True)
    return True


cdef inline bint swap_tails(
    Routes plan, const Aim* aim, index_t task, index_t other, double allowed
) noexcept nogil:
    """Each of the two nodes goes on with what followed the other."""
    cdef const Node* one = &plan.nodes[task]
    cdef const Node* two = &plan.nodes[other]
    allowed += one.link + two.link + charges(plan, aim, task) + charges(plan, aim, other)
    allowed -= distance(plan.problem, one.end, two.next_start)
    allowed -= distance(plan.problem, two.end, one.next_start)
    if allowed < 0:
        return False
    cdef load_t gained = load_after(plan, other) - load_after(plan, task)
    if aim.price * overload(plan, task, other, gained) > allowed:
        return False
    cdef index_t mine = cut(plan, task, plan.problem.size)
    put_back(plan, mine, cut(plan, other, plan.problem.size), task, False)
    put_back(plan, 0, mine, other, False)
    return True


cdef inline bint join_heads(
    Routes plan, const Aim* aim, index_t task, index_t other, double allowed
) noexcept nogil:
    """`task` goes on with `other` and what led to it, backwards. The tails make the other route."""
    allowed += charges(plan, aim, task) + charges(plan, aim, other) - crossing(plan, task, other)
    if allowed < 0:
        return False
    cdef index_t depot = depot_of(plan, plan.nodes[other].route)
    cdef load_t load = plan.problem.capacity - plan.routes[plan.nodes[other].route].room
    cdef load_t gained = load - load_after(plan, other) - load_after(plan, task)
    if aim.price * overload(plan, task, other, gained) > allowed:
        return False
    cdef index_t theirs = cut(plan, depot, steps_to(plan, depot, other))
    cdef index_t mine = cut(plan, task, plan.problem.size)
    put_back(plan, 0, theirs, task, True)
    put_back(plan, theirs, mine, depot, True)
    return True


cdef inline cost_t crossing(Routes plan, index_t task, index_t other) noexcept nogil:
    """What a 2-opt adds, if what it reverses costs the same both ways."""
    cdef const Node* one = &plan.nodes[task]
    cdef const Node* two = &plan.nodes[other]
    cdef cost_t added = distance(plan.problem, one.end, two.end)
    return added + distance(plan.problem, one.next_start, two.next_start) - one.link - two.link


cdef inline double charges(Routes plan, const Aim* aim, index_t node) noexcept nogil:
    """The most that a move can save on this node's route beyond its cost."""
    cdef const Route* route = &plan.routes[plan.nodes[node].route]
    return charged(aim, route.cost, route.room) - route.cost


cdef inline load_t overload(Routes plan, index_t taker, index_t giver, load_t moved) noexcept nogil:
    cdef load_t taken = moved - plan.routes[plan.nodes[taker].route].room
    return max(0, taken) + max(0, -moved - plan.routes[plan.nodes[giver].route].room)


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
