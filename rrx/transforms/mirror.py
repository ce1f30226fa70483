"""A backward query as a forward one: every arc is turned round, and time runs the other way.

The waiting rule is its own mirror image. `strict` is not: it forbids to leave at once after an arc
of no duration, but not before one. So where only some arcs take time, ticks are split in three,
and an arc of no duration arrives one third late, which leaves no wait of 0 after it. A wait of w
becomes 3w - 1 or 3w, or up to 3w + 1 before the deadline, which moves by a third too.
"""

from dataclasses import dataclass, replace

import numpy as np

from rrx.arrays import Ticks
from rrx.clock import NO_LIMIT, Clock
from rrx.errors import RrxError, UnsupportedError
from rrx.graph import Arcs, Graph
from rrx.query import Query
from rrx.solution import Chains, Solution

_THIRDS = 3


@dataclass(frozen=True, eq=False)
class Mirror:
    """A forward `query` on the mirrored `graph`, in which the time t is `scale * (base - t)`."""

    graph: Graph
    query: Query
    base: int = 0
    scale: int = 1

    def times(self, ticks: Ticks) -> Ticks:
        """The original's times for mirrored ones."""
        return self.base + -ticks // self.scale

    def solution(self, solution: Solution) -> Solution:
        """The original's solution: `arrivals` are departures, and their bounds are from above."""
        reached, undecided = solution.reached, solution.undecided
        if undecided is not None and self.query.objective == "arrival":
            undecided = undecided._replace(lower_bounds=self.times(undecided.lower_bounds))
        elif undecided is not None and self.query.objective == "duration":
            undecided = undecided._replace(lower_bounds=undecided.lower_bounds // self.scale)
        if reached.waiting is not None:
            reached = reached._replace(waiting=reached.waiting // self.scale)
        reached = reached._replace(arrivals=self.times(reached.arrivals))
        forward = solution.chains
        chains = None if forward is None else lambda: self.chains(forward())
        path = self.path(solution.path)
        return replace(solution, reached=reached, path=path, undecided=undecided, chains=chains)

    def path(self, path: Arcs) -> Arcs:
        """The original's path, which ends where the mirrored one begins."""
        tails, heads, times, arrivals = path.take(slice(None, None, -1))
        return Arcs(heads, tails, self.times(arrivals), self.times(times))

    def chains(self, chains: Chains) -> Chains:
        """The original's paths, each from its vertex to the target."""
        return Chains(chains.vertices[::-1], self.path(chains.arcs))


def mirrored(graph: Graph, query: Query) -> Mirror:
    """The forward question whose rows are those of the backward `query`.

    Its `sources` stay, and the mirrored graph is built once for all queries.
    """
    base, scale, late = 0, 1, 0
    forward = replace(query, backward=False)
    if query.problem == "reached_by":
        forward = replace(forward, problem="reach")
    if query.strict and graph.durations is not None and not graph.durations.all():
        if query.objective == "waiting":  # the thirds would add up in it
            raise UnsupportedError(
                f"{query.problem} cannot take objective={query.objective} with strict=true where "
                "only some arcs take time"
            )
        base, scale, late = int(graph.slot_times[0]), _THIRDS, 1
        image = graph.derived(_mirror_in_thirds)
        least, most = scaled(query.min_wait, scale, -1), scaled(query.max_wait, scale, 1)
        forward = replace(forward, strict=False, min_wait=least, max_wait=most)
    else:
        image = graph.derived(_mirror)
    start = None if query.deadline == NO_LIMIT else scale * (base - query.deadline) - late
    if start is not None and abs(start) >= NO_LIMIT:
        raise RrxError("end is too far from the data's times to fit in 64 bits")
    deadline = NO_LIMIT if query.start is None else scale * (base - query.start)
    forward = replace(forward, start=start, deadline=min(max(deadline, -NO_LIMIT), NO_LIMIT))
    return Mirror(image, forward, base, scale)


def scaled(waits: Ticks, factor: int, plus: int = 0) -> Ticks:
    """The limits `factor * waits + plus`, held between 0 and NO_LIMIT."""
    most = (NO_LIMIT - max(plus, 0)) // factor
    return np.where(waits > most, NO_LIMIT, np.maximum(factor * np.minimum(waits, most) + plus, 0))


def _mirror(graph: Graph) -> Graph:
    arrivals = graph.times if graph.durations is None else graph.times + graph.durations
    return _turned(graph, -arrivals, graph.durations)


def _mirror_in_thirds(graph: Graph) -> Graph:
    assert graph.durations is not None
    times = graph.times - graph.slot_times[0]
    if int(times[-1]) + int(graph.durations.max()) >= NO_LIMIT // (2 * _THIRDS):
        raise RrxError("the data's times span too much of 64 bits to trace strict paths backward")
    durations = np.maximum(_THIRDS * graph.durations, 1)
    return replace(
        _turned(graph, -(_THIRDS * times + durations), durations), clock=Clock(split=_THIRDS)
    )


def _turned(graph: Graph, times: Ticks, durations: Ticks | None) -> Graph:
    # Listed from the last edge, they are in order of time already unless they take time.
    columns = (graph.heads[::-1], graph.tails[::-1], times[::-1])
    travel = None if durations is None else durations[::-1]
    return Graph.from_ids(
        graph.labels, *columns, travel, directed=graph.directed, colors=graph.colors
    )
