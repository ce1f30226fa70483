from libc.stdint cimport int32_t, int64_t, uint8_t

from rrx.native.common.buffers cimport bytes_at, ints_at, longs_at


cdef struct Expansion:  # the arrays of the Python class of that name, which the caller keeps
    int32_t n, node_count, arc_count, max_hops
    bint exact, wants_route
    const int32_t *tail
    const int32_t *head
    const int64_t *time
    const int64_t *arrival
    const int32_t *node
    const int32_t *begin
    const int32_t *end
    const int32_t *node_start
    const int32_t *vertex_start
    const uint8_t *may_start
    const uint8_t *may_end


cdef inline int view(object source, Expansion *into) except -1:
    into.n, into.arc_count = len(source.starts), len(source.nodes)
    into.node_count = len(source.node_starts) - 1
    into.max_hops, into.exact = source.max_hops, source.query.exact
    into.wants_route = source.query.output == "path"
    into.tail, into.head = ints_at(source.arcs.tails), ints_at(source.arcs.heads)
    into.time, into.arrival = longs_at(source.arcs.times), longs_at(source.arcs.arrivals)
    into.node = ints_at(source.nodes)
    into.begin, into.end = ints_at(source.begins), ints_at(source.ends)
    into.node_start, into.vertex_start = ints_at(source.node_starts), ints_at(source.vertex_starts)
    into.may_start, into.may_end = bytes_at(source.starts), bytes_at(source.goals)
    return 0


cdef struct Best:  # the end of the best path so far; no hops: there is none
    int32_t arc, hops


cdef inline bint record(
    const Expansion *graph, int32_t *fewest, Best *best, int32_t arc, int32_t hops
) noexcept nogil:
    """Notes a path that ends with the arc. True if its route is now the one to keep."""
    if not graph.may_end[graph.head[arc]] or (graph.exact and hops != graph.max_hops):
        return False
    if not 0 < fewest[arc] <= hops:
        fewest[arc] = hops
    if not graph.wants_route or best.hops and (
        graph.arrival[arc] > graph.arrival[best.arc]
        or (graph.arrival[arc] == graph.arrival[best.arc] and hops >= best.hops)
    ):
        return False
    best.arc, best.hops = arc, hops
    return True
