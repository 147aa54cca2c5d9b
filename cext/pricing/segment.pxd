# The summary of a piece of a route, and the one way to join two (Vidal et al. 2013).
from ..common.features cimport ILLEGAL_TURNS, built_for
from ..common.problem cimport Problem, VehicleType
from ..common.typedefs cimport cost_t, index_t, load_t


cdef struct Segment:
    cost_t cost  # without a vehicle's fixed cost
    load_t load  # of all its trips
    index_t tasks
    index_t illegal_turns
    # These depend on the rest of the route. A piece has what it adds there.
    load_t overload
    index_t corners  # the nodes that its tasks touch
    index_t changes  # its tasks that are on another route today


cdef inline Segment nothing() noexcept nogil:
    return Segment(0, 0, 0, 0, 0, 0, 0)


cdef inline Segment service(Problem problem, index_t task) noexcept nogil:
    return Segment(problem.cost[task], problem.demand[task], 1, 0, 0, 0, 0)


cdef inline Segment drive(Problem problem, cost_t cost) noexcept nogil:
    return Segment(cost, 0, 0, built_for(ILLEGAL_TURNS) and cost > problem.longest_legal, 0, 0, 0)


cdef inline Segment join(Segment first, Segment second) noexcept nogil:
    return Segment(
        first.cost + second.cost,
        first.load + second.load,
        first.tasks + second.tasks,
        first.illegal_turns + second.illegal_turns,
        first.overload + second.overload,
        first.corners + second.corners,
        first.changes + second.changes,
    )


cdef inline Segment without(Segment whole, Segment piece) noexcept nogil:
    """It undoes `join`, so that an edit need not walk the route."""
    return Segment(
        whole.cost - piece.cost,
        whole.load - piece.load,
        whole.tasks - piece.tasks,
        whole.illegal_turns - piece.illegal_turns,
        whole.overload - piece.overload,
        whole.corners - piece.corners,
        whole.changes - piece.changes,
    )


cdef inline load_t overload(load_t aboard, const VehicleType* vehicle) noexcept nogil:
    """Of one trip."""
    return max(0, aboard - vehicle.capacity)
