"""Gathers a column's values in another order, fetching ahead, which NumPy's `take` does not.

Invariant: each index is checked against the values before it is read through. Calls share nothing.
"""

from libc.stdint cimport int32_t, int64_t

from rrx.native.common.buffers cimport prefetch

ctypedef fused Value:
    int32_t
    int64_t

ctypedef fused Index:
    int32_t
    int64_t

cdef enum:
    AHEAD = 64


def gather(const Value[::1] values, const Index[::1] indices, Value[::1] out, int64_t mask=-1):
    cdef Py_ssize_t row = 0, count = indices.shape[0]
    cdef size_t at, size = values.shape[0]
    if out.shape[0] != count:
        raise ValueError("out must be as long as the indices")
    with nogil:
        while row < count:
            at = indices[min(row + AHEAD, count - 1)] & mask
            if at < size:
                prefetch(&values[at])
            at = indices[row] & mask
            if at >= size:
                break
            out[row] = values[at]
            row += 1
    if row < count:
        raise IndexError("an index is beyond the values")
