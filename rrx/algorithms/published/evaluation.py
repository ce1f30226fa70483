"""The points at which a constrained multilinear sieve evaluates its polynomial.

Thejaswi, Lauri and Gionis, "Restless reachability problems in temporal graphs", §4.3 and §4.4.
The sieve gives each vertex a random value in each of k *dimensions*, which the paper calls labels,
and adds up the polynomial's values over all subsets of them.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from rrx.arrays import Ids, Mask, offsets_of, ranges
from rrx.draws import Draws
from rrx.graph import Graph
from rrx.native.published.recurrence import LANES, Step, supported_variants
from rrx.query import Palette, Query
from rrx.resources import Resources

MAX_DIMENSIONS = 32
LINE_BYTES = 8 * LANES
_LANE_DIMENSIONS = 3  # the lanes of a line hold the subsets of this many dimensions

Words = NDArray[np.uint64]


def dimension_count(query: Query, hops: int) -> int:
    """Returns the sieve's number of dimensions, which is one for each vertex of the path.

    It needs none if the order of colours lets no vertex come twice.
    """
    if query.order is not None and query.order.sum(axis=0).max(initial=0) <= 1:
        return 0
    return hops + 1


def too_many_dimensions(graph: Graph, query: Query) -> str | None:
    """The refusal of a k that is too large, or None."""
    # A query for more vertices than there are is answered without a run.
    if query.max_hops < query.n and dimension_count(query, query.max_hops) > MAX_DIMENSIONS:
        return f"it makes 2^k evaluations, so k must be at most {MAX_DIMENSIONS}"
    return None


def lengths(query: Query) -> range:
    """The numbers of hops that the query allows."""
    return range(query.max_hops if query.exactly_k else 1, min(query.max_hops, query.n - 1) + 1)


def zero_chance(hops: int) -> float:
    """The chance that a non-zero polynomial vanishes at a random point: its degree over 2^64."""
    return 3 * (hops + 1) / 2**64


def with_end_classes(palette: Palette, starts: Mask, ends: Mask) -> Palette:
    """Gives free ends a class each. With several starts or ends, inner vertices gain them too."""
    if not palette.free_ends:
        return palette
    n, extra = len(starts), len(palette.capacity)
    groups = [
        np.repeat(np.arange(n), np.diff(palette.starts)),
        *map(np.flatnonzero, (starts, ends)),
    ]
    owners = np.concatenate(groups)
    added = np.repeat([extra, extra + 1], [len(groups[1]), len(groups[2])])
    classes = np.append(palette.classes, added)[np.argsort(owners, kind="stable")]
    return Palette(
        offsets_of(np.bincount(owners, minlength=n)),
        classes.astype(np.int32),
        np.append(palette.capacity, [1, 1]).astype(np.int32),
    )


def lines(count: int) -> Words:
    """Returns an uninitialised table of `count` rows, each of which fills one cache line."""
    words = np.empty((count + 1) * LANES, np.uint64)
    skip = -words.ctypes.data % LINE_BYTES // 8
    return words[skip : skip + count * LANES].reshape(count, LANES)


class Evaluator:
    """The random values of a sieve, and the steps that it applies to them."""

    def __init__(self, resources: Resources, purpose: str) -> None:
        self.resources, self.draws, self.products = resources, Draws(resources.seed, purpose), 0
        barred = {"gfni": (), "clmul": ("clmul512",)}.get(resources.isa)
        variants = ["portable"] if barred is None else supported_variants()
        self.variant = next(name for name in variants if name not in (barred or ()))

    def apply(
        self, step: Step, previous: Words, x: Words, out: Words, totals: Words | None = None
    ) -> None:
        resources = self.resources
        step.apply(previous, x, out, totals, self.variant, resources.threads, resources.watch)
        self.products += LANES * step.products

    def points(self, vertices: Ids, dimensions: int, palette: Palette | None) -> Iterator[Words]:
        """Yields the points at which to evaluate, one in each column of a table `x`.

        Each point belongs to one subset of the dimensions, and `x[v, column]` is the sum of v's
        random values in that subset. The same array is reused for each yield.
        """
        x = lines(len(vertices))
        x[:] = 0
        if not dimensions:
            x[:, 0] = 1
            yield x
            return
        z = self._dimensions(vertices, dimensions, palette)
        for dimension in range(min(dimensions, _LANE_DIMENSIONS)):
            x[:, 1 << dimension : 2 << dimension] = x[:, : 1 << dimension] ^ z[dimension, :, None]
        yield x
        for turn in range(1, 1 << max(dimensions - _LANE_DIMENSIONS, 0)):  # in Gray code
            x ^= z[_LANE_DIMENSIONS + (turn & -turn).bit_length() - 1, :, None]
            yield x

    def _random(self, *shape: int) -> Words:
        return np.random.PCG64(self.draws.word()).random_raw(shape)

    def _dimensions(self, vertices: Ids, dimensions: int, palette: Palette | None) -> Words:
        """Returns the random value `z[j, v]` of each vertex v in each dimension j.

        With a palette it is the sum of γ[v, d] ω[d, j] over v's shades d. A class of colours has
        one *shade* for each vertex that a path may take from it.
        """
        n = len(vertices)
        if palette is None:
            return self._random(dimensions, n)
        class_counts = np.diff(palette.starts)[vertices]
        classes = palette.classes[ranges(palette.starts[vertices], class_counts)]
        shade_starts, shade_counts = offsets_of(palette.capacity), palette.capacity[classes]
        self.resources.require_memory(40 * int(shade_counts.sum()), "the table of shades")
        shades = ranges(shade_starts[classes], shade_counts).astype(np.int32)
        owners = np.arange(n, dtype=np.int32).repeat(class_counts).repeat(shade_counts)
        gamma = Step(
            owners, owners, shades, np.ones_like(owners), (1, n), 1, False, self.draws.word()
        )
        z = np.empty((dimensions, n), np.uint64)
        ones, out = np.ones((n, LANES), np.uint64), lines(n)
        for first in range(0, dimensions, LANES):
            self.apply(gamma, self._random(int(shade_starts[-1]) + 1, LANES), ones, out)
            z[first : first + LANES] = out.T[: dimensions - first]
        return z
