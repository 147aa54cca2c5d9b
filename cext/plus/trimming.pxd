# Takes the padding out of a route, trip by trip. The edits are left for the caller to commit.
from ..common.typedefs cimport index_t
from ..padding.stops cimport mode_at, set_ends, stop_at
from ..padding.trimmer cimport Trimmer
from .routes cimport Routes, cut, depot_of, insert, is_task, mode_of


cdef inline void trim(Trimmer trimmer, Routes plan, index_t route, bint quickly) noexcept nogil:
    """`quickly` is by local search alone, which may leave some padding."""
    cdef index_t size, head = depot_of(plan, route)
    cdef bint improved
    while True:
        size = read_trip(trimmer, plan, head)
        if quickly:
            improved = trimmer.reorderer.improve(&trimmer.stops[0], size)
        else:
            improved = trimmer.shorten_once(size)
        if improved:
            write_trip(trimmer, plan, head)
        head = plan.trips[head].next
        if head == depot_of(plan, route):
            return


cdef inline index_t read_trip(Trimmer trimmer, Routes plan, index_t head) noexcept nogil:
    cdef index_t size = 0, task = plan.nodes[head].next
    while is_task(plan, task):
        size += 1
        trimmer.stops[size] = stop_at(plan.problem, task, mode_of(plan, task))
        task = plan.nodes[task].next
    set_ends(&trimmer.stops[0], size, plan.nodes[head].end, plan.nodes[task].start)
    return size


cdef inline void write_trip(Trimmer trimmer, Routes plan, index_t head) noexcept nogil:
    cdef index_t at
    for at in range(cut(plan, head, plan.problem.size), 0, -1):
        insert(plan, trimmer.stops[at].task, mode_at(plan.problem, trimmer.stops[at]), head)
    plan.loose_count = 0
