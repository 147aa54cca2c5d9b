# The three inter-route moves of the thesis's section 1.2.1. A neighbour is never built to be
# priced: it is described as a few segments of the current tour.
from libc.string cimport memcpy

from ..common.typedefs cimport index_t


cdef enum Move:
    TWO_OPT
    REINSERT
    INTERCHANGE


cdef struct Place:
    # A task's position, and the span [first, stop) of its route.
    index_t position
    index_t first
    index_t stop


cdef struct String:
    index_t first
    index_t stop
    bint backwards  # a single task counts as that, since it is then priced without a search


cdef struct Neighbour:
    # The tour up to `head`, then the segments. The last one runs to the tour's end.
    index_t head
    index_t count
    String[4] segments


cdef inline void append(Neighbour* out, index_t first, index_t stop, bint backwards) noexcept nogil:
    out.segments[out.count] = String(first, stop, backwards)
    out.count += 1


cdef inline void two_opt(Neighbour* out, Place j, Place k, index_t size) noexcept nogil:
    """j's route becomes its head and k's head reversed; k's becomes j's tail reversed and k's."""
    if j.position < k.position:
        out.head = j.position + 1
        append(out, k.first, k.position + 1, True)
        append(out, j.stop, k.first, False)
        append(out, j.position + 1, j.stop, True)
        append(out, k.position + 1, size, False)
    else:
        out.head = k.first
        append(out, j.position + 1, j.stop, True)
        append(out, k.position + 1, j.position + 1, False)
        append(out, k.first, k.position + 1, True)
        append(out, j.stop, size, False)


cdef inline void reinsert(Neighbour* out, index_t j, index_t k, index_t size) noexcept nogil:
    """The task at j moves to right after the task at k."""
    if j < k:
        out.head = j
        append(out, j + 1, k + 1, False)
        append(out, j, j + 1, True)
    else:
        out.head = k + 1
        append(out, j, j + 1, True)
        append(out, k + 1, j, False)
    append(out, max(j, k) + 1, size, False)


cdef inline void interchange(Neighbour* out, index_t j, index_t k, index_t size) noexcept nogil:
    cdef index_t low = min(j, k), high = max(j, k)
    out.head = low
    append(out, high, high + 1, True)
    append(out, low + 1, high, False)
    append(out, low, low + 1, True)
    append(out, high + 1, size, False)


cdef inline void describe(Neighbour* out, Move move, Place j, Place k, index_t size) noexcept nogil:
    out.count = 0
    if move == TWO_OPT:
        two_opt(out, j, k, size)
    elif move == REINSERT:
        reinsert(out, j.position, k.position, size)
    else:
        interchange(out, j.position, k.position, size)


cdef inline void flatten(
    const Neighbour* neighbour, const index_t* tour, index_t* out
) noexcept nogil:
    cdef String segment
    cdef index_t number, offset, length
    memcpy(out, tour, neighbour.head * sizeof(index_t))
    out += neighbour.head
    for number in range(neighbour.count):
        segment = neighbour.segments[number]
        length = segment.stop - segment.first
        if segment.backwards:
            for offset in range(length):
                out[offset] = tour[segment.stop - 1 - offset]
        else:
            memcpy(out, tour + segment.first, length * sizeof(index_t))
        out += length
