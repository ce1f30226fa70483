"""Lists of pairs of a source and a vertex, which hold what is known of who reaches whom."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from rrx.arrays import Ids, Mask, Offsets, run_starts
from rrx.query import Query
from rrx.resources import Resources

ANYONE = -1  # in place of a vertex: nothing is known of that source yet
_BYTES_PER_PAIR, _FEW_PAIRS = 80, 2**14


def check_fits(pairs: int, resources: Resources) -> None:
    """Refuses a list of pairs that, with its working copies, would break the memory budget."""
    if pairs > _FEW_PAIRS:
        resources.require_memory(_BYTES_PER_PAIR * pairs, "the list of who may reach whom")


class Pairs(NamedTuple):
    """Sources, each with a vertex that it reaches or may reach.

    A *load* of 0 marks an open pair. Any other is at least the number of vertices that the source
    loses with that vertex: it counts the known paths that touch the vertex.
    """

    sources: Ids
    vertices: Ids
    loads: Ids

    @classmethod
    def of(cls, sources: ArrayLike = (), vertices: ArrayLike = ANYONE, load: int = 0) -> Self:
        columns = np.broadcast_arrays(sources, vertices, load)
        return cls(*(column.astype(np.int32) for column in columns))

    @classmethod
    def joined(cls, parts: Sequence["Pairs"]) -> Self:
        return cls(*map(np.concatenate, zip(cls.of(), *parts, strict=True)))

    def take(self, rows: Mask | Offsets | slice) -> "Pairs":
        return Pairs(*(column[rows] for column in self))

    def by_source(self) -> Iterator[tuple[int, Ids]]:
        """Yields each source with its vertices."""
        sources, vertices, _ = self.take(np.argsort(self.sources, kind="stable"))
        starts = run_starts(sources)
        for start, end in zip(starts, [*starts[1:], len(sources)], strict=False):
            yield int(sources[start]), vertices[start:end]


class ReachCounts(NamedTuple):
    """How many vertices each source is proved to reach, and which pairs are still open."""

    reached: Offsets  # for each vertex as a source: how many it is proved to reach
    pairs: Pairs  # the open ones, and the proved ones if they were asked for

    @property
    def is_open(self) -> bool:
        return not self.pairs.loads.all()

    def at_most(self, query: Query) -> Offsets:
        """Returns for each vertex as a source a bound on how many it reaches."""
        sources, vertices, _ = self.pairs.take(self.pairs.loads == 0)
        most = self.reached + np.bincount(sources, minlength=query.n)
        most[sources[vertices == ANYONE]] = np.count_nonzero(~query.blocked) - 1
        return most
