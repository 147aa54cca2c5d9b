# The one set of C types that every kernel uses.
from libc.stdint cimport int32_t, int64_t, uint32_t

ctypedef int32_t index_t  # a task, a position, a route, a mode, or a row or column of distances
ctypedef int64_t cost_t
ctypedef int64_t load_t
# What a permutation leaves unsaid about one of its positions. Its width is stated only here.
ctypedef uint32_t mark_t
ctypedef int32_t days_t  # a bit for each day

cdef enum:
    DEPOT = 0  # the first vehicle type's row of setting out, and its column of coming home
    NONE = -1
    ANY_DAY = -1
    MOST_DAYS = 31


cdef inline cost_t endless() noexcept nogil:
    return 1LL << 54  # more than any plan costs


cdef enum:
    OPENS_ROUTE = 2
    LOOSE = 4  # the task is in no route yet
    MODE_BITS = 0xF9  # the low byte's other six hold the task's mode
    MOST_MODES = 64
    # The next byte is the vehicle type where a route opens. Elsewhere it is 0, or 1 more than the
    # number of the facility that is visited before the task.
    ORIGIN_SHIFT = 8
    MOST_ORIGINS = 255
    ENDING_SHIFT = 16  # where a route opens: which of its vehicle's endings it has
    DAY_SHIFT = 24  # and its day


cdef inline index_t origin_in(mark_t mark) noexcept nogil:
    return mark >> ORIGIN_SHIFT & MOST_ORIGINS


cdef inline index_t ending_in(mark_t mark) noexcept nogil:
    return mark >> ENDING_SHIFT & MOST_ORIGINS


cdef inline index_t day_in(mark_t mark) noexcept nogil:
    return mark >> DAY_SHIFT


cdef inline bint opens(mark_t mark) noexcept nogil:
    return mark & (OPENS_ROUTE | LOOSE) == OPENS_ROUTE


cdef inline mark_t opening_mark(index_t kind, index_t ending, index_t day) noexcept nogil:
    return OPENS_ROUTE | kind << ORIGIN_SHIFT | ending << ENDING_SHIFT | day << DAY_SHIFT


cdef inline mark_t mark_of(index_t mode) noexcept nogil:
    return mode & 1 | mode >> 1 << 3


cdef inline index_t mode_in(mark_t mark) noexcept nogil:
    return mark & 1 | (mark & MODE_BITS) >> 3 << 1
