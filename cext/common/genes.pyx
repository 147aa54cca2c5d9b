"""Carries individuals between Python and the kernels. Nothing unchecked gets in."""

from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from cpython.list cimport PyList_Check, PyList_GET_ITEM, PyList_SetSlice
from cpython.long cimport PyLong_CheckExact
from cpython.ref cimport PyObject

from .typedefs cimport OPENS_ROUTE, ORIGIN_SHIFT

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
    """In Python the low bytes come first. The high bytes follow, unless all of them are 0."""
    cdef Py_ssize_t position, size = out.shape[0]
    if marks is None or len(marks) not in (size, 2 * size):
        raise ValueError("there must be one mark a gene")
    cdef const unsigned char* halves = marks
    for position in range(size):
        out[position] = halves[position]
    for position in range(len(marks) - size):
        out[position] |= halves[size + position] << ORIGIN_SHIFT
    if size:
        out[0] |= OPENS_ROUTE
    return 0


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
    cdef Py_ssize_t position, size = marks.shape[0]
    cdef mark_t any_bits = 0
    for position in range(size):
        any_bits |= marks[position]
    cdef Py_ssize_t high_bytes = size if any_bits >> ORIGIN_SHIFT else 0
    cdef bytes found = PyBytes_FromStringAndSize(NULL, size + high_bytes)
    cdef unsigned char* halves = <unsigned char*>PyBytes_AS_STRING(found)
    for position in range(size):
        halves[position] = <unsigned char>marks[position]
    for position in range(high_bytes):
        halves[size + position] = marks[position] >> ORIGIN_SHIFT
    return found
