# What one annealing run minimises. It is a sum over routes, so a move is priced from the routes
# that it touches, and every route feels the pull that longest-minus-shortest gives to only two.
from libc.math cimport fabs

from .typedefs cimport cost_t, load_t


cdef struct Aim:
    double low  # the window for route costs
    double high
    double under  # the charge for each unit of cost below the window
    double over  # and above it
    double price  # the charge for each unit of load over the capacity


cdef inline double positive(double value) noexcept nogil:
    return 0.5 * (value + fabs(value))  # compilers turn the plain form into a branch


cdef inline double window_charge(const Aim* aim, double cost) noexcept nogil:
    return aim.under * positive(aim.low - cost) + aim.over * positive(cost - aim.high)


cdef inline double charged(const Aim* aim, cost_t cost, load_t room) noexcept nogil:
    """A route's cost and charges. `room` is its unused capacity."""
    return cost + window_charge(aim, cost) + aim.price * positive(-room)
