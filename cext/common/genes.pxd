from .typedefs cimport index_t, mark_t


cdef int read_genes(genes, index_t[::1] tour) except -1
cdef int read_marks(bytes marks, mark_t[::1] out) except -1
cdef list as_genes(const index_t[::1] tour)
cdef int write_genes(const index_t[::1] tour, list_like) except -1
cdef bytes as_marks(const mark_t[::1] marks)
cdef new_marks(shape)
