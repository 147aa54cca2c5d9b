# A plan as linked lists, and what can be asked of it. edits.pxd changes it.
cimport cython
from libc.stdint cimport uint8_t

from ..common.features cimport (
    DAYS, EXCESSES, FURTHER_OVERLOAD, HULLS, OPTIONAL, OVERLAP, SURPLUS_CHANGES, TRIPS,
    VEHICLE_TYPES, built_for
)
from ..common.problem cimport Problem, VehicleType, distance, has, may_serve, mode_between, table_of
from ..common.rng cimport below, rng_t
from ..common.typedefs cimport NONE, cost_t, days_t, index_t, load_t, mark_t
from ..pricing.price cimport Penalties, price, workload
from ..pricing.schedule cimport Schedule
from ..pricing.segment cimport Segment, drive, further_overload, join, overload, service, without

cdef enum:
    LONG_ROUTE = 20  # tasks. Beyond either of these, scanning whole routes no longer pays
    MANY_ROUTES = 48
    MOST_HOLES = 4

cdef enum:
    # The `next` of a task that is in no route, unless it is loose.
    LEFT_OUT = -1
    ELSEWHERE = -2  # in another part of the plan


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
    load_t load  # of a head


cdef struct Route:
    Segment summary
    index_t kind  # its vehicle type
    index_t day  # which no move changes
    bint touched  # since the last commit
    index_t edited_at  # a node near its last edit, or NONE if its time and lateness are up to date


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
    cdef Trip[::1] trips
    cdef Route[::1] routes
    cdef index_t[::1] homes  # by route: which of today's it stands for, or NONE
    cdef index_t most_changes
    cdef index_t count  # routes in use, empty ones included
    cdef index_t fleet  # the most routes that it may have
    cdef index_t[::1] daily_fleet  # and those by day
    cdef index_t[:, ::1] vehicles  # and by day and vehicle type
    cdef index_t[::1] fixed_day  # by task, or NONE: a lock holds it, or a sibling in another part
    cdef index_t[::1] area_day  # by task, or NONE: the day that its neighbours have
    cdef index_t stray_corners  # what a task on another day counts as
    cdef const index_t* tasks  # those that it holds: all, or those of one part of a plan
    cdef index_t routed  # of its tasks, those that were not left out when this stage began
    cdef index_t task_count
    cdef index_t[::1] loose  # tasks that are in no route
    cdef index_t loose_count
    cdef load_t[:, ::1] further  # by head: its trip's further loads
    # By node, as far as they are known. timetable.pxd keeps them.
    cdef Schedule[::1] until  # from the route's start to its end
    cdef Schedule[::1] since  # from its start to the route's end
    cdef uint8_t[::1] has_until, has_since
    # Sums over the routes, as of the last commit.
    cdef cost_t cost
    cdef index_t corners
    cdef index_t changes
    cdef cost_t[EXCESSES] excess
    # The journal.
    cdef OldNode[::1] old_nodes
    cdef OldTrip[::1] old_trips
    cdef OldRoute[::1] old_routes
    cdef index_t old_node_count, old_trip_count, old_route_count
    # What the moves remember, and their scratch space.
    cdef index_t effort  # a clock that repeats: about one for each task placed
    cdef index_t focus  # the task around which the latest ruins fell
    cdef index_t[MOST_HOLES] holes  # the nodes that a step's first cuts were made after
    cdef index_t hole_count
    cdef index_t[::1] shortlist  # of routes or of gaps
    cdef cost_t[::1] detours
    cdef load_t[:, ::1] further_sums  # by position in a route: of the tasks before it
    cdef uint8_t[:, ::1] came_from  # by task and mode
    cdef cost_t[::1] chosen_in  # by task: the last round of choosing modes that it was in
    cdef cost_t[:, ::1] seen_in  # by route, from NONE on, and by corner: the last survey to find it
    cdef cost_t rounds, surveys
    cdef bint keeps_tasks  # even those that are optional, and each on its day
    cdef cost_t forfeit  # the penalties of the tasks that are left out
    cdef cost_t old_forfeit  # as of the last commit. It is a part of the cost
    cdef index_t[:, ::1] scratch  # for whatever walks the whole plan

    cdef void load(
        self, const index_t* tour, const mark_t* marks, const index_t* homes, index_t held
    ) noexcept nogil
    cdef void give_up_spares(self) noexcept nogil
    cdef void store(self, index_t* tour, mark_t* marks) noexcept nogil
    cdef void open_route(
        self, index_t kind, index_t day, index_t home, index_t ending
    ) noexcept nogil
    cdef void reset_route(
        self, index_t route, index_t kind, index_t day, index_t home, index_t ending
    ) noexcept nogil
    cdef void close_route(self, index_t route) noexcept nogil


cdef inline index_t depot_of(Routes plan, index_t route) noexcept nogil:
    return plan.size + route


cdef inline bint is_task(Routes plan, index_t node) noexcept nogil:
    return node < plan.size


cdef inline bint is_left_out(Routes plan, index_t task) noexcept nogil:
    return has(plan.problem, OPTIONAL) and plan.nodes[task].next == LEFT_OUT


cdef inline index_t table_at(Routes plan, index_t node) noexcept nogil:
    """What its route adds to the row of a task or a facility."""
    return table_of(plan.problem, plan.nodes[node].end)


cdef inline index_t size_of(Routes plan, index_t route) noexcept nogil:
    return plan.routes[route].summary.tasks


cdef inline cost_t work_of(Routes plan, index_t route) noexcept nogil:
    return workload(plan.routes[route].summary, plan.problem.balance_of)


cdef inline Route* route_at(Routes plan, index_t node) noexcept nogil:
    return &plan.routes[plan.nodes[node].route]


cdef inline const VehicleType* vehicle_of(Routes plan, const Route* route) noexcept nogil:
    return &plan.problem.types[route.kind if built_for(VEHICLE_TYPES) else 0]


cdef inline index_t mode_of(Routes plan, index_t task) noexcept nogil:
    return mode_between(plan.problem, task, plan.nodes[task].start, plan.nodes[task].end)


cdef inline index_t facility_at(Routes plan, index_t stop) noexcept nogil:
    cdef index_t number = 0
    while plan.problem.facilities[number].column != plan.nodes[stop].start:
        number += 1
    return number


cdef inline index_t ending_of(Routes plan, index_t route) noexcept nogil:
    cdef index_t number = 0, kind = plan.routes[route].kind
    while plan.problem.endings[kind, number].column != plan.nodes[depot_of(plan, route)].start:
        number += 1
    return number


cdef inline index_t any_task(Routes plan, rng_t* rng) noexcept nogil:
    return plan.tasks[below(rng, plan.task_count)]


cdef inline index_t somewhere_in(Routes plan, index_t route, rng_t* rng) noexcept nogil:
    """A task, or a stop. Of an empty route, the depot."""
    cdef index_t _, node = depot_of(plan, route)
    for _ in range(1 + below(rng, size_of(plan, route))):
        node = plan.nodes[node].next
    return node


cdef inline index_t day_of(Routes plan, index_t route) noexcept nogil:
    return plan.routes[route].day if built_for(DAYS) else 0


cdef inline bint is_on(Routes plan, index_t route, days_t days) noexcept nogil:
    return not has(plan.problem, DAYS) or days >> plan.routes[route].day & 1


cdef inline index_t routes_of(Routes plan, index_t kind, index_t day) noexcept nogil:
    """Of any vehicle type, if that is NONE."""
    cdef index_t route, count = 0
    for route in range(plan.count):
        count += kind in (NONE, plan.routes[route].kind) and day_of(plan, route) == day
    return count


cdef inline bint has_spare(Routes plan, index_t kind, index_t day) noexcept nogil:
    cdef index_t most = plan.daily_fleet[day] if kind == NONE else plan.vehicles[day, kind]
    return most > plan.count or most > routes_of(plan, kind, day)


cdef inline bint is_large(Routes plan) noexcept nogil:
    cdef bint is_part = plan.task_count < plan.size
    return plan.count > MANY_ROUTES or plan.routed > LONG_ROUTE * plan.count or is_part


# Without facilities a route is its one trip, so nothing more is kept.
cdef inline index_t head_of(Routes plan, index_t node) noexcept nogil:
    """The depot or the stop that this node's trip sets out from."""
    if has(plan.problem, TRIPS):
        return plan.trips[node].head
    return depot_of(plan, plan.nodes[node].route)


cdef inline index_t next_head(Routes plan, index_t head) noexcept nogil:
    return plan.trips[head].next if has(plan.problem, TRIPS) else head


cdef inline load_t aboard(Routes plan, index_t node) noexcept nogil:
    """The load of this node's trip."""
    if has(plan.problem, TRIPS):
        return plan.trips[plan.trips[node].head].load
    return route_at(plan, node).summary.load


cdef inline load_t most_room(Routes plan, const Route* route) noexcept nogil:
    """None of its trips has more."""
    return vehicle_of(plan, route).capacity - (not has(plan.problem, TRIPS)) * route.summary.load


cdef inline bint is_overloaded(Routes plan, index_t route) noexcept nogil:
    cdef const Segment* own = &plan.routes[route].summary
    return own.overload or (built_for(FURTHER_OVERLOAD) and own.further_overload)


cdef inline load_t overload_with(Routes plan, index_t node, load_t load) noexcept nogil:
    """Of the node's trip, if it took this load too."""
    return overload(aboard(plan, node) + load, vehicle_of(plan, route_at(plan, node)))


cdef inline load_t further_overload_with(
    Routes plan, index_t node, int sign, index_t task
) noexcept nogil:
    """Of the node's trip, if it took this task so many times more."""
    if not has(plan.problem, FURTHER_OVERLOAD):
        return 0
    cdef const load_t* loads = &plan.further[head_of(plan, node), 0]
    cdef const VehicleType* vehicle = vehicle_of(plan, route_at(plan, node))
    cdef const load_t* more = &plan.problem.further_demand[task, 0]
    return further_overload(plan.problem, loads, sign, more, vehicle)


cdef inline Segment service_after(Routes plan, index_t task, index_t node) noexcept nogil:
    """What the task that was last surveyed adds to the node's trip, but for the driving."""
    cdef Segment piece = service(plan.problem, task)
    piece.overload = overload_with(plan, node, piece.load) - overload_with(plan, node, 0)
    piece.further_overload = further_overload_with(plan, node, 1, task)
    piece.further_overload -= further_overload_with(plan, node, 0, task)
    piece.corners = new_corners(plan, task, plan.nodes[node].route)
    piece.changes = is_change(plan, task, plan.nodes[node].route)
    piece.illegal = not may_serve(plan.problem, route_at(plan, node).kind, task)
    return piece


cdef inline bint is_change(Routes plan, index_t task, index_t route) noexcept nogil:
    if not has(plan.problem, SURPLUS_CHANGES):
        return False
    return plan.problem.homes[task] != NONE and plan.problem.homes[task] != plan.homes[route]


cdef inline index_t changes_now(Routes plan) noexcept nogil:
    """With the edits since the last commit. A loose task is no change."""
    cdef index_t number, changes = plan.changes
    for number in range(plan.old_route_count):
        changes += plan.routes[plan.old_routes[number].index].summary.changes
        changes -= plan.old_routes[number].route.summary.changes
    return changes


cdef inline Segment spliced(
    Routes plan, index_t after, Segment piece, index_t start, index_t end
) noexcept nogil:
    """The node's route as it would be with a piece that leads from that column to that row."""
    cdef const Node* gap = &plan.nodes[after]
    cdef Segment there = drive(plan.problem, distance(plan.problem, gap.end, start))
    cdef Segment onward = drive(plan.problem, distance(plan.problem, end, gap.next_start))
    cdef Segment rest = without(route_at(plan, after).summary, drive(plan.problem, gap.link))
    return join(rest, join(join(there, piece), onward))


cdef inline void survey(Routes plan, index_t task) noexcept nogil:
    """Note which routes touch each corner of a loose task."""
    cdef index_t side, at, route
    cdef const index_t* first
    if has(plan.problem, OVERLAP):
        plan.surveys += 1
        for side in range(2):
            first = &plan.problem.corner_firsts[plan.problem.corners[task, side]]
            for at in range(first[0], first[1]):
                route = plan.nodes[plan.problem.corner_tasks[at]].route
                plan.seen_in[1 + route, side] = plan.surveys


cdef inline index_t new_corners(Routes plan, index_t task, index_t route) noexcept nogil:
    """Of the task that was last surveyed: how many of its corners the route does not touch."""
    if not has(plan.problem, OVERLAP):
        return 0
    cdef bint has_two = plan.problem.corners[task, 0] != plan.problem.corners[task, 1]
    cdef const cost_t* seen_in = &plan.seen_in[1 + route, 0]
    cdef index_t count = (seen_in[0] != plan.surveys) + (has_two & (seen_in[1] != plan.surveys))
    if has(plan.problem, DAYS) and plan.area_day[task] not in (NONE, day_of(plan, route)):
        count += plan.stray_corners
    return count + strangers(plan, task, route) if has(plan.problem, HULLS) else count


cdef inline index_t strangers(Routes plan, index_t task, index_t route) noexcept nogil:
    """The points next to this one that are not on the route. Few of them make a short border."""
    cdef const index_t* first = &plan.problem.adjacent_firsts[task]
    cdef index_t at, count = 0
    for at in range(first[0], first[1]):
        count += plan.nodes[plan.problem.adjacent[at]].route != route
    return count


cdef inline double price_of(Routes plan, const Penalties* rates, const Route* route) noexcept nogil:
    return price(rates, route.summary, vehicle_of(plan, route))


cdef inline bint is_feasible(Routes plan) noexcept nogil:
    cdef int kind
    for kind in range(EXCESSES):
        if built_for(kind) and plan.excess[kind]:
            return False
    return True
