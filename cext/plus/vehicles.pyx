"""Gives a ruined route a vehicle of another type: a spare one, or another route's in exchange."""

from libc.stdint cimport INT64_MAX

from ..common.problem cimport VehicleType, distance
from ..common.rng cimport below
from ..common.typedefs cimport cost_t
from .routes cimport (
    Node, cut, depot_of, edit_node, edit_route, is_task, join, put_back, type_of
)
from .totals cimport Route
from .trips cimport measure_trips

cdef enum:
    MOST_SHED = 12  # tasks that a smaller vehicle leaves for others


cdef void change_vehicle(Routes plan, index_t route, rng_t* rng) noexcept nogil:
    cdef index_t number, taken = 0, kinds = plan.problem.type_count, own = plan.routes[route].kind
    cdef index_t kind = (own + 1 + below(rng, kinds - 1)) % kinds
    for number in range(plan.count):
        plan.shortlist[taken] = number
        taken += plan.routes[number].kind == kind
    if not plan.vehicles[kind]:
        return
    if taken == plan.vehicles[kind] or (taken and below(rng, 2)):
        refit(plan, plan.shortlist[below(rng, taken)], own, rng)
    refit(plan, route, kind, rng)


cdef void refit(Routes plan, index_t route, index_t kind, rng_t* rng) noexcept nogil:
    cdef VehicleType old = type_of(plan, route)[0], new = plan.problem.types[kind]
    cdef index_t depot = depot_of(plan, route)
    cdef Node* node = edit_node(plan, depot)
    cdef Route* totals = edit_route(plan, route)
    cdef index_t first = node.next, last = node.previous
    totals.kind, node.start, node.end = kind, new.end, new.start
    totals.cost -= node.link
    edit_node(plan, first)  # from another start, another mode may suit it
    totals.cost += join(plan, depot, first)
    totals.cost -= edit_node(plan, last).link
    totals.cost += join(plan, last, depot)
    if plan.has_trips:
        measure_trips(plan, route)
        return
    totals.room += new.capacity - old.capacity
    if new.start != old.start or new.end != old.end:
        rotate(plan, route)
    if totals.room < 0:
        shed(plan, route, rng)


cdef void rotate(Routes plan, index_t route) noexcept nogil:
    """Take its tasks as a ring, and open that where the new depot fits best."""
    cdef index_t steps, best = 0, depot = depot_of(plan, route), kept = plan.loose_count
    cdef const Node* home = &plan.nodes[depot]
    cdef const Node* node = &plan.nodes[home.previous]
    cdef cost_t added, least = INT64_MAX
    cdef index_t following = home.next, last = home.previous
    for steps in range(plan.routes[route].size):
        added = distance(plan.problem, node.end, home.start)
        added += distance(plan.problem, home.end, plan.nodes[following].start)
        added -= distance(plan.problem, node.end, plan.nodes[following].start)
        if added < least:
            best, least = steps, added
        node = &plan.nodes[following]
        following = node.next
    if best:
        put_back(plan, kept, cut(plan, depot, best), last, False)
        plan.loose_count = kept


cdef void shed(Routes plan, index_t route, rng_t* rng) noexcept nogil:
    """Cut out a string that makes the rest fit."""
    cdef index_t _, after = depot_of(plan, route)
    for _ in range(below(rng, plan.routes[route].size)):
        after = plan.nodes[after].next
    for _ in range(MOST_SHED):
        if plan.routes[route].room >= 0:
            return
        if not is_task(plan, plan.nodes[after].next):
            after = depot_of(plan, route)
        cut(plan, after, 1)
