"""Turns a described neighbour into a giant tour."""

from libc.string cimport memcpy


cdef void flatten(const Neighbour* neighbour, const index_t* tour, index_t* out) noexcept nogil:
    cdef Stretch stretch
    cdef index_t number, offset, length
    memcpy(out, tour, neighbour.head * sizeof(index_t))
    out += neighbour.head
    for number in range(neighbour.count):
        stretch = neighbour.stretches[number]
        length = stretch.stop - stretch.first
        if stretch.backwards:
            for offset in range(length):
                out[offset] = tour[stretch.stop - 1 - offset]
        else:
            memcpy(out, tour + stretch.first, length * sizeof(index_t))
        out += length
