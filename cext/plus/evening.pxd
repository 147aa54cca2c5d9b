# Moves for routes that lie far outside the band. Moves among near tasks cannot bring them in.
from ..common.rng cimport below, rng_t, uniform
from ..common.typedefs cimport NONE, index_t, load_t
from ..pricing.price cimport Penalties, is_time
from .edits cimport cut, put_back
from .routes cimport (
    Routes, aboard, day_of, depot_of, ending_of, head_of, is_task, price_of, route_at,
    somewhere_in, vehicle_of, work_of
)
from .two_opt cimport keep, load_after, swap_tails

cdef enum:
    RIVALS = 12  # routes, of which the longest and the shortest are taken


cdef inline bint even_out(
    Routes plan, const Penalties* rates, double allowed, bint may_open, bint may_pad, rng_t* rng
) noexcept nogil:
    cdef index_t _, route, longest = below(rng, plan.count), shortest = longest
    for _ in range(min(plan.count, RIVALS)):
        route = below(rng, plan.count)
        longest = route if work_of(plan, route) > work_of(plan, longest) else longest
        shortest = route if work_of(plan, route) < work_of(plan, shortest) else shortest
    if work_of(plan, longest) > rates.high and longest != shortest and below(rng, 4) == 0:
        if may_open and plan.count < plan.fleet and below(rng, 8) == 0:
            return split_off(plan, rates, longest, allowed, rng)
        return share_out(plan, rates, longest, shortest, allowed, rng)
    if work_of(plan, shortest) < rates.low and may_pad and pads(rates):
        return pad(plan, rates, shortest, allowed, rng)
    return False


cdef inline bint pads(const Penalties* rates) noexcept nogil:
    """A longer day may cost nothing: it can come from a wait."""
    return rates.under > 1 or is_time(rates.balance_of)


cdef inline bint share_out(
    Routes plan, const Penalties* rates, index_t giver, index_t taker, double allowed, rng_t* rng
) noexcept nogil:
    """2-opt*, however far apart the two lie. One task alone would not repay the way out there."""
    cdef index_t task = somewhere_in(plan, giver, rng)
    cdef index_t other = plan.nodes[depot_of(plan, taker)].previous
    # The tail that comes back leaves both vehicles within their capacity, if it can.
    cdef load_t wanted = load_after(plan, task) - room_at(plan, other)
    wanted += <load_t>(uniform(rng) * (room_at(plan, task) + room_at(plan, other)))
    while is_task(plan, other) and 2 * wanted > plan.problem.demand[other]:
        wanted -= plan.problem.demand[other]
        other = plan.nodes[other].previous
    return swap_tails(plan, rates, task, other, allowed) and keep(plan, rates, allowed)


cdef inline bint split_off(
    Routes plan, const Penalties* rates, index_t route, double allowed, rng_t* rng
) noexcept nogil:
    """Give its tail to a new route, if that pays even with the new one's penalty."""
    cdef index_t new = plan.count, task = somewhere_in(plan, route, rng)
    plan.open_route(plan.routes[route].kind, day_of(plan, route), NONE, ending_of(plan, route))
    allowed -= price_of(plan, rates, &plan.routes[new])
    if swap_tails(plan, rates, task, depot_of(plan, new), allowed) and keep(plan, rates, allowed):
        return True
    plan.count = new
    return False


cdef inline bint pad(
    Routes plan, const Penalties* rates, index_t route, double allowed, rng_t* rng
) noexcept nogil:
    """Move a task to any other place in its trip."""
    cdef index_t task = somewhere_in(plan, route, rng), after = somewhere_in(plan, route, rng)
    if task == after or not is_task(plan, task) or head_of(plan, task) != head_of(plan, after):
        return False
    put_back(plan, 0, cut(plan, plan.nodes[task].previous, 1), after, False)
    return keep(plan, rates, allowed)


cdef inline load_t room_at(Routes plan, index_t node) noexcept nogil:
    return vehicle_of(plan, route_at(plan, node)).capacity - aboard(plan, node)
