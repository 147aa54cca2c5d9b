"""When and where a vehicle stops at a facility, for the order that its tasks have.

It is a Split of one route into trips, in linear time (Vidal 2016), with a penalty for overload.
"""

import numpy as np

cimport cython
from libc.stdint cimport INT64_MAX

from ..common.memory cimport owned, zeroed
from ..common.problem cimport Facility, alike, distance, end_of, start_of
from ..common.rng cimport below
from ..common.typedefs cimport NONE
from .modes cimport has_choice
from .penalties cimport penalised, positive
from .routes cimport (
    Node, Trip, any_task, cut, depot_of, edit_node, edit_route, edit_trip, is_task, join, mode_of,
    put_back, type_of
)
from .totals cimport Route


@cython.final
cdef class TripSplitter:
    def __cinit__(self, Routes plan not None):
        cdef index_t room = plan.problem.size + 1
        self.plan = plan
        self.breaks = owned(<Break[:room]>zeroed(room, sizeof(Break)))
        self.queue = np.empty(room, dtype=np.int32)

    cdef void split(self, const Penalties* rates, index_t route) noexcept nogil:
        """No stop is made for the sake of a longer route, so stops are never padding."""
        cdef index_t at, depot = depot_of(self.plan, route)
        cdef const Route* present = &self.plan.routes[route]
        if self.plan.trips[depot].next == depot and present.room == 0:
            return
        cdef index_t fewer = drop_idle_stops(self.plan, route)
        cdef load_t capacity = type_of(self.plan, route).capacity
        cdef Route best = present[0]
        best.cost, best.room = best.cost - read_breaks(self, route), 0
        choose_breaks(self, best.size, capacity, rates.load)
        at = best.size
        while at:
            best.room -= max(0, load_between(self, self.breaks[at].opening, at) - capacity)
            at = self.breaks[at].opening
            best.cost += self.breaks[at].detour
            fewer -= at > 0
        cdef Penalties judged = rates[0]
        judged.under = 0
        cdef double gain = penalised(&judged, present) - penalised(&judged, &best)
        if gain > 0 or (gain == 0 and fewer > 0):
            write_breaks(self, route)


cdef cost_t read_breaks(TripSplitter splitter, index_t route) noexcept nogil:
    """Returns what the present stops add to the route's cost."""
    cdef const Node* nodes = &splitter.plan.nodes[0]
    cdef Break* here = &splitter.breaks[0]
    cdef index_t task = nodes[depot_of(splitter.plan, route)].next, following, _
    cdef cost_t direct, added = 0
    here.task, here.load, here.detour = task, 0, 0
    for _ in range(splitter.plan.routes[route].size):
        here[1].load = here.load + splitter.plan.problem.demand[task]
        here, following, direct = here + 1, nodes[task].next, nodes[task].link
        if following == depot_of(splitter.plan, route):
            break
        if not is_task(splitter.plan, following):
            added += direct + nodes[following].link
            following = nodes[following].next
            direct = without_stop(splitter.plan, task, following)
            added -= direct
        choose_facility(splitter.plan, here, task, following)
        here.task, here.detour, task = following, here.detour - direct, following
    return added


cdef inline void choose_facility(
    Routes plan, Break* here, index_t task, index_t following
) noexcept nogil:
    cdef index_t number
    cdef cost_t cost
    cdef Facility own
    here.detour = INT64_MAX
    for number in range(plan.problem.facility_count):
        own = plan.problem.facilities[number]
        cost = leaving(plan, task, own.column) + arriving(plan, own.row, following)
        if cost < here.detour:
            here.facility, here.detour = number, cost


# A stop changes which modes suit the tasks beside it. So these three give a link's cost in the best
# modes, with what those add to the tasks' other links.
cdef inline cost_t leaving(Routes plan, index_t task, index_t column) noexcept nogil:
    cdef const Node* before = &plan.nodes[plan.nodes[task].previous]
    cdef cost_t cost, least = distance(plan.problem, plan.nodes[task].end, column)
    cdef index_t mode, first, stop
    if has_choice(plan, task):
        first, stop = alike(plan.problem, task, mode_of(plan, task))
        for mode in range(first, stop):
            cost = distance(plan.problem, before.end, start_of(plan.problem, task, mode))
            cost += distance(plan.problem, end_of(plan.problem, task, mode), column)
            least = min(least, cost - before.link)
    return least


cdef inline cost_t arriving(Routes plan, index_t row, index_t task) noexcept nogil:
    cdef const Node* node = &plan.nodes[task]
    cdef cost_t cost, least = distance(plan.problem, row, node.start)
    cdef index_t mode, first, stop
    if has_choice(plan, task):
        first, stop = alike(plan.problem, task, mode_of(plan, task))
        for mode in range(first, stop):
            cost = distance(plan.problem, row, start_of(plan.problem, task, mode))
            cost += distance(plan.problem, end_of(plan.problem, task, mode), node.next_start)
            least = min(least, cost - node.link)
    return least


cdef inline cost_t without_stop(Routes plan, index_t task, index_t following) noexcept nogil:
    return min(
        leaving(plan, task, plan.nodes[following].start),
        arriving(plan, plan.nodes[task].end, following),
    )


cdef void choose_breaks(
    TripSplitter splitter, index_t size, load_t capacity, double rate
) noexcept nogil:
    """The queue holds the openings within the capacity, best first. Of the rest one is enough."""
    cdef Break* breaks = &splitter.breaks[0]
    cdef index_t* queue = &splitter.queue[0]
    cdef index_t at, best, first = 0, stop = 0, beyond = NONE
    cdef double least, other
    breaks[0].value = 0
    for at in range(1, size + 1):
        while stop > first and breaks[queue[stop - 1]].value > breaks[at - 1].value:
            stop -= 1
        queue[stop], stop = at - 1, stop + 1
        best = beyond
        least = 0 if best == NONE else value_from(breaks, best, at, capacity, rate)
        while first < stop:
            other = value_from(breaks, queue[first], at, capacity, rate)
            if best == NONE or other < least:
                best, least = queue[first], other
            if load_between(splitter, queue[first], at) <= capacity:
                break
            beyond, first = best, first + 1
        breaks[at].opening, breaks[at].value = best, least + breaks[at].detour


cdef inline double value_from(
    const Break* breaks, index_t opening, index_t at, load_t capacity, double rate
) noexcept nogil:
    cdef load_t load = breaks[at].load - breaks[opening].load
    return breaks[opening].value + rate * positive(load - capacity)


cdef inline load_t load_between(TripSplitter splitter, index_t first, index_t stop) noexcept nogil:
    return splitter.breaks[stop].load - splitter.breaks[first].load


cdef void write_breaks(TripSplitter splitter, index_t route) noexcept nogil:
    cdef index_t depot = depot_of(splitter.plan, route), stop = splitter.plan.trips[depot].next
    while stop != depot:
        drop_stop(splitter.plan, stop)
        stop = splitter.plan.trips[stop].next
    cdef index_t at = splitter.breaks[splitter.plan.routes[route].size].opening
    while at:
        add_stop(splitter.plan, splitter.breaks[at].facility, splitter.breaks[at].task)
        at = splitter.breaks[at].opening
    measure_trips(splitter.plan, route)


cdef index_t drop_idle_stops(Routes plan, index_t route) noexcept nogil:
    """Those that lack a task on either side. Returns how many stops are left."""
    cdef index_t left = 0, depot = depot_of(plan, route), stop = plan.trips[depot].next
    cdef bint has_dropped = False
    while stop != depot:
        if is_task(plan, plan.nodes[stop].previous) and is_task(plan, plan.nodes[stop].next):
            left += 1
        else:
            drop_stop(plan, stop)
            has_dropped = True
        stop = plan.trips[stop].next
    if has_dropped:
        measure_trips(plan, route)
    return left


cdef void drop_stop(Routes plan, index_t stop) noexcept nogil:
    cdef Node* node = edit_node(plan, stop)
    cdef Route* route = edit_route(plan, node.route)
    route.cost -= edit_node(plan, node.previous).link + node.link
    edit_node(plan, node.next)
    route.cost += join(plan, node.previous, node.next)
    node.route = NONE


cdef void add_stop(Routes plan, index_t facility, index_t before) noexcept nogil:
    cdef index_t first = depot_of(plan, plan.routes.shape[0]), stop = first + before
    while plan.nodes[stop].route != NONE:
        stop = stop + 1 if stop + 1 < plan.nodes.shape[0] else first
    cdef Node* node = edit_node(plan, stop)
    cdef index_t after = edit_node(plan, before).previous
    cdef Facility own = plan.problem.facilities[facility]
    node.route, node.start, node.end = plan.nodes[before].route, own.column, own.row
    cdef Route* route = edit_route(plan, node.route)
    route.cost -= edit_node(plan, after).link
    route.cost += join(plan, after, stop) + join(plan, stop, before)


cdef void measure_trips(Routes plan, index_t route) noexcept nogil:
    """After its stops or its vehicle have changed."""
    cdef Route* totals = edit_route(plan, route)
    cdef index_t node, head = depot_of(plan, route)
    cdef load_t room
    totals.room = 0
    while True:
        node, room = plan.nodes[head].next, type_of(plan, route).capacity
        while is_task(plan, node):
            if plan.trips[node].head != head:
                edit_trip(plan, node).head = head
            room -= plan.problem.demand[node]
            node = plan.nodes[node].next
        edit_trip(plan, head)[0] = Trip(head, node, room)
        totals.room += min(room, 0)
        if node == depot_of(plan, route):
            return
        head = node


cdef bint move_trip(Routes plan, rng_t* rng) noexcept nogil:
    """Exchange two trips, or put one before or after the other. The stops are left to `split`."""
    cdef index_t head = plan.trips[any_task(plan, rng)].head
    cdef index_t other = plan.trips[any_task(plan, rng)].head
    cdef index_t kind = below(rng, 3), count
    if head == other:
        return False
    count = cut(plan, head, plan.problem.size)
    if kind == 0:
        put_back(plan, count, cut(plan, other, plan.problem.size), head, False)
    elif kind == 1:
        other = plan.nodes[plan.trips[other].next].previous
    put_back(plan, 0, count, other, below(rng, 4) == 0)
    plan.effort += plan.loose_count >> 2
    plan.loose_count = 0
    return True
