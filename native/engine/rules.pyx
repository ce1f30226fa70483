"""A query as the kernels read it, bound to an index.

Invariant: it holds a reference to each array that it points into, and no kernel writes to them.
"""

from libc.stdint cimport UINT64_MAX

from rrx.native.common.buffers cimport bytes_at, ints_at, longs_at, words_at

MAY_START, MAY_ENTER, MAY_PASS = START, ENTER, PASS


cdef class Rules:
    """The waits, roles, colours and times that a walk must obey."""

    def __init__(
        self, Events events not None, *, roles, min_wait, max_wait, strict, max_hops, deadline,
        originals, order, times, palette, first_departures,
    ):
        """Binds the arrays. `roles` and the palette's capacity are read in place, so may change."""
        if not len(roles) == len(min_wait) == len(max_wait) == events.index.n:
            raise ValueError("the rules do not fit the index")
        self.events, self.index = events, events.index
        self.arrays = roles, min_wait, max_wait, originals, order, times, palette, first_departures
        self.view.role = bytes_at(roles)
        self.view.min_wait, self.view.max_wait = words_at(min_wait), words_at(max_wait)
        self.view.strict, self.view.max_hops, self.view.deadline = strict, max_hops, deadline
        self.view.original = ints_at(originals)
        self.view.originals = len(roles) if originals is None else originals.max(initial=0) + 1
        self.view.order, self.view.times = bytes_at(order), words_at(times)
        if first_departures is not None:
            self.view.starts_from = words_at(first_departures[0])
            self.view.starts_until = words_at(first_departures[1])
        if order is not None:
            self.view.originals = order.shape[1]
        if palette is not None:
            self.view.class_start = longs_at(palette.starts)
            self.view.classes = ints_at(palette.classes)
            self.view.capacity = ints_at(palette.capacity)
            self.view.class_count = len(palette.capacity)
            self.view.free_ends = palette.free_ends

    def enters_sources(self):
        """Whether a vertex at which one path starts may lie inside another."""
        return bool((self.arrays[0] & (START | ENTER) == START | ENTER).any())

    def find_sole_contact(self, int32_t source):
        """Finds the first vertex that a lone source meets, and when it meets a second one.

        Until then no path can come back to the first. Walks can, and the search would refute each
        of them only by trying the whole graph.
        """
        cdef const Index *index = &self.index
        cdef int64_t arc
        cdef int32_t head, event = 0, sole_contact = -1
        cdef uint64_t until = UINT64_MAX
        with nogil:
            for arc in range(index.arc_start[index.events]):
                if index.tail[arc] != source:
                    continue
                event = event_of(index, arc, event)
                head = index.head[event]
                if head != sole_contact and self.view.role[head] & ENTER:
                    if sole_contact >= 0:
                        until = index.departure[index.slot[event]]
                        break
                    sole_contact = head
        self.view.sole_contact, self.view.sole_contact_until = sole_contact, until


cdef int32_t event_of(const Index *index, int64_t arc, int32_t low) noexcept nogil:
    """The arc's event, which is `low` or a later one."""
    cdef int32_t middle, high = index.events
    while high - low > 1:
        middle = low + (high - low) // 2
        if index.arc_start[middle] <= arc:
            low = middle
        else:
            high = middle
    return low
