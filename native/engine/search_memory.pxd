# What one thread of the quick search holds: its path so far, and two tables from earlier searches.
# A *prefix* is the beginning of a path that was found; with its parents, it is a restless path from
# a source. A *nogood* says that each path to an event with a multiset of colours touches one of a
# few vertices. Each table has one entry for a value of its hash, so it may forget but never errs.

from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memset

from rrx.native.common.buffers cimport count_ones, lowest_one
from rrx.native.engine.events cimport Index
from rrx.native.engine.rules cimport RulesView, Span, original


cdef enum:
    NO_CLASS = -1
    NOGOOD_BITS = 16
    MOST_MEMBERS = 5


cdef struct Frame:  # a vertex of the path, the last one first
    int32_t vertex, event
    int32_t taken  # its class
    int32_t multiset  # the classes that are left for the vertices before it, see `ColorSets`
    uint64_t conflicts  # a bit for each frame whose vertex was in the way of the event's walks
    int64_t next_class
    int32_t kind, arc  # the next arc to try for the event
    int32_t place  # the events of `window` from here on are tried
    Span window


cdef struct Prefix:
    int32_t vertex, position
    int32_t slot  # of the event at which it ends
    int32_t taken  # the vertex's class
    int32_t parent  # the prefix with one hop less; 0: none


cdef struct Prefixes:
    Prefix *nodes  # from 1
    int32_t *newest  # for each value of `key_of`; 0: none
    int32_t count, bits  # both arrays have 2^bits places


cdef struct Nogood:
    int32_t event, multiset
    int32_t size  # 0: the entry is free
    int32_t members[MOST_MEMBERS]


cdef struct Scratch:
    Frame *frames
    uint8_t *visited
    int32_t *spare  # capacity left in each class
    int32_t *witness  # for the path that is found, or NULL
    Prefixes *known  # or NULL
    Nogood *nogoods  # or NULL


cdef inline uint32_t key_of(
    const Prefixes *known, int32_t vertex, int32_t position, int32_t multiset
) noexcept nogil:
    cdef uint32_t mixed = <uint32_t>vertex + 0x3779B1U * (128U * <uint32_t>position + multiset)
    return <uint32_t>(0x9E3779B9U * mixed) >> (32 - known.bits)


cdef inline void make_room(Prefixes *known, int32_t nodes) noexcept nogil:
    """Forgets everything unless so many more nodes fit."""
    if known.count + nodes >= 1 << known.bits:
        memset(known.newest, 0, sizeof(int32_t) << known.bits)
        known.count = 0


cdef inline int32_t add_prefix(Prefixes *known, Prefix node, int32_t multiset) noexcept nogil:
    """Returns the number of the new node. `multiset` numbers its classes, or is always 0."""
    known.count += 1
    known.nodes[known.count] = node
    known.newest[key_of(known, node.vertex, node.position, multiset)] = known.count
    return known.count


cdef inline bint fits(const RulesView *rules, Scratch scratch, int32_t prefix) noexcept nogil:
    """Whether the path so far leaves the prefix its vertices and its classes."""
    cdef const Prefix *nodes = scratch.known.nodes
    cdef int32_t misfit = prefix
    while misfit and not scratch.visited[original(rules, nodes[misfit].vertex)]:
        if nodes[misfit].taken != NO_CLASS:
            if not scratch.spare[nodes[misfit].taken]:
                break
            scratch.spare[nodes[misfit].taken] -= 1
        misfit = nodes[misfit].parent
    while rules.class_count and prefix != misfit:
        if nodes[prefix].taken != NO_CLASS:
            scratch.spare[nodes[prefix].taken] += 1
        prefix = nodes[prefix].parent
    return not misfit


cdef inline void keep_prefixes(
    const Index *index, Scratch scratch, int32_t depth, int32_t hops, int32_t prefix
) noexcept nogil:
    """Adds the inner vertices of the frames to the prefix that completed them, if any did."""
    cdef const Frame *frame
    cdef Prefix node
    for depth in range(depth, 0, -1):
        frame = scratch.frames + depth
        node = Prefix(
            frame.vertex, hops - depth, index.slot[frame.event], frame.taken, prefix
        )
        prefix = add_prefix(scratch.known, node, (frame - 1).multiset)


cdef inline Nogood *entry_of(Nogood *table, int32_t event, int32_t multiset) noexcept nogil:
    cdef uint32_t mixed = 0x9E3779B9U * (<uint32_t>event + 0x3779B1U * <uint32_t>multiset)
    return table + (mixed >> (32 - NOGOOD_BITS))


cdef inline void add_nogood(Scratch scratch, int32_t depth, uint64_t conflicts) noexcept nogil:
    """Records that the frame's event failed on the vertices of those frames."""
    cdef const Frame *frame = scratch.frames + depth
    if count_ones(conflicts) > MOST_MEMBERS:
        return
    cdef Nogood *nogood = entry_of(scratch.nogoods, frame.event, frame.multiset)
    nogood.event, nogood.multiset, nogood.size = frame.event, frame.multiset, 0
    while conflicts:
        nogood.members[nogood.size] = scratch.frames[lowest_one(conflicts)].vertex
        nogood.size += 1
        conflicts &= conflicts - 1


cdef inline bint is_blocked(const RulesView *rules, Scratch scratch, int32_t depth) noexcept nogil:
    """Whether a nogood rules out the frame's event."""
    cdef Frame *frame = scratch.frames + depth
    cdef const Nogood *nogood = entry_of(scratch.nogoods, frame.event, frame.multiset)
    cdef uint64_t conflicts = 0
    cdef int32_t member
    if not nogood.size or nogood.event != frame.event or nogood.multiset != frame.multiset:
        return False
    for member in range(nogood.size):
        if not scratch.visited[original(rules, nogood.members[member])]:
            return False
        conflicts |= depth_bit(rules, scratch, nogood.members[member])
    (frame - 1).conflicts |= conflicts
    return True


cdef inline uint64_t depth_bit(
    const RulesView *rules, Scratch scratch, int32_t vertex
) noexcept nogil:
    """The bit for the frame of a vertex that is on the path."""
    cdef int32_t depth = 0
    while original(rules, scratch.frames[depth].vertex) != original(rules, vertex):
        depth += 1
    return <uint64_t>1 << depth
