# Raw pointers into NumPy arrays, checked for layout. The caller keeps the array alive.

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

cdef extern from * nogil:
    void prefetch "__builtin_prefetch"(const void *address)
    int count_ones "__builtin_popcountll"(unsigned long long word)
    int lowest_one "__builtin_ctzll"(unsigned long long word)


cdef inline void *address(object array, Py_ssize_t item_size) except? NULL:
    """NULL for None."""
    cdef Py_buffer view
    if array is None:
        return NULL
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS)
    cdef void *start = view.buf
    cdef bint fits = view.itemsize == item_size
    PyBuffer_Release(&view)
    if not fits:
        raise TypeError(f"expected an array of {item_size}-byte items")
    return start


cdef inline uint8_t *bytes_at(object array) except? NULL:
    return <uint8_t *>address(array, 1)


cdef inline int32_t *ints_at(object array) except? NULL:
    return <int32_t *>address(array, 4)


cdef inline int64_t *longs_at(object array) except? NULL:
    return <int64_t *>address(array, 8)


cdef inline uint64_t *words_at(object array) except? NULL:
    return <uint64_t *>address(array, 8)
