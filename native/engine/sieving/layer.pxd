from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t

from rrx.native.engine.rules cimport RulesView


# An arc into a node, and the nodes of its tail's window in the layer below. In a finished cone the
# window is the row before `end` less the row before `begin`; that is 0 if none is to be subtracted.
cdef struct Term:
    int32_t arc, begin, end


cdef struct Thinning:
    int32_t breadth, depth  # the terms that a node keeps, and the nodes that a window does
    int32_t turn  # changes the vertices preferred
    uint32_t spacing  # on the circle of `rank_of`, from one position to the next


cdef enum:  # in place of a vertex
    SEVERAL = -1
    NOBODY = -2


cdef class Layer:
    cdef readonly object events, vertices
    cdef readonly int64_t size, term_count
    cdef object term_starts, term_words
    cdef bytearray continuations, sole_vertices, idlers
    cdef int32_t *event
    cdef int32_t *vertex
    cdef int64_t *term_start
    cdef Term *terms
    cdef uint8_t *continues  # the node's row includes that of the node before
    cdef uint8_t *idle  # no wanted value depends on the node; NULL: all are wanted
    cdef int32_t *sole_next  # the vertex to which all the node's walks go on

    cdef find_sole_next(self, Layer above, const RulesView *rules)


cdef bint finish(list layers, const RulesView *rules, const Thinning *thinning, watch) except -1


cdef inline uint32_t rank_of(
    const Thinning *thinning, int32_t vertex, int32_t position
) noexcept nogil:
    """Vertices lie on a circle, by Fibonacci hashing; each position ranks from its own point."""
    cdef uint32_t factor = 0x9E3779B9U * (2 * <uint32_t>thinning.turn + 1)
    return <uint32_t>vertex * factor - position * thinning.spacing
