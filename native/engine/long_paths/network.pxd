from libc.stdint cimport int32_t, int64_t

cdef extern from * nogil:
    """
    #define rrx_peek(address) __atomic_load_n(address, __ATOMIC_RELAXED)
    #define rrx_swap(address, old, new) \
        __atomic_compare_exchange_n(address, old, new, 0, __ATOMIC_RELAXED, __ATOMIC_RELAXED)
    """
    int32_t peek "rrx_peek"(const int32_t *address)
    bint swap "rrx_swap"(int32_t *address, int32_t *old, int32_t new)

cdef enum:
    NEVER = (1 << 30) - 1  # above all hops and costs, and twice as much still fits
    WAITING = -1  # in `event`; below it, -2 - v marks the start at vertex v of the index


cdef struct Nodes:
    int32_t size, n
    const int32_t *vertex
    const int32_t *event
    const int32_t *moment  # equal for the nodes of one departure time, and ascending
    const int32_t *link_start
    const int32_t *link  # the nodes before each, of which only the last may be a later one
    int32_t *low  # no path has fewer hops; NEVER: there is none


cdef class Network:
    cdef Nodes nodes
    cdef readonly object vertices, events, moments, link_starts, links, lows, names


cdef inline bint is_arrival(const Nodes *nodes, int32_t node) noexcept nogil:
    return nodes.event[node] >= 0


cdef inline bint is_start(const Nodes *nodes, int32_t node) noexcept nogil:
    return nodes.event[node] < WAITING


cdef inline int32_t low_of(const Nodes *nodes, int32_t node) noexcept nogil:
    return peek(nodes.low + node)


cdef inline void raise_low(const Nodes *nodes, int32_t node, int32_t low) noexcept nogil:
    """No lock: a bound only rises and is true on its own, so a stale read merely prunes less."""
    cdef int32_t old = low_of(nodes, node)
    while old < low and not swap(nodes.low + node, &old, low):
        pass


cdef inline int32_t moment_begin(const Nodes *nodes, int32_t node) noexcept nogil:
    while node and nodes.moment[node - 1] == nodes.moment[node]:
        node -= 1
    return node


cdef inline int32_t moment_end(const Nodes *nodes, int32_t first) noexcept nogil:
    cdef int32_t last = first + 1
    while last < nodes.size and nodes.moment[last] == nodes.moment[first]:
        last += 1
    return last


cdef inline int32_t later_link(const Nodes *nodes, int32_t node) noexcept nogil:
    """The arrival of the same moment from which the node can go on, or -1."""
    cdef int64_t last = nodes.link_start[node + 1] - 1
    return nodes.link[last] if last >= nodes.link_start[node] and nodes.link[last] > node else -1
