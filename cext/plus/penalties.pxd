# What one anneal minimises: each route's cost plus its penalties. That is a sum over routes, so a
# move is priced from the routes that it touches. It also acts on every route, where longest minus
# shortest depends on only two.
from libc.math cimport fabs

from ..common.problem cimport VehicleType
from ..common.typedefs cimport cost_t, likely
from .totals cimport Route, workload


cdef struct Penalties:
    double low  # the window for each route's workload
    double high
    double under  # for each unit below the window
    double over  # and above it
    double load  # for each unit of load over the capacity
    double late  # for each unit of cost over the shift
    double overlap  # for each corner that a route touches
    int balance_of
    const VehicleType* types  # NULL for a plain problem, whose shift is the top of the window


cdef inline double positive(double value) noexcept nogil:
    return 0.5 * (value + fabs(value))  # compilers turn the plain form into a branch


cdef inline double window_penalty(const Penalties* rates, double work) noexcept nogil:
    return rates.under * positive(rates.low - work) + rates.over * positive(work - rates.high)


cdef inline double penalised(const Penalties* rates, const Route* route) noexcept nogil:
    """A route's cost and penalties."""
    if likely(rates.types == NULL):
        return route.cost + window_penalty(rates, route.cost) + rates.load * positive(-route.room)
    return in_general(rates, route)


cdef inline double in_general(const Penalties* rates, const Route* route) noexcept nogil:
    cdef double total = route.cost + fixed_cost(rates.types, route)
    total += window_penalty(rates, workload(route, rates.balance_of))
    total += rates.late * positive(route.cost - rates.types[route.kind].shift)
    return total + rates.load * positive(-route.room) + rates.overlap * route.corners


cdef inline cost_t fixed_cost(const VehicleType* types, const Route* route) noexcept nogil:
    return types[route.kind].fixed_cost if route.size else 0
