cimport cython
from libc.stdint cimport uint8_t

from ..common.problem cimport (
    Problem, VehicleType, distance, end_of, mode_between, opposite, start_of
)
from ..common.rng cimport below, rng_t
from ..common.typedefs cimport NONE, cost_t, index_t, likely, load_t, mark_t
from .penalties cimport Penalties, fixed_cost, penalised
from .totals cimport Route

cdef enum:
    LONG_ROUTE = 20  # tasks. Beyond either of these, scanning whole routes no longer pays
    MANY_ROUTES = 48
    MOST_HOLES = 4


cdef struct Node:
    # A task, a route's depot or a stop. It holds all that pricing the gap after it needs.
    index_t next
    index_t previous
    index_t route  # NONE while the task is loose, or the stop is not made
    index_t start
    index_t end
    index_t next_start
    cost_t link  # the deadheading to the next node


cdef struct Trip:
    # By node, and kept only where there are facilities. A trip's head is the node before its tasks.
    index_t head
    index_t next  # of a head: the next one, and after the last the depot
    load_t room  # of a head


cdef struct OldNode:
    Node node
    index_t index


cdef struct OldTrip:
    Trip trip
    index_t index


cdef struct OldRoute:
    Route route
    index_t index


@cython.final
cdef class Routes:
    cdef Problem problem
    cdef index_t size  # the problem's, one step nearer
    cdef Node[::1] nodes  # the tasks, a depot for each route, then the stops
    cdef Route[::1] routes
    cdef bint has_trips
    cdef bint is_simple  # it has neither trips nor corners to keep count of
    cdef uint8_t[::1] corners_held  # scratch space by route
    cdef Trip[::1] trips
    cdef const index_t* tasks  # those that it holds: all, or those of one part of a plan
    cdef index_t task_count
    cdef bint is_part
    cdef index_t focus  # the task around which the latest ruins fell
    cdef index_t fleet  # the most routes that it may have
    cdef index_t[::1] vehicles  # by vehicle type: how many it may use
    cdef index_t count  # routes in use, empty ones included
    cdef index_t[::1] loose  # tasks that are in no route
    cdef index_t loose_count
    cdef index_t[::1] shortlist  # scratch space for route numbers
    cdef index_t[MOST_HOLES] holes  # the nodes that the latest cuts were made after
    cdef index_t hole_count
    cdef index_t effort  # a clock that repeats: about one for each task placed
    cdef cost_t cost  # as of the last commit, with the fixed costs
    cdef index_t corners  # summed over the routes
    cdef load_t overload
    cdef cost_t overtime  # beyond the shift, summed over the routes
    cdef OldNode[::1] old_nodes
    cdef index_t old_node_count
    cdef OldRoute[::1] old_routes
    cdef index_t old_route_count
    cdef OldTrip[::1] old_trips
    cdef index_t old_trip_count
    cdef uint8_t[:, ::1] came_from  # scratch space for choosing modes, by task and mode
    cdef cost_t[::1] chosen_in  # by task: the last round of choosing that it was in
    cdef cost_t rounds

    cdef void load(self, const index_t* tour, const mark_t* marks, index_t held) noexcept nogil
    cdef void give_up_spares(self) noexcept nogil
    cdef void store(self, index_t* tour, mark_t* marks) noexcept nogil
    cdef void open_route(self, index_t kind) noexcept nogil
    cdef void close_route(self, index_t route) noexcept nogil
    cdef void note_insertion(self, index_t task, index_t after) noexcept nogil
    cdef void note_cut(self, index_t after, index_t taken, load_t lifted) noexcept nogil


cdef inline index_t depot_of(Routes plan, index_t route) noexcept nogil:
    return plan.size + route


cdef inline bint is_task(Routes plan, index_t node) noexcept nogil:
    return node < plan.size


cdef inline index_t any_task(Routes plan, rng_t* rng) noexcept nogil:
    return plan.tasks[below(rng, plan.task_count)]


cdef inline index_t somewhere_in(Routes plan, index_t route, rng_t* rng) noexcept nogil:
    """A task, or a stop. Of an empty route, the depot."""
    cdef index_t _, node = depot_of(plan, route)
    for _ in range(1 + below(rng, plan.routes[route].size)):
        node = plan.nodes[node].next
    return node


cdef inline bint is_large(Routes plan) noexcept nogil:
    return plan.count > MANY_ROUTES or plan.task_count > LONG_ROUTE * plan.count or plan.is_part


cdef inline index_t head_of(Routes plan, index_t node) noexcept nogil:
    """The depot or the stop that this node's trip sets out from."""
    if likely(not plan.has_trips):
        return depot_of(plan, plan.nodes[node].route)
    return plan.trips[node].head


cdef inline load_t room_at(Routes plan, index_t node) noexcept nogil:
    """The unused capacity of this node's trip."""
    if likely(not plan.has_trips):
        return plan.routes[plan.nodes[node].route].room
    return plan.trips[plan.trips[node].head].room


cdef inline VehicleType* type_of(Routes plan, index_t route) noexcept nogil:
    return &plan.problem.types[plan.routes[route].kind]


cdef inline index_t routes_of(Routes plan, index_t kind) noexcept nogil:
    cdef index_t route, count = 0
    for route in range(plan.count):
        count += plan.routes[route].kind == kind
    return count


cdef inline Node* edit_node(Routes plan, index_t index) noexcept nogil:
    plan.old_nodes[plan.old_node_count].node = plan.nodes[index]
    plan.old_nodes[plan.old_node_count].index = index
    plan.old_node_count += 1
    return &plan.nodes[index]


cdef inline Route* edit_route(Routes plan, index_t index) noexcept nogil:
    cdef Route* route = &plan.routes[index]
    if not route.touched:
        plan.old_routes[plan.old_route_count].route = route[0]
        plan.old_routes[plan.old_route_count].index = index
        plan.old_route_count += 1
        route.touched = True
    return route


cdef inline Trip* edit_trip(Routes plan, index_t index) noexcept nogil:
    plan.old_trips[plan.old_trip_count].trip = plan.trips[index]
    plan.old_trips[plan.old_trip_count].index = index
    plan.old_trip_count += 1
    return &plan.trips[index]


cdef inline cost_t join(Routes plan, index_t first, index_t second) noexcept nogil:
    """Link two nodes that are already being edited, and return the deadheading between them."""
    cdef Node* node = &plan.nodes[first]
    node.next = second
    node.next_start = plan.nodes[second].start
    node.link = distance(plan.problem, node.end, node.next_start)
    plan.nodes[second].previous = first
    return node.link


cdef inline void insert(Routes plan, index_t task, index_t mode, index_t after) noexcept nogil:
    """Put in a task that was cut out since the last commit, or that no undo will concern."""
    cdef Node* before = edit_node(plan, after)
    cdef index_t following = before.next
    cdef Node* node = &plan.nodes[task]
    cdef Route* route = edit_route(plan, before.route)
    edit_node(plan, following)
    node.route = before.route
    node.start, node.end = start_of(plan.problem, task, mode), end_of(plan.problem, task, mode)
    route.cost += plan.problem.cost[task] - before.link
    route.cost += join(plan, after, task) + join(plan, task, following)
    route.size += 1
    route.load += plan.problem.demand[task]
    if likely(plan.is_simple):
        route.room -= plan.problem.demand[task]
    else:
        plan.note_insertion(task, after)


cdef inline index_t cut(Routes plan, index_t after, index_t most) noexcept nogil:
    """Make loose the `most` tasks that follow a node, or the rest of its trip. Returns how many."""
    cdef Node* node = edit_node(plan, after)
    cdef Route* route = edit_route(plan, node.route)
    cdef index_t task = node.next, taken = 0
    cdef load_t lifted = 0
    route.cost -= node.link
    while taken < most and is_task(plan, task):
        node = edit_node(plan, task)
        node.route = NONE
        route.cost -= plan.problem.cost[task] + node.link
        lifted += plan.problem.demand[task]
        plan.loose[plan.loose_count + taken] = task
        taken += 1
        task = node.next
    edit_node(plan, task)
    route.cost += join(plan, after, task)
    route.size -= taken
    route.load -= lifted
    if likely(plan.is_simple):
        route.room += lifted
    else:
        plan.note_cut(after, taken, lifted)
    if plan.hole_count < MOST_HOLES:
        plan.holes[plan.hole_count] = after
        plan.hole_count += 1
    plan.loose_count += taken
    return taken


cdef inline index_t mode_of(Routes plan, index_t task) noexcept nogil:
    return mode_between(plan.problem, task, plan.nodes[task].start, plan.nodes[task].end)


cdef inline double change(
    Routes plan, const Penalties* now, const Penalties* before
) noexcept nogil:
    """The touched routes' value at one set of rates, less their committed value at another."""
    cdef index_t number
    cdef const OldRoute* old
    cdef double total = 0
    for number in range(plan.old_route_count):
        old = &plan.old_routes[number]
        total += penalised(now, &plan.routes[old.index])
        total -= penalised(before, &old.route)
    return total


cdef inline void commit(Routes plan) noexcept nogil:
    cdef index_t number
    cdef const OldRoute* old
    cdef Route* route
    cdef const VehicleType* types = &plan.problem.types[0]
    for number in range(plan.old_route_count):
        old = &plan.old_routes[number]
        route = &plan.routes[old.index]
        route.touched = False
        plan.cost += route.cost - old.route.cost
        plan.overload += min(old.route.room, 0) - min(route.room, 0)
        if not plan.problem.is_plain:
            plan.cost += fixed_cost(types, route) - fixed_cost(types, &old.route)
            plan.corners += route.corners - old.route.corners
        if plan.problem.has_shift:
            plan.overtime += max(0, route.cost - types[route.kind].shift)
            plan.overtime -= max(0, old.route.cost - types[old.route.kind].shift)
    plan.old_node_count = plan.old_route_count = plan.old_trip_count = 0


cdef inline void undo(Routes plan) noexcept nogil:
    cdef index_t number
    for number in range(plan.old_node_count - 1, -1, -1):
        plan.nodes[plan.old_nodes[number].index] = plan.old_nodes[number].node
    for number in range(plan.old_route_count):
        plan.routes[plan.old_routes[number].index] = plan.old_routes[number].route
    for number in range(plan.old_trip_count - 1, -1, -1):
        plan.trips[plan.old_trips[number].index] = plan.old_trips[number].trip
    plan.old_node_count = plan.old_route_count = plan.old_trip_count = plan.loose_count = 0


cdef inline void put_back(
    Routes plan, index_t first, index_t count, index_t after, bint backwards
) noexcept nogil:
    """Insert `count` of the loose tasks, from the `first` on, as one segment."""
    cdef index_t number, task, mode
    for number in range(first, first + count):
        task = plan.loose[number]
        mode = mode_of(plan, task)
        insert(plan, task, opposite(plan.problem, task, mode) if backwards else mode, after)
        if not backwards:
            after = task
