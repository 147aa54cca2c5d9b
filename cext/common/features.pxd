# What a problem may have. The annealer is built several times from one source, and the compiler
# leaves out of a build all that `built_for` denies. Every other module is built for everything.
cdef extern from *:
    """
    #ifndef BUILD
    #define BUILD 0
    #endif
    """
    const int BUILD  # setup.py sets it

cdef enum:
    GENERAL_BUILD, PLAIN_BUILD, TURNS_BUILD, WINDOWS_BUILD, UNTIMED_BUILD, TIMED_BUILD

cdef enum:
    # The kinds of excess, by which a plan may break a limit while it is searched for.
    OVERLOAD
    OVERTIME  # cost beyond the shift
    ILLEGAL  # drives for which there is no legal way, and tasks that the vehicle may not serve
    FURTHER_OVERLOAD  # of all the loads beside the demand
    SURPLUS_LOAD  # over a day
    SURPLUS_TASKS
    LATENESS  # time warp, and time beyond the most for a day. It stands for the whole clock
    SURPLUS_CHANGES  # to today's routes. It alone is of the whole plan
    EXCESSES
    # The rest.
    CHOICES = EXCESSES  # a task with two modes in one direction
    TRIPS
    VEHICLE_TYPES  # several, or a fixed cost
    FULL_FLEET  # every vehicle must have a route
    OVERLAP
    LOCKS
    OTHER_WORKLOAD  # a balance of loads, tasks or times
    WIDE_DISTANCES
    BREAKS
    OWN_TIMES  # in a table beside the distances
    PROFILES  # vehicle types differ in their distances
    SITE_DEPENDENCE  # and in the tasks that they may serve, or the facilities that they may use
    OPTIONAL  # a task may be left out
    HULLS  # intrusion is an objective
    DAYS  # more than one
    FEATURES


cdef inline bint built_for(int feature) noexcept nogil:
    if BUILD == PLAIN_BUILD:
        return feature == OVERLOAD
    if BUILD == TURNS_BUILD:
        return feature in (OVERLOAD, OVERTIME, ILLEGAL, CHOICES)
    if BUILD == WINDOWS_BUILD:
        return feature in (OVERLOAD, LATENESS)
    if BUILD == UNTIMED_BUILD:
        return not (FURTHER_OVERLOAD <= feature <= LATENESS or feature >= BREAKS)
    return BUILD == GENERAL_BUILD or feature < PROFILES
