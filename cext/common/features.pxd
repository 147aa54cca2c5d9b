# What a problem may have. The annealer is built three times from one source, and the compiler
# leaves out of a build all that `built_for` denies. Every other module is built for everything.
cdef extern from *:
    """
    #ifndef BUILD
    #define BUILD 0
    #endif
    """
    const int BUILD  # setup.py sets it

cdef enum:
    GENERAL_BUILD, PLAIN_BUILD, TURNS_BUILD

cdef enum:
    # The kinds of excess, by which a plan may break a limit while it is searched for.
    OVERLOAD
    OVERTIME  # cost beyond the shift
    ILLEGAL_TURNS  # drives for which the bans leave no way
    SURPLUS_CHANGES  # to today's routes. It alone is of the whole plan
    EXCESSES
    # The rest.
    CHOICES = EXCESSES  # a task with two modes in one direction
    TRIPS
    VEHICLE_TYPES  # several, or a fixed cost
    FULL_FLEET  # every vehicle must have a route
    OVERLAP
    LOCKS
    OTHER_WORKLOAD  # a balance of loads or of tasks
    WIDE_DISTANCES
    FEATURES


cdef inline bint built_for(int feature) noexcept nogil:
    if BUILD == PLAIN_BUILD:
        return feature == OVERLOAD
    if BUILD == TURNS_BUILD:
        return feature in (OVERLOAD, OVERTIME, ILLEGAL_TURNS, CHOICES)
    return True
