# Takes the padding out of routes, trip by trip.
from ..common.typedefs cimport index_t
from ..padding.visits cimport mode_at, set_ends, visit_at
from ..padding.trimmer cimport Trimmer
from ..pricing.segment cimport Segment
from .edits cimport commit, cut, insert
from .routes cimport Routes, depot_of, is_task, mode_of, next_head


cdef inline long long trim_plan(Trimmer trimmer, Routes plan) noexcept nogil:
    """Without a trimmer it does nothing. Returns its effort."""
    cdef long long route, mean = plan.task_count // plan.count
    if trimmer is None:
        return 0
    for route in range(plan.count):
        trim(trimmer, plan, route, False)
    commit(plan)
    return mean * mean // 4


cdef inline long long trim_edited_routes(Trimmer trimmer, Routes plan) noexcept nogil:
    """The edits are left for the caller to commit. Returns its effort."""
    cdef long long number, effort = 0
    cdef Segment old, new
    for number in range(plan.old_route_count):
        old = plan.old_routes[number].route.summary
        new = plan.routes[plan.old_routes[number].index].summary
        if new.cost != old.cost or new.load != old.load:
            trim(trimmer, plan, plan.old_routes[number].index, True)
            effort += <long long>new.tasks * new.tasks // 8
    return effort


cdef inline void trim(Trimmer trimmer, Routes plan, index_t route, bint quickly) noexcept nogil:
    """`quickly` is by local search alone, which may leave some padding."""
    cdef index_t size, head = depot_of(plan, route)
    cdef bint improved
    while True:
        size = read_trip(trimmer, plan, head)
        if quickly:
            improved = trimmer.reorderer.improve(&trimmer.visits[0], size)
        else:
            improved = trimmer.shorten_once(size)
        if improved:
            write_trip(trimmer, plan, head)
        head = next_head(plan, head)
        if head == depot_of(plan, route):
            return


cdef inline index_t read_trip(Trimmer trimmer, Routes plan, index_t head) noexcept nogil:
    cdef index_t size = 0, task = plan.nodes[head].next
    while is_task(plan, task):
        size += 1
        trimmer.visits[size] = visit_at(plan.problem, task, mode_of(plan, task))
        task = plan.nodes[task].next
    set_ends(&trimmer.visits[0], size, plan.nodes[head].end, plan.nodes[task].start)
    return size


cdef inline void write_trip(Trimmer trimmer, Routes plan, index_t head) noexcept nogil:
    cdef index_t at
    for at in range(cut(plan, head, plan.problem.size), 0, -1):
        insert(plan, trimmer.visits[at].task, mode_at(plan.problem, trimmer.visits[at]), head)
    plan.loose_count = 0
