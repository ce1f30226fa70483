"""A depth-first search over routes, which counts the paths of each without listing them.

A *route* is a sequence of vertices. Where pairs meet again and again, few routes have very many
paths. For each vertex of its route the search keeps the arcs by which paths arrive there, with
running sums of their numbers. One pass over those arcs' windows finds all ways to extend the route,
and the paths that take a further arc are a difference of two sums.

Invariant: every step has at least one path, and a level's sums have as many words as its total
needs, so no count wraps. The order of the routes depends on the task alone.
"""

from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint64_t
from libc.stdlib cimport free, qsort, realloc

from rrx.native.common.buffers cimport ints_at, lowest_one
from rrx.native.routes.marks cimport Marks
from rrx.native.routes.plan cimport NOWHERE, Plan, Range, Side, Task

import numpy as np

cdef enum:
    VISITED = -1
    SHARED_HOPS = 2  # the parts of a task divide its routes of this many hops among them


cdef class Search:
    def __init__(self, Plan plan not None, Marks marks, int64_t free_bytes):
        self.plan, self.marks, self.free_bytes, self.hops = plan, marks, free_bytes, -1
        self.array = np.zeros(plan.n, np.int32)
        self.tail_step = ints_at(self.array)

    def __dealloc__(self):
        free(self.level_stack.items)
        free(self.step_stack.items)
        free(self.branch_stack.items)
        free(self.sum_stack.items)

    cdef void begin(self, const Task *task, int32_t min_hops, int32_t max_hops) noexcept nogil:
        """Starts on the routes of a task. With marks, it keeps to the arcs that they have then."""
        while self.hops >= 0:
            retreat(self)
        self.task, self.min_hops, self.max_hops = task[0], min_hops, max_hops
        self.share(0, 1)
        if not make_room(self, 1, 2, 0, 2):
            return
        self.levels[0] = Level(task.root, 1, 1, 1, 0, 0, 0, 2)  # step 0 stands for none
        self.steps[1].window = task.first
        self.sums[0], self.sums[1] = 0, 1
        self.hops, self.must_branch = 0, max_hops > 0
        if task.root != task.goal and not self.plan.walks:
            self.tail_step[task.root] = VISITED

    cdef void share(self, int32_t part, int32_t parts) noexcept nogil:
        """Keeps to one of so many parts of the task that has just begun."""
        self.part, self.parts, self.turn = part, parts, 0

    cdef Outcome advance(self) noexcept nogil:
        """Goes on to the next route that ends where it should, or pauses after some work."""
        cdef Level *level
        cdef Branch branch
        cdef bint is_mine
        while self.hops >= 0 and not self.out_of_memory:
            if self.work >= self.next_pause:
                self.next_pause = self.work + WORK_PER_PAUSE
                return PAUSED
            if self.must_branch:
                self.must_branch = False
                make_branches(self)
                continue
            level = self.levels + self.hops
            if level.next_branch == level.end_branch:
                retreat(self)
                continue
            branch, is_mine = self.branches[level.next_branch], True
            level.next_branch += 1
            if self.hops < SHARED_HOPS:
                self.turn = (self.turn + 1) % self.parts
                is_mine = self.turn == self.part
                if not is_mine and self.hops + 1 == SHARED_HOPS:
                    continue
            if not take(self, branch):
                break
            self.routes += is_mine
            self.must_branch = self.hops < self.max_hops and branch.vertex != self.task.goal
            if is_mine and self.hops >= self.min_hops:
                if self.task.goal == NOWHERE or self.task.goal == branch.vertex:
                    return FOUND
        return EXHAUSTED


cdef inline void retreat(Search self) noexcept nogil:
    self.tail_step[self.levels[self.hops].vertex] = 0
    self.hops -= 1


cdef inline void make_branches(Search self) noexcept nogil:
    """Finds each arc that can follow a step of the last level, and files it under its head."""
    cdef const Side *forward = &self.plan.forward
    cdef Level *level = self.levels + self.hops
    cdef int32_t arc = self.steps[level.first_step].window.begin
    cdef int32_t end = self.steps[level.first_step + level.size - 1].window.end
    cdef const uint64_t *marked = NULL
    cdef const int32_t *to_go = NULL
    if self.marks is not None and self.marks.apply:
        marked, to_go = self.marks.bits, self.marks.to_go
        end = min(end, self.marks.end[level.vertex])
    if arc >= end:
        return
    cdef int64_t most = end - arc
    if not make_room(self, self.hops + 2, level.end_step + 2 * most, level.end_branch + most, 0):
        return
    level = self.levels + self.hops
    cdef Step *steps = self.steps
    cdef Branch *branches = self.branches
    cdef int32_t *tail_step = self.tail_step
    cdef const Step *taken = steps + level.first_step
    cdef int32_t size = level.size, step = level.end_step, branch = level.end_branch
    cdef int32_t hops_left = self.max_hops - self.hops, head, at
    cdef Range after = Range(0, 0)
    cdef uint64_t word
    self.work += size
    while arc < end:
        if marked != NULL:
            word = marked[arc >> 6] >> (arc & 63)
            if not word:
                arc = min(arc | 63, end - 1) + 1
                continue
            arc += lowest_one(word)
            if arc >= end:
                break
        elif forward.time[arc] > self.task.deadline:
            break
        head = forward.far[arc]
        if tail_step[head] == VISITED or not (
            to_go[arc] <= hops_left if marked != NULL else may_take(self, arc, head)
        ):
            arc += 1
            continue
        while after.end < size and taken[after.end].window.begin <= arc:
            after.end += 1
        while taken[after.begin].window.end <= arc:
            after.begin += 1
        if after.begin == after.end:  # between two windows
            arc = taken[after.end].window.begin
            continue
        steps[step].arc, steps[step].after, steps[step].next = arc, after, 0
        if tail_step[head]:
            steps[tail_step[head]].next = step
        else:
            branches[branch] = Branch(head, step)
            branch += 1
        tail_step[head] = step
        step += 1
        arc += 1
    for at in range(level.end_branch, branch):
        tail_step[branches[at].vertex] = 0
    self.work += step - level.end_step + (most - (end - arc)) // 16
    level.end_step, level.end_branch = step, branch


cdef inline bint may_take(Search self, int32_t arc, int32_t head) noexcept nogil:
    """What a search without marks asks of an arc."""
    if self.guide != NULL and head != self.guide[self.hops + 1].vertex:
        return False
    if not self.plan.takes_time:
        return True
    return -self.plan.backward.time[self.plan.forward.twin[arc]] <= self.task.deadline


cdef inline bint take(Search self, Branch branch) noexcept nogil:
    """Extends the route by a branch of its last level. False if memory ran out."""
    cdef const Level *before = self.levels + self.hops
    cdef Level *level = self.levels + self.hops + 1
    cdef Step *taken = self.steps + before.end_step
    cdef int32_t size = 0, step = branch.first_step
    while step:
        taken[size].arc, taken[size].after = self.steps[step].arc, self.steps[step].after
        taken[size].window = self.plan.forward.window[self.steps[step].arc]
        size += 1
        step = self.steps[step].next
    if self.plan.takes_time:  # an arc may overtake another
        qsort(taken, size, sizeof(Step), by_window)
    level.vertex, level.first_step, level.size = branch.vertex, before.end_step, size
    level.width = before.width
    level.first_sum = before.first_sum + (before.size + <int64_t>1) * before.width
    level.next_branch = level.end_branch = before.end_branch
    level.end_step = before.end_step + size
    while True:
        if not make_room(self, 0, 0, 0, level.first_sum + (size + <int64_t>1) * level.width):
            return False
        if add_up(level, before, taken, self.sums):
            break
        level.width += 1
    self.work += <int64_t>size * level.width
    self.hops += 1
    if not self.plan.walks:
        self.tail_step[branch.vertex] = VISITED
    return True


cdef int by_window(const void *one, const void *other) noexcept nogil:
    """The order of arrival, as far as it matters. It has no ties, so every qsort agrees on it."""
    cdef const Step *a = <const Step *>one
    cdef const Step *b = <const Step *>other
    return a.window.begin - b.window.begin or a.window.end - b.window.end or a.arc - b.arc


cdef inline bint add_up(
    const Level *level, const Level *before, const Step *taken, uint64_t *sums
) noexcept nogil:
    """Fills in the level's sums. False if they need more words."""
    cdef const uint64_t *earlier = sums + before.first_sum
    cdef uint64_t *own = sums + level.first_sum
    cdef uint64_t total = 0, paths, high, low
    cdef int64_t step, word, width = level.width, narrow = before.width
    cdef bint carry = False, borrow
    for word in range(width):
        own[word] = 0
    if width == 1:
        for step in range(level.size):
            paths = earlier[taken[step].after.end] - earlier[taken[step].after.begin]
            total += paths
            carry |= total < paths
            own[step + 1] = total
        return not carry
    for step in range(level.size):
        borrow = False
        for word in range(width):
            high = earlier[taken[step].after.end * narrow + word] if word < narrow else 0
            low = earlier[taken[step].after.begin * narrow + word] if word < narrow else 0
            paths = high - low - borrow
            borrow = high < low or (high == low and borrow)
            total = own[step * width + word] + paths + carry
            carry = total < paths or (total == paths and carry)
            own[(step + 1) * width + word] = total
        if carry:
            return False
    return True


cdef inline bint make_room(
    Search self, int64_t levels, int64_t steps, int64_t branches, int64_t sums
) noexcept nogil:
    """Lets the stacks hold so many items, which may move them. False if memory ran out."""
    if levels > self.level_stack.capacity:
        self.levels = <Level *>grow(self, &self.level_stack, levels, sizeof(Level))
    if steps > self.step_stack.capacity:
        self.steps = <Step *>grow(self, &self.step_stack, steps, sizeof(Step))
    if branches > self.branch_stack.capacity:
        self.branches = <Branch *>grow(self, &self.branch_stack, branches, sizeof(Branch))
    if sums > self.sum_stack.capacity:
        self.sums = <uint64_t *>grow(self, &self.sum_stack, sums, sizeof(uint64_t))
    return not self.out_of_memory


cdef void *grow(Search self, Stack *stack, int64_t needed, int64_t item_size) noexcept nogil:
    cdef int64_t capacity = min(needed + needed // 2, INT32_MAX)
    cdef int64_t more = (capacity - stack.capacity) * item_size
    cdef void *moved = NULL
    if needed <= capacity and more <= self.free_bytes:
        moved = realloc(stack.items, capacity * item_size)
    if moved == NULL:
        self.out_of_memory = True
    else:
        stack.items, stack.capacity = moved, capacity
        self.free_bytes -= more
    return stack.items
