"""Carries individuals between Python and the kernels. Nothing unchecked gets in."""

import numpy as np

from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from cpython.list cimport PyList_Check, PyList_GET_ITEM, PyList_SetSlice
from cpython.long cimport PyLong_CheckExact
from cpython.ref cimport PyObject

from .typedefs cimport OPENS_ROUTE

cdef list numbers = []  # every individual shares these int objects


cdef int read_genes(genes, index_t[::1] tour) except -1:
    """Copy `genes` into `tour`, or raise if it is no permutation of the tour's positions."""
    cdef list items = <list>genes if PyList_Check(genes) else list(genes)
    cdef Py_ssize_t position, gene, size = tour.shape[0]
    if len(items) != size:
        raise ValueError(f"{len(items)} genes for {size} tasks")
    cdef bytearray seen_bytes = bytearray(size)
    cdef char* seen = seen_bytes
    cdef PyObject* item
    for position in range(size):
        item = PyList_GET_ITEM(items, position)
        if not PyLong_CheckExact(<object>item):
            raise TypeError(f"gene {<object>item!r} is not an int")
        gene = <object>item
        if not 0 <= gene < size or seen[gene]:
            raise ValueError(f"gene {gene} is repeated or outside 0..{size - 1}")
        seen[gene] = True
        tour[position] = gene
    return 0


cdef int read_marks(bytes marks, mark_t[::1] out) except -1:
    """In Python there is a row for each byte, lowest first, as far as any mark needs."""
    cdef Py_ssize_t row, position, size = out.shape[0]
    if marks is None or len(marks) not in [size * (1 + row) for row in range(<int>sizeof(mark_t))]:
        raise ValueError("there must be one mark a gene")
    cdef const unsigned char* rows = marks
    for position in range(size):
        out[position] = rows[position] | (OPENS_ROUTE if position == 0 else 0)
    for row in range(1, len(marks) // max(1, size)):
        for position in range(size):
            out[position] |= <mark_t>rows[row * size + position] << 8 * row
    return 0


cdef new_marks(shape):
    return np.zeros(shape, dtype=f"u{sizeof(mark_t)}")


cdef list as_genes(const index_t[::1] tour):
    cdef Py_ssize_t position
    share_numbers(tour.shape[0])
    return [numbers[tour[position]] for position in range(tour.shape[0])]


cdef int write_genes(const index_t[::1] tour, list_like) except -1:
    """Change a list, or one of a subclass, into the tour."""
    if not PyList_Check(list_like):
        raise TypeError("the genes must be a list")
    return PyList_SetSlice(list_like, 0, len(<list>list_like), as_genes(tour))


cdef inline int share_numbers(Py_ssize_t count) except -1:
    if len(numbers) < count:
        numbers.extend(range(len(numbers), count))
    return 0


cdef bytes as_marks(const mark_t[::1] marks):
    cdef Py_ssize_t row, position, count = 1, size = marks.shape[0]
    cdef mark_t any_bits = 0
    for position in range(size):
        any_bits |= marks[position]
    while any_bits > 0xFF:
        count, any_bits = count + 1, any_bits >> 8
    cdef bytes found = PyBytes_FromStringAndSize(NULL, count * size)
    cdef unsigned char* rows = <unsigned char*>PyBytes_AS_STRING(found)
    for row in range(count):
        for position in range(size):
            rows[row * size + position] = <unsigned char>(marks[position] >> 8 * row)
    return found
