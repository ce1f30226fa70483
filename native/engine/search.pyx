"""The quick search, which goes depth-first and backward from an event, guided by the marks.

It finds a path of just the given hops, proves that there is none, or runs out of steps.
For exactly k, many searches share their work: one ends as soon as a prefix of an earlier find fits.
For a motif, a failure at an event is kept as a *nogood*, with the vertices that were in the way.
Invariant: the frames hold a restless path that ends with the event, and `visited` its vertices.
"""

from cython.parallel cimport prange, threadid
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memcpy

from rrx.native.common.buffers cimport address, bytes_at, ints_at, longs_at
from rrx.native.common.thresholds cimport threshold
from rrx.native.engine.color_sets cimport Bits, ColorSets, drop, holds
from rrx.native.engine.events cimport Index
from rrx.native.engine.rules cimport RulesView, Span, closes, may_stand, opens, original, window
from rrx.native.engine.search_memory cimport (
    NO_CLASS, NOGOOD_BITS, Frame, Nogood, Prefix, Prefixes, Scratch, add_nogood, depth_bit, fits,
    is_blocked, keep_prefixes, key_of, make_room
)
from rrx.native.engine.sweep cimport MANY, Marks
from rrx.native.engine.walks cimport Walks, may_end
from rrx.native.common.watch cimport Watch

import numpy as np

cdef enum Verdict:
    OPEN
    FOUND
    REFUTED

cdef enum:
    LONG_PATH = 64
    FEWEST_SHARING = 64  # groups, from which they keep their prefixes
    MOST_PREFIX_BITS = 17
    STEPS_PER_WINDOW = 8
    ARCS_PER_STEP = 8
    STEPS_PER_POLL = 1 << 16
    STEPS_PER_THREAD = 1 << 16
    LINE = 64  # bytes; threads' scratch must not share a cache line

cdef enum:  # the order in which an event's arcs are tried
    KNOWN  # a known prefix ends at its tail
    TIGHT  # its shortest walks have just the hops that are left, and those are mostly paths
    AWAY  # they are no shorter than the event's, so spare hops go where there is more room
    TOWARD
    DONE

IS_FOUND, IS_REFUTED = FOUND, REFUTED


cdef class Search:
    """Searches for many candidates at once, each on one thread."""

    cdef Walks walks
    cdef Watch watch
    cdef const Index *index
    cdef const RulesView *rules
    cdef const Marks *marks
    cdef ColorSets colors
    cdef Bits *color_sets  # NULL: none
    cdef int32_t colored_events  # that they cover
    cdef object nogoods  # a table for each thread, if a multiset says just what each class has left
    cdef object visited, prefixes
    cdef uint8_t *is_prefix
    cdef int threads
    cdef bint trusts_parents, shares_prefixes

    def __init__(
        self, Walks walks not None, bint trust_parents, bint share_prefixes, int threads,
        Watch watch not None,
    ):
        """Prepares the threads. `trust_parents` tries the marks' own shortest walk first.

        With `share_prefixes`, which events stay open may depend on the threads.
        """
        self.shares_prefixes = share_prefixes and walks.marks.high != NULL
        self.walks, self.threads, self.watch = walks, threads, watch
        self.index, self.rules, self.marks = &walks.rules.index, &walks.rules.view, &walks.marks
        # Parents do not name a walk's first vertex, which a walk that enters sources may repeat.
        self.trusts_parents = (
            trust_parents and self.marks.parent != NULL and not walks.rules.enters_sources()
        )
        self.visited = np.zeros((threads, self.rules.originals + LINE), np.uint8)

    def use_colors(self, ColorSets colors not None):
        """Follows only walks of the right colours, as far in time as the pass has come."""
        self.colors, self.color_sets = colors, colors.before
        cdef int32_t each, classes = self.rules.class_count
        is_exact = len({colors.stride[each] for each in range(classes)}) == classes
        if is_exact and self.nogoods is None and self.rules.max_hops < 64:
            self.nogoods = np.zeros((self.threads, sizeof(Nogood) << NOGOOD_BITS), np.uint8)
        self.colored_events = self.index.slot_start[colors.swept]

    def run(self, group_starts, events, hops, int64_t effort, places, witnesses):
        """A verdict for each event. A group's events are tried in order until one is found.

        Unless `witnesses` is None, it gets that path's start and events, from the group's place on.
        """
        cdef const int64_t *place = longs_at(places)
        cdef int32_t *witness = ints_at(witnesses)
        verdicts = np.zeros(len(events), np.uint8)
        cdef uint8_t *verdict = bytes_at(verdicts)
        cdef const int32_t *event = ints_at(events)
        cdef const int32_t *length = ints_at(hops)
        cdef const int64_t *start = longs_at(group_starts)
        cdef int64_t groups = len(group_starts) - 1, longest = hops.max(initial=0)
        cdef int threads = self.threads
        if groups <= max(1, threshold(STEPS_PER_THREAD, 0) // effort):
            threads = 1
        order = None
        if longest > threshold(LONG_PATH, 4) and self.trusts_parents and witness == NULL:
            # A long path proves all its prefixes, so the longest go first, on one thread.
            order, threads = np.argsort(-hops[group_starts[:groups]], kind="stable"), 1
            if self.prefixes is None:
                self.prefixes = np.zeros(self.index.events, np.uint8)
        self.is_prefix = NULL if order is None else bytes_at(self.prefixes)
        cdef int32_t bits = 0
        if self.shares_prefixes and witness == NULL and groups >= threshold(FEWEST_SHARING, 1):
            # In order of time, the newest prefixes are the likeliest to be still open.
            order = np.argsort(events[group_starts[:groups]])
            bits = min(int(groups * longest // threads).bit_length(), MOST_PREFIX_BITS)
            bits = max(threshold(bits, 4), int(2 * longest + 2).bit_length())
        cdef const int64_t *group_at = longs_at(order)
        cdef int64_t frame_room = longest + 1 + LINE, class_room = self.rules.class_count + LINE
        cdef int64_t vertex_room = self.rules.originals + LINE
        buffers = (
            np.empty(threads * frame_room * sizeof(Frame), np.uint8),
            np.empty(threads * class_room, np.int32),
            np.empty((threads, 2, LINE), np.uint8),
            np.empty((threads, sizeof(Prefix) << bits), np.uint8),
            np.zeros((threads, 1 << bits), np.int32),
        )
        cdef Frame *frames = <Frame *>address(buffers[0], 1)
        cdef int32_t *spare = ints_at(buffers[1])
        cdef uint8_t *visited = bytes_at(self.visited)
        cdef int64_t step, group, item, me
        cdef int32_t *own_witness
        cdef uint8_t *headers = bytes_at(buffers[2])
        cdef Prefixes *known
        cdef Nogood *nogoods = <Nogood *>bytes_at(self.nogoods)
        cdef int64_t nogood_room = 0 if nogoods == NULL else 1 << NOGOOD_BITS
        for me in range(threads):
            known = <Prefixes *>(headers + 2 * LINE * me)
            known.nodes, known.newest = <Prefix *>bytes_at(buffers[3][me]), ints_at(buffers[4][me])
            known.count, known.bits = 0, bits
        for me in range(threads if self.rules.class_count else 0):
            memcpy(spare + me * class_room, self.rules.capacity, 4 * self.rules.class_count)
        # No lock: a thread writes only its own scratch and its own groups' verdicts and witnesses.
        # `is_prefix` is shared, so it is set only where there is one thread. Any thread may drop a
        # multiset, atomically, and no answer depends on when the others see that.
        for step in prange(groups, nogil=True, num_threads=threads, schedule="guided"):
            group, me = step if group_at == NULL else group_at[step], threadid()
            own_witness, known = NULL, <Prefixes *>(headers + 2 * LINE * me) if bits else NULL
            if witness != NULL:
                own_witness = witness + place[group]
            for item in range(start[group], start[group + 1]):
                if self.watch.expired():
                    break
                verdict[item] = self.search(
                    Scratch(
                        frames + me * frame_room,
                        visited + me * vertex_room,
                        spare + me * class_room,
                        own_witness,
                        known,
                        nogoods + me * nogood_room,
                    ),
                    event[item], length[item], effort + 32 * <int64_t>length[item],
                )
                if verdict[item] == FOUND:
                    break
        return verdicts

    cdef Verdict search(
        self, Scratch scratch, int32_t event, int32_t hops, int64_t steps
    ) noexcept nogil:
        cdef const Index *index = self.index
        cdef Frame *frame = scratch.frames
        cdef int32_t depth = 0, tail, position, prefix = 0
        cdef int64_t next_poll = steps - STEPS_PER_POLL
        cdef Verdict verdict = OPEN
        cdef uint64_t time
        cdef Span span
        if self.is_prefix != NULL and self.is_prefix[event] and hops == self.marks.low[event]:
            return FOUND
        if self.trusts_parents and hops == self.marks.low[event]:
            if self.shortest_walk_is_path(scratch.visited, event):
                if scratch.witness != NULL:
                    self.list_shortest_walk(scratch.witness, event)
                return FOUND
        if scratch.known != NULL:
            make_room(scratch.known, hops + 1)
        self.enter(scratch, frame, index.head[event], Span(0, 0))
        frame.event = event
        if self.color_sets != NULL:
            frame.multiset = self.colors.whole
        while steps > 0:
            steps -= 1
            if steps < next_poll:
                next_poll = steps - STEPS_PER_POLL
                if self.watch.expired():
                    break
            frame, position = scratch.frames + depth, hops - depth
            if frame.kind == KNOWN:
                frame.kind, frame.conflicts = TIGHT, 0
                if scratch.nogoods != NULL and depth and is_blocked(self.rules, scratch, depth):
                    frame.kind = DONE
                elif scratch.known != NULL and position > 1:
                    prefix = self.fitting_prefix(scratch, frame, position - 1, &steps)
                    if prefix:
                        verdict = FOUND
                        break
            elif frame.kind != DONE:
                tail = self.next_tail(frame, position - 1, &steps)
                if tail < 0 or not may_stand(self.rules, tail, position - 1):
                    if scratch.nogoods != NULL and frame.kind == DONE:
                        self.learn(scratch, depth)
                elif scratch.visited[original(self.rules, tail)]:
                    if scratch.nogoods != NULL:
                        self.note_conflict(scratch, frame, tail, position - 1)
                else:
                    depth += 1
                    steps -= STEPS_PER_WINDOW
                    time, span = index.departure[index.slot[frame.event]], Span(0, 0)
                    if position > 1:
                        span = window(index, self.rules, tail, time, span)
                    self.enter(scratch, frame + 1, tail, span)
                    frame[1].multiset = frame.multiset
            elif frame.place > frame.window.begin:
                frame.place -= 1
                event = index.by_vertex[frame.place]
                if self.may_use(event, frame.multiset) and may_end(
                    index, self.rules, self.marks, event, position
                ):
                    frame.event, frame.kind, frame.arc = event, KNOWN, index.arc_start[event]
            elif self.take_next_class(scratch, frame, depth == 0 or position == 0):
                if position == 0:
                    verdict = FOUND
                    break
                frame.place = frame.window.end
                if depth == 0 and self.may_use(frame.event, frame.multiset):
                    frame.kind, frame.arc = KNOWN, index.arc_start[frame.event]
            else:
                self.leave(scratch, frame)
                depth -= 1
                if depth < 0:
                    return REFUTED
        if verdict == FOUND and scratch.witness != NULL:
            scratch.witness[0] = scratch.frames[hops].vertex
            for position in range(hops):
                scratch.witness[hops - position] = scratch.frames[position].event
        if verdict == FOUND and scratch.known != NULL:
            keep_prefixes(index, scratch, depth, hops, prefix)
        for position in range(depth + 1):
            self.leave(scratch, scratch.frames + position)
        return verdict

    cdef inline bint may_use(self, int32_t event, int32_t multiset) noexcept nogil:
        """False only if no walk to the event uses just that multiset before its last vertex."""
        return event >= self.colored_events or holds(self.color_sets + event, multiset)

    cdef void learn(self, Scratch scratch, int32_t depth) noexcept nogil:
        """After the frame's event has failed, records which later vertices were in the way."""
        cdef Frame *frame = scratch.frames + depth
        cdef uint64_t conflicts = frame.conflicts & ~(<uint64_t>1 << depth)
        if not conflicts:
            if frame.event < self.colored_events:
                drop(self.color_sets + frame.event, frame.multiset)
            return
        (frame - 1).conflicts |= conflicts
        add_nogood(scratch, depth, conflicts)

    cdef void note_conflict(
        self, Scratch scratch, Frame *frame, int32_t tail, int32_t position
    ) noexcept nogil:
        """Notes that the tail is on the path already, if a walk could otherwise go on by it."""
        cdef const RulesView *rules = self.rules
        cdef int32_t place, event, option, own = original(rules, tail)
        cdef uint64_t bit = depth_bit(rules, scratch, tail)
        if position == 0 or frame.conflicts & bit:
            frame.conflicts |= bit
            return
        cdef uint64_t time = self.index.departure[self.index.slot[frame.event]]
        cdef Span span = window(self.index, rules, tail, time, Span(0, 0))
        for option in rules.classes[rules.class_start[own]:rules.class_start[own + 1]]:
            for place in range(span.begin, span.end if scratch.spare[option] else span.begin):
                event = self.index.by_vertex[place]
                if self.may_use(event, frame.multiset - self.colors.stride[option]):
                    frame.conflicts |= bit
                    return

    cdef int32_t fitting_prefix(
        self, Scratch scratch, const Frame *frame, int32_t position, int64_t *steps
    ) noexcept nogil:
        """A known prefix of `position` hops that completes the path so far, or 0."""
        cdef const Index *index = self.index
        cdef const Prefixes *known = scratch.known
        cdef const Prefix *node
        cdef uint64_t time = index.departure[index.slot[frame.event]]
        cdef int32_t arc, tail, prefix, end = index.arc_start[frame.event + 1]
        for arc in range(frame.arc, end):
            tail = index.tail[arc]
            prefix = known.newest[key_of(known, tail, position, frame.multiset)]
            node = known.nodes + prefix
            if prefix and node.vertex == tail and node.position == position and (
                opens(index, self.rules, tail, node.slot)
                <= time <= closes(index, self.rules, tail, node.slot)
            ):
                if fits(self.rules, scratch, prefix):
                    return prefix
                steps[0] -= 1
        steps[0] -= (end - frame.arc) // ARCS_PER_STEP
        return 0

    cdef bint shortest_walk_is_path(self, uint8_t *visited, int32_t last) noexcept nogil:
        cdef int32_t _step, event = last, hops = self.marks.low[last], distinct = 0
        while distinct < hops and not visited[original(self.rules, self.index.head[event])]:
            visited[original(self.rules, self.index.head[event])] = True
            event, distinct = self.marks.parent[event], distinct + 1
        event = last
        for _step in range(distinct):
            visited[original(self.rules, self.index.head[event])] = False
            if distinct == hops and self.is_prefix != NULL:
                self.is_prefix[event] = True
            event = self.marks.parent[event]
        return distinct == hops

    cdef void list_shortest_walk(self, int32_t *witness, int32_t event) noexcept nogil:
        cdef int32_t position, arc
        for position in range(self.marks.low[event], 0, -1):
            witness[position], event = event, self.marks.parent[event]
        arc = self.index.arc_start[witness[1]]
        while self.marks.before[arc]:
            arc += 1
        witness[0] = self.index.tail[arc]

    cdef inline int32_t next_tail(self, Frame *frame, int32_t left, int64_t *steps) noexcept nogil:
        """The tail of the next arc of the current kind, or -1 and the next kind."""
        cdef int32_t low = self.marks.low[frame.event], end = self.index.arc_start[frame.event + 1]
        cdef int32_t arc = frame.arc, least = min(left, <int32_t>MANY), most = least
        if frame.kind == AWAY:
            least, most = low, most - 1
        elif frame.kind == TOWARD:
            least, most = 0, min(low, most) - 1
        if least > most:
            arc = frame.arc = end
        while arc < end and not least <= self.marks.before[arc] <= most:
            arc += 1
        steps[0] -= (arc - frame.arc) // ARCS_PER_STEP
        if arc < end:
            frame.arc = arc + 1
            return self.index.tail[arc]
        frame.kind, frame.arc = frame.kind + 1, self.index.arc_start[frame.event]
        return -1

    cdef inline void enter(
        self, Scratch scratch, Frame *frame, int32_t vertex, Span span
    ) noexcept nogil:
        scratch.visited[original(self.rules, vertex)] = True
        frame[0] = Frame(vertex, 0, NO_CLASS, 0, 0, 0, DONE, 0, span.begin, span)

    cdef inline void leave(self, Scratch scratch, Frame *frame) noexcept nogil:
        scratch.visited[original(self.rules, frame.vertex)] = False
        if frame.taken != NO_CLASS:
            scratch.spare[frame.taken] += 1

    cdef inline bint take_next_class(
        self, Scratch scratch, Frame *frame, bint at_an_end
    ) noexcept nogil:
        """Gives the vertex its next class with room. With no palette there is one to give."""
        cdef const RulesView *rules = self.rules
        cdef int32_t option, vertex = original(rules, frame.vertex)
        if rules.class_start == NULL or (at_an_end and rules.free_ends):
            frame.next_class += 1
            return frame.next_class == 1
        if frame.taken != NO_CLASS:
            scratch.spare[frame.taken] += 1
            if self.color_sets != NULL:
                frame.multiset += self.colors.stride[frame.taken]
            frame.taken = NO_CLASS
        while rules.class_start[vertex] + frame.next_class < rules.class_start[vertex + 1]:
            option = rules.classes[rules.class_start[vertex] + frame.next_class]
            frame.next_class += 1
            if scratch.spare[option]:
                scratch.spare[option] -= 1
                if self.color_sets != NULL:
                    frame.multiset -= self.colors.stride[option]
                frame.taken = option
                return True
        return False
