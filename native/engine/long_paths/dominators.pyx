"""Finds the links that only come back to a vertex which every path before them has used.

A node's set holds the vertices that all paths to it share: its own, and those common to the sets
of its usable links. A link into an arrival is unusable if its set has the arrival's vertex.
Only the vertices that appear first are followed, since the bottlenecks lie near the sources.
Invariant: sets only shrink, and are right once a moment's round changes none.
"""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

from rrx.native.common.buffers cimport bytes_at, words_at
from rrx.native.common.watch cimport Watch
from rrx.native.engine.long_paths.network cimport (
    NEVER, Network, Nodes, is_arrival, is_start, later_link, low_of, moment_end
)

import numpy as np

cdef enum:
    WORDS = 4
    UNREACHED = 64 * WORDS - 1  # a bit that only the first reached set can clear


cdef inline bint holds(const uint64_t *bits, int32_t bit) noexcept nogil:
    return bits[bit // 64] >> bit % 64 & 1


def usable_links(Network network not None, Watch watch not None):
    cdef const Nodes *nodes = &network.nodes
    table = np.full((nodes.size, WORDS), ~np.uint64(0))
    usable = np.zeros(len(network.links), np.bool_)
    cdef uint64_t *sets = words_at(table)
    cdef uint8_t *is_usable = bytes_at(usable)
    cdef int32_t node, first = 0, last, rounds = 0
    cdef bint again = False, changed
    with nogil:
        while first < nodes.size and (rounds & 255 or not watch.expired()):
            last, rounds, changed = moment_end(nodes, first), (rounds + 1) & 255, False
            for node in range(first, last):
                if not is_arrival(nodes, node):
                    changed |= shrink(nodes, sets, is_usable, node, again)
                elif changed or not again:
                    shrink(nodes, sets, is_usable, node, False)
            again = changed
            if not again:
                first = last
    watch.check()
    return usable


cdef inline bint shrink(
    const Nodes *nodes, uint64_t *sets, uint8_t *is_usable, int32_t node, bint only_later
) noexcept nogil:
    """Returns whether the node's set changed, or may yet through a later link."""
    cdef uint64_t common[WORDS]
    cdef uint64_t *own = sets + <int64_t>WORDS * node
    cdef const uint64_t *other
    cdef int32_t word, link, vertex = nodes.vertex[node], end = nodes.link_start[node + 1]
    cdef int32_t barred = UNREACHED
    cdef bint waits = later_link(nodes, node) >= 0, changed = waits and not only_later
    if low_of(nodes, node) == NEVER or (only_later and not waits):
        return False
    if is_arrival(nodes, node) and vertex < UNREACHED:
        barred = vertex
    for word in range(WORDS):
        common[word] = 0 if is_start(nodes, node) else own[word]
    for link in range(end - 1 if only_later else nodes.link_start[node], end):
        other = sets + <int64_t>WORDS * nodes.link[link]
        if not holds(other, barred):
            is_usable[link] = True
            for word in range(WORDS):
                common[word] &= other[word]
    if vertex < UNREACHED:
        common[vertex // 64] |= 1ULL << vertex % 64
    for word in range(WORDS):
        changed |= only_later and common[word] != own[word]
        own[word] = common[word]
    return changed
