# What one anneal minimises: each route's cost plus its penalties. That is a sum over routes, so a
# move is priced from the routes that it touches. It also acts on every route, where longest minus
# shortest depends on only two.
from libc.math cimport fabs

from ..common.typedefs cimport cost_t, load_t


cdef struct Penalties:
    double low  # the window for route costs
    double high
    double under  # for each unit of cost below the window
    double over  # and above it
    double load  # for each unit of load over the capacity


cdef inline double positive(double value) noexcept nogil:
    return 0.5 * (value + fabs(value))  # compilers turn the plain form into a branch


cdef inline double window_penalty(const Penalties* rates, double cost) noexcept nogil:
    return rates.under * positive(rates.low - cost) + rates.over * positive(cost - rates.high)


cdef inline double penalised(const Penalties* rates, cost_t cost, load_t room) noexcept nogil:
    """A route's cost and penalties. `room` is its unused capacity."""
    return cost + window_penalty(rates, cost) + rates.load * positive(-room)
