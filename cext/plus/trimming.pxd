# Takes the padding out of a plan's routes. The edits are left for the caller to commit.
from ..common.typedefs cimport index_t
from ..padding.stops cimport depot_stop, mode_at, stop_at
from ..padding.trimmer cimport Trimmer
from .routes cimport Routes, cut, depot_of, insert, is_task, mode_of


cdef inline void trim(Trimmer trimmer, Routes plan, index_t route) noexcept nogil:
    read_route(trimmer, plan, route)
    if trimmer.shorten_once(plan.routes[route].size):
        write_route(trimmer, plan, route)


cdef inline void trim_quickly(Trimmer trimmer, Routes plan, index_t route) noexcept nogil:
    """By local search alone, which may leave some padding."""
    read_route(trimmer, plan, route)
    if trimmer.reorderer.improve(&trimmer.stops[0], plan.routes[route].size):
        write_route(trimmer, plan, route)


cdef inline void read_route(Trimmer trimmer, Routes plan, index_t route) noexcept nogil:
    cdef index_t at = 1, task = plan.nodes[depot_of(plan, route)].next
    while is_task(plan, task):
        trimmer.stops[at] = stop_at(plan.problem, task, mode_of(plan, task))
        at, task = at + 1, plan.nodes[task].next
    trimmer.stops[at] = depot_stop()


cdef inline void write_route(Trimmer trimmer, Routes plan, index_t route) noexcept nogil:
    cdef index_t at, depot = depot_of(plan, route)
    for at in range(cut(plan, depot, plan.problem.size), 0, -1):
        insert(plan, trimmer.stops[at].task, mode_at(plan.problem, trimmer.stops[at]), depot)
    plan.loose_count = 0
