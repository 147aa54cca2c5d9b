# The edits that all moves are made of. They alone change a route's summary, but for the times that
# `retime` gives it. They keep a journal, so an undo walks no route, but for further loads.
from libc.string cimport memset

from ..common.features cimport (
    EXCESSES, FURTHER_OVERLOAD, LATENESS, OPTIONAL, SURPLUS_CHANGES, TRIPS, built_for
)
from ..common.problem cimport VehicleType, distance, end_of, has, may_serve, opposite, start_of
from ..common.typedefs cimport NONE, index_t, load_t
from ..pricing.price cimport Penalties, excess, outlay
from ..pricing.segment cimport (
    Segment, add_further, drive, further_count, further_overload, join, nothing, overload, service,
    without
)
from .routes cimport (
    MOST_HOLES, Node, OldRoute, Route, Routes, Trip, changes_now, depot_of,
    further_overload_with, head_of, is_change, is_task, mode_of, new_corners,
    overload_with, price_of, service_after, survey, table_at, vehicle_of
)
from .timetable cimport forget_link, forget_node, forget_undone, retime_edited


cdef inline Node* edit_node(Routes plan, index_t index) noexcept nogil:
    plan.old_nodes[plan.old_node_count].node = plan.nodes[index]
    plan.old_nodes[plan.old_node_count].index = index
    plan.old_node_count += 1
    return &plan.nodes[index]


cdef inline Trip* edit_trip(Routes plan, index_t index) noexcept nogil:
    plan.old_trips[plan.old_trip_count].trip = plan.trips[index]
    plan.old_trips[plan.old_trip_count].index = index
    plan.old_trip_count += 1
    return &plan.trips[index]


cdef inline Route* edit_route(Routes plan, index_t index) noexcept nogil:
    cdef Route* route = &plan.routes[index]
    if not route.touched:
        plan.old_routes[plan.old_route_count].route = route[0]
        plan.old_routes[plan.old_route_count].index = index
        plan.old_route_count += 1
        route.touched = True
    return route


cdef inline void link(Routes plan, Route* route, index_t first, index_t second) noexcept nogil:
    """Drive from one node to another. They and their route are already being edited."""
    cdef Node* node = &plan.nodes[first]
    cdef Segment rest = without(route.summary, drive(plan.problem, node.link))
    node.next, node.next_start = second, plan.nodes[second].start
    node.link = distance(plan.problem, node.end, node.next_start)
    plan.nodes[second].previous = first
    route.summary = join(rest, drive(plan.problem, node.link))
    if has(plan.problem, LATENESS):
        forget_link(plan, first, second)
        route.edited_at = first


cdef inline void enter(
    Routes plan, index_t index, index_t start, index_t end, index_t after, Segment piece
) noexcept nogil:
    """Put a task or a stop into a route."""
    cdef Node* before = edit_node(plan, after)
    cdef index_t following = before.next
    cdef Route* route = edit_route(plan, before.route)
    cdef Node* node = &plan.nodes[index]
    edit_node(plan, following)
    node.route, node.start, node.link = before.route, start, 0
    node.end = table_at(plan, after) + end
    route.summary = join(route.summary, piece)
    forget_node(plan, index)
    link(plan, route, after, index)
    link(plan, route, index, following)
    if has(plan.problem, TRIPS):
        edit_trip(plan, index).head = plan.trips[after].head
        edit_trip(plan, plan.trips[after].head).load += piece.load


cdef inline void insert(Routes plan, index_t task, index_t mode, index_t after) noexcept nogil:
    """Put in a task that was cut out since the last commit, or that no undo will concern."""
    cdef index_t start = start_of(plan.problem, task, mode), end = end_of(plan.problem, task, mode)
    survey(plan, task)
    enter(plan, task, start, end, after, service_after(plan, task, after))
    if has(plan.problem, FURTHER_OVERLOAD):
        add_further(plan.problem, &plan.further[head_of(plan, after), 0], 1, task)


cdef inline index_t cut(Routes plan, index_t after, index_t most) noexcept nogil:
    """Make loose the `most` tasks that follow a node, or the rest of its trip. Returns how many."""
    cdef Node* node = edit_node(plan, after)
    cdef index_t number = node.route, task = node.next, taken = 0
    cdef Route* route = edit_route(plan, number)
    cdef Segment piece = nothing()
    while taken < most and is_task(plan, task):
        node = edit_node(plan, task)
        node.route = NONE
        piece = join(piece, join(service(plan.problem, task), drive(plan.problem, node.link)))
        survey(plan, task)
        piece.corners += new_corners(plan, task, number)
        piece.changes += is_change(plan, task, number)
        piece.illegal += not may_serve(plan.problem, route.kind, task)
        if has(plan.problem, FURTHER_OVERLOAD):
            piece.further_overload += further_overload_with(plan, after, 0, task)
            piece.further_overload -= further_overload_with(plan, after, -1, task)
            add_further(plan.problem, &plan.further[head_of(plan, after), 0], -1, task)
        plan.loose[plan.loose_count + taken] = task
        task, taken = node.next, taken + 1
    piece.overload = overload_with(plan, after, 0) - overload_with(plan, after, -piece.load)
    route.summary = without(route.summary, piece)
    edit_node(plan, task)
    link(plan, route, after, task)
    if has(plan.problem, TRIPS):
        edit_trip(plan, plan.trips[after].head).load -= piece.load
    if plan.hole_count < MOST_HOLES:
        plan.holes[plan.hole_count] = after
        plan.hole_count += 1
    plan.loose_count += taken
    return taken


cdef inline void put_back(
    Routes plan, index_t first, index_t count, index_t after, bint backwards
) noexcept nogil:
    """Insert `count` of the loose tasks, from the `first` on, as one string."""
    cdef index_t number, task, mode
    for number in range(first, first + count):
        task = plan.loose[number]
        mode = mode_of(plan, task)
        insert(plan, task, opposite(plan.problem, task, mode) if backwards else mode, after)
        if not backwards:
            after = task


cdef inline void relocate(Routes plan, index_t index, index_t start, index_t end) noexcept nogil:
    """Reach a node by another column and leave it by another row, for a new mode or depot."""
    cdef Node* node = edit_node(plan, index)
    cdef Route* route = edit_route(plan, node.route)
    edit_node(plan, node.previous)
    edit_node(plan, node.next)  # in which another mode may now be best
    node.start, node.end = start, end
    forget_node(plan, index)
    link(plan, route, node.previous, index)
    link(plan, route, index, node.next)


cdef inline void legalise(Routes plan, index_t task) noexcept nogil:
    """Its route is about to get a vehicle that may serve it."""
    edit_route(plan, plan.nodes[task].route).summary.illegal -= 1


cdef inline void drop_stop(Routes plan, index_t stop) noexcept nogil:
    """`weigh_trips` must follow."""
    cdef Node* node = edit_node(plan, stop)
    cdef Route* route = edit_route(plan, node.route)
    edit_node(plan, node.previous)
    edit_node(plan, node.next)
    route.summary, node.route = without(route.summary, drive(plan.problem, node.link)), NONE
    link(plan, route, node.previous, node.next)


cdef inline void weigh_trips(Routes plan, index_t number) noexcept nogil:
    """After a route's stops or its vehicle have changed."""
    cdef Route* route = edit_route(plan, number)
    route.summary.further_overload = weigh_further_loads(plan, number)
    if not has(plan.problem, TRIPS):
        route.summary.overload = overload(route.summary.load, vehicle_of(plan, route))
        return
    cdef index_t node, head = depot_of(plan, number)
    cdef load_t load
    route.summary.overload = 0
    while True:
        node, load = plan.nodes[head].next, 0
        while is_task(plan, node):
            if plan.trips[node].head != head:
                edit_trip(plan, node).head = head
            node, load = plan.nodes[node].next, load + plan.problem.demand[node]
        edit_trip(plan, head)[0] = Trip(head, node, load)
        route.summary.overload += overload(load, vehicle_of(plan, route))
        if node == depot_of(plan, number):
            return
        head = node


cdef inline load_t weigh_further_loads(Routes plan, index_t route) noexcept nogil:
    """Returns their overload. They have no journal, and so are weighed again after an undo."""
    if not has(plan.problem, FURTHER_OVERLOAD):
        return 0
    cdef const VehicleType* vehicle = vehicle_of(plan, &plan.routes[route])
    cdef index_t node = depot_of(plan, route)
    cdef load_t total = 0
    cdef load_t* loads
    while True:
        loads, node = &plan.further[node, 0], plan.nodes[node].next
        memset(loads, 0, further_count(plan.problem) * sizeof(load_t))
        while is_task(plan, node):
            add_further(plan.problem, loads, 1, node)
            node = plan.nodes[node].next
        total += further_overload(plan.problem, loads, 0, loads, vehicle)
        if node == depot_of(plan, route):
            return total


cdef inline double change(
    Routes plan, const Penalties* now, const Penalties* before
) noexcept nogil:
    """The touched routes' price at one set of rates, less their committed price at another."""
    cdef index_t number
    cdef const OldRoute* old
    cdef double total = 0
    if built_for(OPTIONAL):
        total = (1 + before.eagerness) * (plan.forfeit - plan.old_forfeit)
    retime_edited(plan)
    for number in range(plan.old_route_count):
        old = &plan.old_routes[number]
        total += price_of(plan, now, &plan.routes[old.index]) - price_of(plan, before, &old.route)
    if has(plan.problem, SURPLUS_CHANGES):
        total += now.excess[SURPLUS_CHANGES] * max(0, changes_now(plan) - plan.most_changes)
        total -= before.excess[SURPLUS_CHANGES] * plan.excess[SURPLUS_CHANGES]
    return total


cdef inline void commit(Routes plan) noexcept nogil:
    cdef index_t number
    cdef const OldRoute* old
    retime_edited(plan)
    for number in range(plan.old_route_count):
        old = &plan.old_routes[number]
        count_in(plan, &old.route, -1)
        count_in(plan, &plan.routes[old.index], 1)
        plan.routes[old.index].touched = False
    if has(plan.problem, SURPLUS_CHANGES):
        plan.excess[SURPLUS_CHANGES] = max(0, plan.changes - plan.most_changes)
    if built_for(OPTIONAL):
        plan.cost, plan.old_forfeit = plan.cost + plan.forfeit - plan.old_forfeit, plan.forfeit
    plan.old_node_count = plan.old_route_count = plan.old_trip_count = 0


cdef inline void count_in(Routes plan, const Route* route, int sign) noexcept nogil:
    cdef int kind
    plan.cost += sign * outlay(route.summary, vehicle_of(plan, route))
    plan.corners += sign * route.summary.corners
    plan.changes += sign * route.summary.changes
    for kind in range(EXCESSES):
        plan.excess[kind] += sign * excess(route.summary, vehicle_of(plan, route), kind)


cdef inline void undo(Routes plan) noexcept nogil:
    cdef index_t number
    for number in range(plan.old_node_count - 1, -1, -1):
        plan.nodes[plan.old_nodes[number].index] = plan.old_nodes[number].node
    for number in range(plan.old_route_count):
        plan.routes[plan.old_routes[number].index] = plan.old_routes[number].route
        weigh_further_loads(plan, plan.old_routes[number].index)
    forget_undone(plan)
    for number in range(plan.old_trip_count - 1, -1, -1):
        plan.trips[plan.old_trips[number].index] = plan.old_trips[number].trip
    if built_for(OPTIONAL):
        plan.forfeit = plan.old_forfeit
    plan.old_node_count = plan.old_route_count = plan.old_trip_count = plan.loose_count = 0
