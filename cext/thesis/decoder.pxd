from ..common.problem cimport Problem, distance, end_of, start_of
from ..common.typedefs cimport DEPOT, cost_t, index_t, load_t, mark_t
from .tally cimport Tally, add_route


cdef struct Vehicle:
    cost_t cost
    load_t load
    index_t stop


cdef struct Visit:
    # All that decoding needs of a task. One that has a single direction repeats it.
    index_t[2] starts
    index_t[2] ends
    cost_t cost
    load_t demand


cdef inline Visit visit_to(Problem problem, index_t task) noexcept nogil:
    cdef Visit visit
    visit.starts[0], visit.ends[0] = start_of(problem, task, 0), end_of(problem, task, 0)
    visit.starts[1], visit.ends[1] = start_of(problem, task, 1), end_of(problem, task, 1)
    visit.cost, visit.demand = problem.cost[task], problem.demand[task]
    return visit


cdef inline Vehicle at_depot() noexcept nogil:
    return Vehicle(0, 0, DEPOT)


cdef inline bint fits(Problem problem, const Vehicle* vehicle, const Visit* visit) noexcept nogil:
    return vehicle.load + visit.demand <= problem.capacity


cdef inline bint serve(Problem problem, Vehicle* vehicle, const Visit* visit) noexcept nogil:
    """Serve the task from its nearer end. True if that is against the file's direction."""
    cdef cost_t other, approach = distance(problem, vehicle.stop, visit.starts[0])
    cdef bint reverse = False
    if visit.starts[0] != visit.starts[1]:
        other = distance(problem, vehicle.stop, visit.starts[1])
        reverse = other < approach
        approach = min(approach, other)
    vehicle.cost += approach + visit.cost
    vehicle.load += visit.demand
    vehicle.stop = visit.ends[reverse]
    return reverse


cdef inline cost_t round_trip(Problem problem, const Vehicle* vehicle) noexcept nogil:
    return vehicle.cost + distance(problem, vehicle.stop, DEPOT)


cdef inline void send_home(Problem problem, Vehicle* vehicle, Tally* tally) noexcept nogil:
    add_route(tally, round_trip(problem, vehicle), vehicle.load, problem.fleet)
    vehicle[0] = at_depot()


cdef Tally decode_tour(Problem problem, const index_t* tour, mark_t* marks) noexcept nogil
cdef tuple as_decoding(const mark_t[::1] marks, const Tally* tally)
