# What one anneal minimises: each route's cost plus its penalties. That is a sum over routes, so a
# move is priced from the routes that it touches. It also acts on every route, where longest minus
# shortest depends on only two.
from libc.math cimport fabs

from ..common.problem cimport VehicleType
from ..common.typedefs cimport cost_t
from .totals cimport Route, workload


cdef struct Penalties:
    double low  # the window for each route's workload
    double high
    double under  # for each unit below the window
    double over  # and above it
    double load  # for each unit of load over the capacity
    double late  # for each unit of cost over the shift
    int balance_of
    const VehicleType* types  # NULL for a plain problem, whose shift is the top of the window


cdef inline double positive(double value) noexcept nogil:
    return 0.5 * (value + fabs(value))  # compilers turn the plain form into a branch


cdef inline double window_penalty(const Penalties* rates, double work) noexcept nogil:
    return rates.under * positive(rates.low - work) + rates.over * positive(work - rates.high)


cdef inline double penalised(const Penalties* rates, const Route* route) noexcept nogil:
    """A route's cost and penalties."""
    cdef double overload = rates.load * positive(-route.room)
    if rates.types == NULL:
        return route.cost + window_penalty(rates, route.cost) + overload
    cdef double window = window_penalty(rates, workload(route, rates.balance_of))
    cdef double overtime = rates.late * positive(route.cost - rates.types[route.kind].shift)
    return route.cost + fixed_cost(rates.types, route) + window + overload + overtime


cdef inline cost_t fixed_cost(const VehicleType* types, const Route* route) noexcept nogil:
    return types[route.kind].fixed_cost if route.size else 0
