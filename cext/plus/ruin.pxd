# Cuts strings of tasks out of neighbouring routes (Christiaens and Vanden Berghe 2020).
from ..common.features cimport OPTIONAL
from ..common.neighbours cimport Neighbours
from ..common.problem cimport has, is_optional
from ..common.rng cimport below, rng_t
from ..common.typedefs cimport NONE, index_t
from .edits cimport cut
from .optional cimport take_back
from .routes cimport LONG_ROUTE, Routes, head_of, is_large, is_left_out, is_task, size_of

cdef enum:
    WHOLE_ONE_IN = 16  # ruins round an optional task takes its whole trip, which may not pay
    LONGEST_WHOLE = 64
    SPLIT_IN_FIVE = 3  # strings


cdef inline void ruin(
    Routes plan, Neighbours near, index_t centre, index_t longest, rng_t* rng
) noexcept nogil:
    cdef index_t rank, task, route, strings_left = 1 + below(rng, 2 + is_large(plan))
    cdef bint may_not_pay = is_optional(plan.problem, centre) and below(rng, WHOLE_ONE_IN) == 0
    plan.hole_count = 0
    if is_left_out(plan, centre):
        take_back(plan, centre)
    elif may_not_pay and cut_trip(plan, centre):
        return
    else:
        cut_around(plan, centre, longest, rng)
    if has(plan.problem, OPTIONAL):
        take_back_around(plan, near, centre, 1 + below(rng, 2 * longest))
    for rank in range(near.nearest.shape[1]):
        task = near.nearest[centre, rank]
        route = plan.nodes[task].route
        # A long route passes one place more than once, and may lose a string each time.
        if route == NONE or (plan.routes[route].touched and size_of(plan, route) <= LONG_ROUTE):
            continue
        cut_around(plan, task, longest, rng)
        strings_left -= 1
        if strings_left == 0:
            return


cdef inline void take_back_around(
    Routes plan, Neighbours near, index_t centre, index_t most
) noexcept nogil:
    cdef index_t rank
    for rank in range(near.nearest.shape[1]):
        if most and is_left_out(plan, near.nearest[centre, rank]):
            take_back(plan, near.nearest[centre, rank])
            most -= 1


cdef inline bint cut_trip(Routes plan, index_t task) noexcept nogil:
    """False if it is too long."""
    cdef index_t length = 0, head = head_of(plan, task)
    task = plan.nodes[head].next
    while is_task(plan, task):
        if length == LONGEST_WHOLE:
            return False
        task, length = plan.nodes[task].next, length + 1
    cut(plan, head, length)
    return True


cdef inline void cut_around(Routes plan, index_t task, index_t longest, rng_t* rng) noexcept nogil:
    """The string stays within its trip."""
    cdef index_t size = size_of(plan, plan.nodes[task].route)
    cdef index_t length = 1 + below(rng, min(size, longest))
    cdef index_t ahead = below(rng, length), covered = 1
    cdef index_t after = plan.nodes[task].previous
    task = plan.nodes[task].next
    while covered <= ahead and is_task(plan, task):
        task = plan.nodes[task].next
        covered += 1
    while covered < length and is_task(plan, after):
        after = plan.nodes[after].previous
        covered += 1
    if length > 2 and below(rng, 5) < SPLIT_IN_FIVE:
        cut_split_string(plan, after, length, rng)
    else:
        cut(plan, after, length)


cdef inline void cut_split_string(
    Routes plan, index_t after, index_t length, rng_t* rng
) noexcept nogil:
    """Some tasks in its middle stay, and hold the route to its course."""
    cdef index_t _, first = cut(plan, after, 1 + below(rng, length - 2))
    cdef index_t kept = 1 + below(rng, length - first - 1)
    for _ in range(kept):
        after = plan.nodes[after].next
        if not is_task(plan, after):
            return
    cut(plan, after, length - first - kept)
