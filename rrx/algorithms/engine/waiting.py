"""The least total waiting, as a question about a larger graph.

Time minus the waiting so far stays the same while a path waits. A vertex gets a copy for each
value of it that some walk brings there, so an event of a copy has one total waiting. Only walks
that wait at most a bound are expanded, and the bound doubles until every answer is found.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
import polars as pl

from rrx.algorithms.engine import chains
from rrx.algorithms.engine.index import origin_of
from rrx.algorithms.engine.plan import Copies
from rrx.arrays import Mask, Offsets, dense_ranks, ranges
from rrx.graph import Arcs, Graph
from rrx.process import forks
from rrx.query import Query
from rrx.resources import Resources
from rrx.solution import Reached, Solution, Undecided, after

_BYTES_PER_ARC = 160


def least(
    graph: Graph,
    query: Query,
    resources: Resources,
    reachable: Solution,
    within: Callable[[Graph, Copies, Mask], Solution],
) -> Solution:
    """`reachable` says which answers exist; `within` solves the query on an expansion."""
    is_path = query.output == "path"
    missing = query.ends() & bool(len(reachable.path.tails))
    missing[reachable.reached.vertices] = True
    runs, rows, floor, bound = [reachable], [], 0, 0
    if reachable.undecided is not None:
        missing[reachable.undecided.vertices] = True
    undecided = None
    try:
        while missing.any():
            resources.watch.check()
            runs.append(within(*_Expansion(graph, query, resources, bound).graph(), missing))
            if runs[-1].undecided is not None:
                raise TimeoutError
            if len(runs[-1].path.tails):
                return after(runs[:-1], runs[-1])
            if not is_path:
                rows.append(runs[-1].reached)
                missing[runs[-1].reached.vertices] = False
            floor, bound = bound + 1, 4 * bound + 3
    except TimeoutError:
        vertices = np.flatnonzero(missing).astype(np.int32)[: 1 if is_path else None]
        undecided = Undecided(vertices, np.full(len(vertices), floor))
    left = 0 if undecided is None else len(undecided.vertices)
    answers = (1 if is_path else int(query.ends().sum())) - left
    sieved = min(answers, sum(int(run.stats.get("sieved", 0)) for run in runs))
    solution = Solution(undecided=undecided, stats={"proved": answers - sieved, "sieved": sieved})
    if rows:
        solution.reached = Reached(*map(np.concatenate, zip(*rows, strict=True)))
        solution.chains = partial(chains.joined, [run.chains for run in runs[1 : len(rows) + 1]])
    return after(runs, solution)


class _Expansion:
    """A breadth-first search over pairs of an arc and the `idle_since` of its tail."""

    def __init__(self, graph: Graph, query: Query, resources: Resources, bound: int) -> None:
        self._query, self._resources, self._origin = query, resources, origin_of(graph)
        self._arcs, self._places = graph.derived(_arcs_by_tail)
        self._times = graph.slot_times - self._origin
        self._span = int(self._arcs.arrivals.max(initial=0))
        self._bound = min(bound, self._span)

    def graph(self) -> tuple[Graph, Copies]:
        forks.require_polars_threads("objective=waiting")
        arcs, query = self._arcs, self._query
        first = np.flatnonzero(query.starts()[arcs.tails] & ~query.blocked[arcs.heads])
        pairs = fresh = pl.DataFrame({"arc": first, "idle": arcs.times[first]})
        for _ in range(query.max_hops - 1):
            fresh = self._next(fresh, len(pairs)).join(pairs, on=["arc", "idle"], how="anti")
            if fresh.is_empty():
                break
            pairs = pl.concat((pairs, fresh))
            self._resources.watch.check()
        used, idle = pairs.sort("arc", "idle").to_numpy().T
        trips = arcs.arrivals[used] - arcs.times[used]
        vertices, idle = (
            np.append(arcs.tails[used], arcs.heads[used]),
            np.append(idle, idle + trips),
        )
        ids, copies = dense_ranks(vertices, idle)
        tails, heads = ids.reshape(2, -1)
        labels = pl.Series(np.arange(len(copies)))
        expanded = Graph.from_ids(labels, tails, heads, arcs.times[used] + self._origin, trips)
        return expanded, Copies(vertices[copies], idle[copies] + self._origin)

    def _next(self, pairs: pl.DataFrame, held: int) -> pl.DataFrame:
        arcs, query = self._arcs, self._query
        used = pairs["arc"].to_numpy()
        stops, times, arrivals = arcs.heads[used], arcs.times[used], arcs.arrivals[used]
        idle = pairs["idle"].to_numpy() + arrivals - times
        left = self._span - arrivals  # sums stay in range if no wait exceeds it by more than 1
        opens = np.maximum(
            arrivals + np.minimum(query.min_wait[stops], left + 1), times + query.strict
        )
        wait = np.minimum(np.minimum(query.max_wait[stops], left), self._bound - (arrivals - idle))
        base = stops.astype(np.int64) * (len(self._times) + 1)
        begin = self._places.searchsorted(base + self._times.searchsorted(opens))
        end = self._places.searchsorted(base + self._times.searchsorted(arrivals + wait, "right"))
        # Windows overlap; clip each to what the ones before it left.
        windows = pl.DataFrame({"idle": idle, "begin": begin, "end": end})
        windows = windows.filter(pl.col("begin") < pl.col("end")).sort("idle", "begin")
        covered = pl.col("end").cum_max().shift(fill_value=0).over("idle")
        idle, begin, end = (
            windows.with_columns(begin=pl.max_horizontal("begin", covered)).to_numpy().T
        )
        counts = np.maximum(end - begin, 0)
        self._resources.require_memory(
            _BYTES_PER_ARC * (held + int(counts.sum())), "the objective waiting"
        )
        following = ranges(begin, counts)
        pairs = pl.DataFrame({"arc": following, "idle": np.repeat(idle, counts)})
        return pairs.filter(~query.blocked[arcs.heads[following]])


def _arcs_by_tail(graph: Graph) -> tuple[Arcs, Offsets]:
    """The arcs, with times from the origin, and their sort keys of (tail, slot)."""
    arcs = graph.arcs()
    proper = np.flatnonzero(arcs.tails != arcs.heads)
    order = proper[np.argsort(arcs.tails[proper], kind="stable")]
    tails, heads, times, arrivals = arcs.take(order)
    places = tails.astype(np.int64) * (len(graph.slot_times) + 1) + graph.slot_times.searchsorted(
        times
    )
    origin = origin_of(graph)
    return Arcs(tails, heads, times - origin, arrivals - origin), places
