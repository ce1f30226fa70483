"""The LP relaxation of a path: the shortest mixture of walks that visits each vertex once.

It is solved by the revised simplex method, which goes on from the last basis as walks are added.
Row 0 makes the shares sum to 1, and a vertex gets a row once some walk repeats it. The variables
are each row's slack (2r) and excess (2r + 1), and the walks (from -1 down). Row 0's slack stands
for a walk that is too costly to stay.

Invariant: the basis is feasible, up to rounding. Its duals only suggest multipliers, so no error
here can make an answer wrong.
"""

cimport cython

from rrx.native.common.buffers cimport address, ints_at
from rrx.native.common.thresholds cimport threshold

import numpy as np

cdef enum:
    MOST_ROWS = 256

cdef double NO_WALK_HOPS = 1e7
cdef double TINY = 1e-6


@cython.final
cdef class LpRelaxation:
    def __init__(self, int32_t n, int32_t most_walks, int64_t room, double penalty):
        """Makes `room` for so many visits of all walks. A visit too many costs `penalty` hops."""
        self.penalty = penalty
        self.most_rows = min(n + 1, threshold(MOST_ROWS, 4))
        self.most_walks, self.room = most_walks, room
        sizes = n, self.most_rows, self.most_rows, most_walks + 1, room
        reals = np.zeros((self.most_rows + 3, self.most_rows))
        self.arrays = [np.zeros(size, np.int32) for size in sizes] + [reals]
        self.row_of, self.vertex_of = ints_at(self.arrays[0]), ints_at(self.arrays[1])
        self.basis, self.starts = ints_at(self.arrays[2]), ints_at(self.arrays[3])
        self.visits, self.values = ints_at(self.arrays[4]), <double *>address(reals, 8)
        self.duals = self.values + self.most_rows
        self.direction = self.duals + self.most_rows
        self.inverse = self.direction + self.most_rows
        self.rows, self.values[0], self.inverse[0] = 1, 1, 1

    def shares(self):
        """Returns the share of each walk in the solution, in the order added."""
        shares = np.zeros(self.walks)
        for row in range(self.rows):
            if self.basis[<int>row] < 0:
                shares[~self.basis[<int>row]] = self.values[<int>row]
        return shares

    cdef bint add(self, const int32_t *vertices, int32_t count, int32_t *seen) noexcept nogil:
        """Adds a walk, or returns False if there is no room. `seen` has a zero for each vertex."""
        cdef int32_t step, vertex, start = self.starts[self.walks]
        if self.walks == self.most_walks or start + <int64_t>count > self.room:
            return False
        for step in range(count):
            vertex = self.visits[start + step] = vertices[step]
            if seen[vertex] and not self.row_of[vertex] and self.rows < self.most_rows:
                self.add_row(vertex)
            seen[vertex] = True
        for step in range(count):
            seen[vertices[step]] = False
        self.walks += 1
        self.starts[self.walks] = start + count
        return True

    cdef void add_row(self, int32_t vertex) noexcept nogil:
        """Gives the vertex a row. No walk so far repeats it, so its slack joins the basis."""
        cdef int32_t row, column, step, new = self.rows
        cdef double *line = self.inverse + new * self.most_rows
        self.row_of[vertex], self.vertex_of[new], self.basis[new] = new, vertex, 2 * new
        # A little more than 1, and different for each row, so that pivots do not cycle.
        self.values[new], line[new] = 1 + TINY * (1 + (new * 37 % 101) / 50.0), 1
        for row in range(new):
            if self.basis[row] >= 0:
                continue
            for step in range(self.starts[~self.basis[row]], self.starts[~self.basis[row] + 1]):
                if self.visits[step] == vertex:
                    self.values[new] -= self.values[row]
                    for column in range(new):
                        line[column] -= self.inverse[row * self.most_rows + column]
        self.rows += 1

    cdef double cost(self, int32_t variable) noexcept nogil:
        if variable < 0:
            return self.starts[~variable + 1] - self.starts[~variable] - 1
        return self.penalty if variable & 1 else 0 if variable else NO_WALK_HOPS

    cdef double optimise(self) noexcept nogil:
        """Returns the mixture's hops, with what its excess costs."""
        cdef int32_t row, column, _turn, variable
        cdef double cost, total = 0
        for _turn in range(16 + 8 * self.rows):
            total = 0
            for column in range(self.rows):
                self.duals[column] = 0
            for row in range(self.rows):
                cost = self.cost(self.basis[row])
                total += cost * self.values[row]
                for column in range(self.rows if cost else 0):
                    self.duals[column] += cost * self.inverse[row * self.most_rows + column]
            self.steps += (self.rows * self.rows + self.starts[self.walks]) // 2
            variable = self.entering()
            if not variable or not self.pivot(variable):
                break
        return total

    cdef int32_t entering(self) noexcept nogil:
        """The variable that lowers the cost most steeply, or 0."""
        cdef int32_t row, walk, step, best = 0
        cdef double slope, steepest = -1e-4, whole = self.duals[0]
        for row in range(1, self.rows):
            slope = min(-self.duals[row], self.penalty + self.duals[row])
            if slope < steepest:
                steepest, best = slope, 2 * row + (self.duals[row] < 0)
        self.duals[0] = 0  # for the vertices without a row
        for walk in range(self.walks):
            slope = self.cost(~walk) - whole
            for step in range(self.starts[walk], self.starts[walk + 1]):
                slope -= self.duals[self.row_of[self.visits[step]]]
            if slope < steepest:
                steepest, best = slope, ~walk
        return best

    cdef bint pivot(self, int32_t variable) noexcept nogil:
        cdef int32_t row, column, step, leaving = -1
        cdef double *line
        cdef double *lead
        cdef double slope, stride = 0
        for row in range(self.rows):
            line = self.inverse + row * self.most_rows
            if variable > 0:
                slope = -line[variable // 2] if variable & 1 else line[variable // 2]
            else:
                slope = line[0]
                for step in range(self.starts[~variable], self.starts[~variable + 1]):
                    column = self.row_of[self.visits[step]]
                    slope += line[column] if column else 0
            self.direction[row] = slope
            if slope > TINY and (leaving < 0 or self.values[row] < stride * slope):
                leaving, stride = row, max(self.values[row], 0.0) / slope
        if leaving < 0:
            return False
        lead = self.inverse + leaving * self.most_rows
        for column in range(self.rows):
            lead[column] /= self.direction[leaving]
        for row in range(self.rows):
            line, slope = self.inverse + row * self.most_rows, self.direction[row]
            self.values[row] -= stride * slope
            for column in range(self.rows if slope and row != leaving else 0):
                line[column] -= slope * lead[column]
        self.values[leaving], self.basis[leaving] = stride, variable
        return True

    cdef double excess(self) noexcept nogil:
        """The visits too many, of all vertices together."""
        cdef int32_t row
        cdef double total = 0
        for row in range(self.rows):
            if self.basis[row] > 0 and self.basis[row] & 1:
                total += self.values[row]
        return total

    cdef double dual(self, int32_t vertex) noexcept nogil:
        """Returns the vertex's dual in hops, as of the last `optimise`."""
        cdef double hops = -self.duals[self.row_of[vertex]] if self.row_of[vertex] else 0
        return min(hops, self.penalty) if hops > 0 else 0
