# Steers the penalty for each kind of excess, so that a given share of the steps ends without it.
# A kind is judged only by the steps that have none of the earlier kinds. So where no plan is
# feasible, the search keeps the capacity if it can, and shows how far the next limit is missed.
# Lateness is judged by all steps: held back so, a large plan is hardly ever on time. So is every
# kind where tasks may be left out: their penalties would pay for whichever excess is held back.
from ..common.features cimport EXCESSES, LATENESS, OPTIONAL, OVERTIME, built_for
from ..common.problem cimport Problem, has
from ..common.typedefs cimport cost_t, endless, index_t
from .price cimport Penalties

cdef enum:
    MOST_WHILE_OVERLOADED = 8  # for a unit of overtime


cdef struct Manager:
    Penalties rates
    double[EXCESSES] least
    index_t[EXCESSES] judged  # steps since the last steering
    index_t[EXCESSES] clear  # those of them that ended without it


cdef inline void note_step(Manager* manager, Problem problem, const cost_t* excess) noexcept nogil:
    cdef int kind, is_judged, is_clear = 1
    for kind in range(EXCESSES):
        if built_for(kind):
            is_judged = is_clear | (kind == LATENESS) | has(problem, OPTIONAL)
            is_clear &= excess[kind] == 0
            manager.judged[kind] += is_judged
            manager.clear[kind] += is_judged & (excess[kind] == 0)


cdef inline void steer(Manager* manager, Problem problem, double temperature) noexcept nogil:
    """Within bounds, so that a long spell on one side of a limit is soon recovered from."""
    cdef int kind
    cdef double rate, least, pace, share
    for kind in range(EXCESSES):
        rate = manager.rates.excess[kind]
        if has(problem, kind) and manager.judged[kind]:
            # Those of a day's length swing, so that full routes can swallow a short one.
            pace, share = (0.4, 0.75) if kind in (OVERTIME, LATENESS) else (0.03, 0.25)
            if has(problem, OPTIONAL) and not manager.clear[kind]:
                pace = 0.4  # it may have far to go, before leaving a task out is the lesser evil
            rate *= 1 + pace * (share - <double>manager.clear[kind] / manager.judged[kind])
            least = max(manager.least[kind], temperature / (problem.limits[kind] + 1.0))
            manager.rates.excess[kind] = min(max(rate, least), endless())
        elif kind == OVERTIME:  # every step was overloaded: it must not outrun that slower penalty
            manager.rates.excess[kind] = min(rate, MOST_WHILE_OVERLOADED)
        manager.judged[kind] = manager.clear[kind] = 0
