# Arrays of structs, which numpy cannot lay out as C does:
#     view = owned(<Struct[:count]>zeroed(count, sizeof(Struct)))
from cython.view cimport array
from libc.stdlib cimport calloc, free


cdef inline void* zeroed(size_t count, size_t size) except NULL:
    cdef void* memory = calloc(count, size)
    if memory == NULL:
        raise MemoryError()
    return memory


cdef inline array owned(array view):
    view.callback_free_data = free
    return view
