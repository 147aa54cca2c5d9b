from ..common.problem cimport Problem, distance, end_of, start_of
from ..common.typedefs cimport DEPOT, cost_t, index_t, load_t, mark_t
from .tally cimport Tally, add_route


cdef struct Vehicle:
    cost_t cost
    load_t load
    index_t stop


cdef inline Vehicle at_depot() noexcept nogil:
    return Vehicle(0, 0, DEPOT)


cdef inline bint fits(Problem problem, const Vehicle* vehicle, index_t task) noexcept nogil:
    return vehicle.load + problem.demand[task] <= problem.capacity


cdef inline bint serve(Problem problem, Vehicle* vehicle, index_t task) noexcept nogil:
    """Serve the task from its nearer end. True if that is against the file's direction."""
    cdef cost_t approach = distance(problem, vehicle.stop, start_of(problem, task, 0))
    cdef cost_t other
    cdef bint reverse = False
    if problem.modes[task] > 1:
        other = distance(problem, vehicle.stop, start_of(problem, task, 1))
        reverse = other < approach
        approach = min(approach, other)
    vehicle.cost += approach + problem.cost[task]
    vehicle.load += problem.demand[task]
    vehicle.stop = end_of(problem, task, 1) if reverse else end_of(problem, task, 0)
    return reverse


cdef inline cost_t round_trip(Problem problem, const Vehicle* vehicle) noexcept nogil:
    return vehicle.cost + distance(problem, vehicle.stop, DEPOT)


cdef inline void send_home(Problem problem, Vehicle* vehicle, Tally* tally) noexcept nogil:
    add_route(tally, round_trip(problem, vehicle), vehicle.load, problem.fleet)
    vehicle[0] = at_depot()


cdef Tally decode_tour(Problem problem, const index_t* tour, mark_t* marks) noexcept nogil
cdef tuple as_decoding(const mark_t[::1] marks, const Tally* tally)
