# Takes the padding out of routes.
from ..common.typedefs cimport index_t
from ..padding.trimmer cimport Trimmer
from ..padding.visits cimport Visit, mode_at, stop_at, visit_at
from ..pricing.segment cimport Segment
from .edits cimport commit, cut, insert
from .routes cimport Routes, depot_of, ending_of, facility_at, is_task, mode_of, next_head


cdef inline long long effort_to_trim(Trimmer trimmer, Routes plan) noexcept nogil:
    cdef long long mean = plan.task_count // plan.count
    return 0 if trimmer is None else mean * mean // 4


cdef inline void trim_plan(Trimmer trimmer, Routes plan) noexcept nogil:
    """Without a trimmer it does nothing."""
    cdef index_t route
    if trimmer is None:
        return
    for route in range(plan.count):
        trim(trimmer, plan, route, False)
    commit(plan)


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
    cdef index_t depot = depot_of(plan, route), length = 0, node = plan.nodes[depot].next
    cdef index_t row = plan.nodes[depot].end
    while node != depot:
        length += 1
        if is_task(plan, node):
            trimmer.route[length] = visit_at(plan.problem, node, mode_of(plan, node), row)
        else:
            trimmer.route[length] = stop_at(plan.problem, facility_at(plan, node), row)
        node = plan.nodes[node].next
    if trimmer.shorten(length, plan.routes[route].kind, ending_of(plan, route), quickly):
        write_route(plan, depot, &trimmer.route[0])


cdef inline void write_route(Routes plan, index_t depot, const Visit* visits) noexcept nogil:
    cdef index_t at, count, head = depot
    while True:
        count = cut(plan, head, plan.size)
        for at in range(count, 0, -1):
            insert(plan, visits[at].task, mode_at(plan.problem, visits[at]), head)
        plan.loose_count, visits, head = 0, visits + count + 1, next_head(plan, head)
        if head == depot:
            return
