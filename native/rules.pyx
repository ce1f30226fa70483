"""A query as the kernels read it, bound to an index."""

from rrx.native.buffers cimport bytes_at, ints_at, longs_at, words_at

MAY_START, MAY_ENTER, MAY_PASS = START, ENTER, PASS


cdef class Rules:
    def __init__(
        self, Events events not None, *, roles, min_wait, max_wait, strict, max_hops, deadline,
        originals, order, times, palette,
    ):
        """`roles` and the palette's capacity are read in place, so later changes take effect."""
        if not len(roles) == len(min_wait) == len(max_wait) == events.index.n:
            raise ValueError("the rules do not fit the index")
        self.events, self.index = events, events.index
        self.arrays = roles, min_wait, max_wait, originals, order, times, palette
        self.law.role = bytes_at(roles)
        self.law.min_wait, self.law.max_wait = words_at(min_wait), words_at(max_wait)
        self.law.strict, self.law.max_hops, self.law.deadline = strict, max_hops, deadline
        self.law.original = ints_at(originals)
        self.law.originals = len(roles) if originals is None else originals.max(initial=0) + 1
        self.law.order, self.law.times = bytes_at(order), words_at(times)
        if order is not None:
            self.law.originals = order.shape[1]
        if palette is not None:
            self.law.class_start = longs_at(palette.starts)
            self.law.classes = ints_at(palette.classes)
            self.law.capacity = ints_at(palette.capacity)
            self.law.class_count = len(palette.capacity)
            self.law.free_ends = palette.free_ends
