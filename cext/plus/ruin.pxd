# Cuts strings of tasks out of neighbouring routes (Christiaens and Vanden Berghe 2020).
from ..common.neighbours cimport Neighbours
from ..common.rng cimport below, rng_t
from ..common.typedefs cimport NONE, index_t
from .edits cimport cut
from .optional cimport take_back
from .routes cimport LONG_ROUTE, Routes, is_large, is_left_out, is_task, size_of


cdef inline void ruin(
    Routes plan, Neighbours near, index_t centre, index_t longest, rng_t* rng
) noexcept nogil:
    cdef index_t rank, task, route, strings_left = 1 + below(rng, 2 + is_large(plan))
    cdef index_t returns_left = longest  # of the tasks that are left out
    plan.hole_count = 0
    if is_left_out(plan, centre):
        take_back(plan, centre)
    else:
        cut_around(plan, centre, longest, rng)
    for rank in range(near.nearest.shape[1]):
        task = near.nearest[centre, rank]
        route = plan.nodes[task].route
        if is_left_out(plan, task) and returns_left:
            take_back(plan, task)
            returns_left -= 1
        # A long route passes one place more than once, and may lose a string each time.
        if route == NONE or (plan.routes[route].touched and size_of(plan, route) <= LONG_ROUTE):
            continue
        cut_around(plan, task, longest, rng)
        strings_left -= 1
        if strings_left == 0:
            return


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
    cut(plan, after, length)
