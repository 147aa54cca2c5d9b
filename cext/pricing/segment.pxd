# The summary of a piece of a route, and the one way to join two (Vidal et al. 2013).
from ..common.features cimport FURTHER_OVERLOAD, ILLEGAL, built_for
from ..common.problem cimport Problem, VehicleType, has
from ..common.typedefs cimport cost_t, index_t, load_t


cdef struct Segment:
    cost_t cost  # without a vehicle's fixed cost
    load_t load  # of all its trips
    index_t tasks
    index_t illegal  # its drives without a legal way, and its tasks that the vehicle may not serve
    # These depend on the rest of the route. A piece has what it adds there.
    load_t overload
    index_t corners  # the nodes that its tasks touch, and what counts as such: borders, strays
    index_t changes  # its tasks that are on another route today
    load_t further_overload
    # These are no sums. A whole route gets them from its `Schedule`.
    cost_t time
    cost_t lateness


cdef inline Segment nothing() noexcept nogil:
    return Segment(0, 0, 0, 0, 0, 0, 0, 0, 0, 0)


cdef inline Segment service(Problem problem, index_t task) noexcept nogil:
    cdef Segment piece = nothing()
    piece.cost, piece.load, piece.tasks = problem.cost[task], problem.demand[task], 1
    return piece


cdef inline Segment drive(Problem problem, cost_t cost) noexcept nogil:
    cdef Segment piece = nothing()
    piece.cost = cost
    piece.illegal = built_for(ILLEGAL) and cost > problem.longest_legal
    return piece


cdef inline Segment join(Segment first, Segment second) noexcept nogil:
    return summed(first, 1, second)


cdef inline Segment without(Segment whole, Segment piece) noexcept nogil:
    """It undoes `join`, so that an edit need not walk the route."""
    return summed(whole, -1, piece)


cdef inline Segment summed(Segment own, int sign, Segment other) noexcept nogil:
    own.cost += sign * other.cost
    own.load += sign * other.load
    own.tasks += sign * other.tasks
    own.illegal += sign * other.illegal
    own.overload += sign * other.overload
    own.corners += sign * other.corners
    own.changes += sign * other.changes
    if built_for(FURTHER_OVERLOAD):
        own.further_overload += sign * other.further_overload
    return own


cdef inline load_t overload(load_t aboard, const VehicleType* vehicle) noexcept nogil:
    """Of one trip."""
    return max(0, aboard - vehicle.capacity)


cdef inline load_t further_overload(
    Problem problem, const load_t* aboard, int sign, const load_t* more, const VehicleType* vehicle
) noexcept nogil:
    """Of one trip, if it also had those further loads so many times."""
    cdef load_t number, total = 0
    for number in range(further_count(problem)):
        total += max(0, aboard[number] + sign * more[number] - vehicle.further_capacity[number])
    return total


cdef inline void add_further(
    Problem problem, load_t* aboard, int sign, index_t task
) noexcept nogil:
    cdef index_t number
    for number in range(further_count(problem)):
        aboard[number] += sign * problem.further_demand[task, number]


cdef inline index_t further_count(Problem problem) noexcept nogil:
    return problem.further_demand.shape[1] if has(problem, FURTHER_OVERLOAD) else 0
