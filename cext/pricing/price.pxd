# What a search minimises: each route's cost plus its penalties. That is a sum over routes, so a
# move is priced from the routes that it touches. A band acts on every route, where longest minus
# shortest depends on only two.
from ..common.features cimport (
    EXCESSES, FURTHER_OVERLOAD, ILLEGAL, LATENESS, OTHER_WORKLOAD, OVERLAP, OVERLOAD, OVERTIME,
    SITE_DEPENDENCE, SURPLUS_LOAD, SURPLUS_TASKS, VEHICLE_TYPES, built_for
)
from ..common.problem cimport COST, LOAD, TIME, VehicleType
from ..common.typedefs cimport cost_t
from .segment cimport Segment


cdef struct Penalties:
    double[EXCESSES] excess  # for a unit of each kind
    double overlap  # for each corner that a route touches
    double eagerness  # the share by which a task that is left out counts for more than its penalty
    cost_t low  # the band for each route's workload
    cost_t high
    double under  # for each unit below the band
    double over  # and above it
    int balance_of


cdef inline double price(
    const Penalties* rates, Segment route, const VehicleType* vehicle
) noexcept nogil:
    cdef cost_t surplus = max(0, workload(route, rates.balance_of) - rates.high)
    cdef double total = outlay(route, vehicle)
    cdef int kind
    total += rates.under * shortfall(rates, route) + rates.over * surplus
    for kind in range(EXCESSES):
        if built_for(kind):
            total += rates.excess[kind] * excess(route, vehicle, kind)
    return total + rates.overlap * route.corners if built_for(OVERLAP) else total


cdef inline cost_t outlay(Segment route, const VehicleType* vehicle) noexcept nogil:
    """Its price without the penalties."""
    return route.cost + (vehicle.fixed_cost if built_for(VEHICLE_TYPES) and route.tasks else 0)


cdef inline cost_t excess(Segment route, const VehicleType* vehicle, int kind) noexcept nogil:
    if not built_for(kind):
        return 0
    if kind == OVERLOAD:
        return route.overload
    if kind == OVERTIME:
        return max(0, route.cost - vehicle.shift)
    if kind == FURTHER_OVERLOAD:
        return route.further_overload
    if kind == SURPLUS_LOAD:
        return max(0, route.load - vehicle.max_load)
    if kind == SURPLUS_TASKS:
        return max(0, route.tasks - vehicle.max_tasks)
    if kind == LATENESS:
        return route.lateness
    return route.illegal if kind == ILLEGAL else 0


cdef inline bint has_excess(Segment route, const VehicleType* vehicle) noexcept nogil:
    cdef int kind
    for kind in range(EXCESSES):
        if excess(route, vehicle, kind):
            return True
    return False


cdef inline cost_t workload(Segment route, int balance_of) noexcept nogil:
    """What the balance compares."""
    if is_cost(balance_of):
        return route.cost
    if is_time(balance_of):
        return route.time
    return route.load if balance_of == LOAD else route.tasks


cdef inline cost_t shortfall(const Penalties* rates, Segment route) noexcept nogil:
    return max(0, rates.low - workload(route, rates.balance_of))


# Bounds on a price, by which moves pass over what is hopeless.
cdef inline double detour_reward(const Penalties* rates) noexcept nogil:
    """What a unit of driving takes off the penalty of a route below the band."""
    return rates.under if is_cost(rates.balance_of) else 0


cdef inline bint detour_pays(const Penalties* rates, cost_t short_by) noexcept nogil:
    """If not, the shortest detour has the least price."""
    return detour_reward(rates) > 1 and short_by > 0


cdef inline double least_rise(
    const Penalties* rates, Segment piece, cost_t short_by
) noexcept nogil:
    """Of a route with this `shortfall`, if the piece is put in."""
    piece.time = short_by  # a wait may make it take any time
    cdef double refund = rates.under * min(short_by, workload(piece, rates.balance_of))
    cdef double total = piece.cost + load_penalty(rates, piece) - refund
    if built_for(SITE_DEPENDENCE):
        total += rates.excess[ILLEGAL] * piece.illegal
    return total + rates.overlap * piece.corners if built_for(OVERLAP) else total


cdef inline double load_penalty(const Penalties* rates, Segment piece) noexcept nogil:
    cdef double total = rates.excess[OVERLOAD] * piece.overload
    if built_for(FURTHER_OVERLOAD):
        total += rates.excess[FURTHER_OVERLOAD] * piece.further_overload
    return total


cdef inline Penalties without_aims(const Penalties* rates) noexcept nogil:
    """Only the rules count, and neither the band nor the overlap."""
    cdef Penalties plain = rates[0]
    plain.under = plain.over = plain.overlap = 0
    return plain


cdef inline double removable(
    const Penalties* rates, Segment route, const VehicleType* vehicle
) noexcept nogil:
    """The penalties that moving a few of its tasks might end."""
    route.corners = 0
    return price(rates, route, vehicle) - outlay(route, vehicle)


cdef inline bint is_cost(int balance_of) noexcept nogil:
    return not built_for(OTHER_WORKLOAD) or balance_of == COST


cdef inline bint is_time(int balance_of) noexcept nogil:
    return built_for(LATENESS) and built_for(OTHER_WORKLOAD) and balance_of == TIME
