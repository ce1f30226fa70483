"""Draws a source and a target that a path joins, so that there is one to extract."""

from dataclasses import replace

import numpy as np

from rrx.arrays import offsets_of
from rrx.draws import Draws
from rrx.errors import RrxError
from rrx.graph import Graph
from rrx.graph.lookup import positions

MAX_VERTICES = 256  # of the path; the search recurses as deep
_STEPS_A_SOURCE, _STEPS = 2**12, 2**19


def linked(graph: Graph, k: int, seed: int) -> Graph:
    """`graph`, with the ends of a random path of `k` vertices as its default source and target.

    The search is bounded, and falls back on the longest path that it has seen.
    """
    search = _Search(graph, k, Draws(seed, "linked ends"))
    for source in search.draws.permutation(graph.n).tolist():
        if search.steps < _STEPS and len(search.longest) < k and not search.blocked[source]:
            search.extend([source], None, search.steps + _STEPS_A_SOURCE)
    if len(search.longest) < 2:
        raise RrxError("dataset.linked_ends found no path in the graph")
    source, target = (graph.labels[search.longest[end]] for end in (0, -1))
    note = f"source and target drawn as the ends of a path of {len(search.longest)} vertices"
    defaults = replace(graph.defaults, sources=(source,), target=target)
    return replace(graph, defaults=defaults, notes=(*graph.notes, note))


class _Search:
    """A depth-first search that tries each vertex's arcs from a random one on."""

    def __init__(self, graph: Graph, k: int, draws: Draws) -> None:
        arcs = graph.arcs()
        self._arcs = arcs.take(np.argsort(arcs.tails, kind="stable"))
        self._starts = offsets_of(np.bincount(arcs.tails, minlength=graph.n))
        self._graph, self._k, self.draws = graph, k, draws
        self.blocked = np.zeros(graph.n, np.bool_)
        self.blocked[positions(graph.labels, "separator", graph.defaults.separators)] = True
        self.longest: list[int] = []
        self.steps = 0

    def extend(self, path: list[int], arrival: int | None, last_step: int) -> None:
        self.longest = max(self.longest, path, key=len)
        low, high = self._window(path[-1], arrival)
        shift = self.draws.word()
        for turn in range(high - low):
            if len(self.longest) == self._k or self.steps >= last_step:
                return
            self.steps += 1
            arc = low + (shift + turn) % (high - low)
            if (head := int(self._arcs.heads[arc])) not in path and not self.blocked[head]:
                self.extend([*path, head], int(self._arcs.arrivals[arc]), last_step)

    def _window(self, vertex: int, arrival: int | None) -> tuple[int, int]:
        """The arcs that the vertex's own waits let follow an arrival."""
        graph, first, stop = self._graph, int(self._starts[vertex]), int(self._starts[vertex + 1])
        if arrival is None:
            return first, stop
        waits = self._arcs.times[first:stop] - arrival
        least = 0 if graph.min_wait is None else graph.min_wait[vertex]
        if graph.max_wait is not None:
            stop = first + int(waits.searchsorted(graph.max_wait[vertex], "right"))
        return first + int(waits.searchsorted(least)), stop
