"""The chains of an answer as a picture needs them: each arc and each wait once.

The chains of a path of n vertices have n²/2 arcs together. So where they are long, a chain that is
another row's with one more arc is not traced, but *grafted* onto that row's.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import polars as pl

from rrx.answer import tracing
from rrx.answer.context import Context
from rrx.answer.pictures.canvas import ids_of
from rrx.arrays import Ids, Mask, Offsets, Ticks, run_starts
from rrx.clock import NO_LIMIT
from rrx.graph import Arcs, Graph
from rrx.query import Query
from rrx.solution import Chains, Solution

if TYPE_CHECKING:
    from rrx.answer import Answer

MOST_TRACED = 200_000  # arcs of all chains together; beyond that, chains are grafted


class Waits(NamedTuple):
    """Waits at inner vertices. One is `forced` if its vertex's own row cannot take its place."""

    vertices: Ids
    arrivals: Ticks
    departures: Ticks
    forced: Mask


class MergedChains(NamedTuple):
    """The chains in the direction of their query, so mirrored in time if that is backward.

    Attributes:
        arcs, uses: Each distinct arc, and how many chains take it.
        waits: Each distinct wait. One that is not forced begins at its vertex's own time.
        first_arcs: Those with which the traced chains begin.
        hops, times: For each vertex, when its own chain reaches it, or else another; -1 hops
            if none does.
        traced: The chains that were not grafted.
    """

    arcs: Arcs
    uses: Offsets
    waits: Waits
    first_arcs: Arcs
    hops: Offsets
    times: Ticks
    traced: Chains


def merged(answer: "Answer", context: Context, solve: Callable[[Query], Solution]) -> MergedChains:
    """The chains of the answer's rows. `solve` finds those of only some rows."""
    graph, query = context.graph, context.query
    rows = answer.frame.drop_nulls("hops")
    ids = ids_of(graph, rows["vertex"])
    hops = np.full(graph.n, -1)
    hops[ids] = rows["hops"].to_numpy()
    grafts = Arcs.from_rows()
    if hops[ids].sum() > MOST_TRACED and _may_graft(answer, query):
        every = directed(graph.arcs(), query)
        times = _row_times(graph, query, rows, ids, every.arrivals)
        grafts = _grafts(every, query, hops, times)
    if 2 * hops[grafts.heads].sum() > hops[ids].sum():  # it pays to solve again
        wanted = hops > 0
        wanted[grafts.heads] = False
        fewer = Context(graph, replace(query, wanted=wanted), Solution(), {}, context.limits)
        chains = tracing.chains_of(fewer, solve, rows.filter(wanted[ids]), True)
    else:
        chains, grafts = answer._chains, Arcs.from_rows()
    order = slice(None, None, -1 if query.backward else 1)
    owners, arcs = chains.vertices[order], directed(chains.arcs.take(order), query)
    times = _row_times(graph, query, rows, ids, np.append(arcs.arrivals, grafts.arrivals))

    uses = np.ones(graph.n, np.int64)
    deepest = np.argsort(-hops[grafts.heads])
    for tail, head in zip(*(ends[deepest].tolist() for ends in grafts[:2]), strict=True):
        uses[tail] += uses[head]
    both = Chains.joined([Chains(owners, arcs), Chains(grafts.heads, grafts)])
    table = pl.DataFrame(both.arcs._asdict() | {"uses": uses[both.vertices]})
    table = table.group_by(Arcs._fields, maintain_order=True).sum()
    distinct = Arcs(*(table[name].to_numpy() for name in Arcs._fields))

    inner = np.flatnonzero(owners[1:] == owners[:-1])
    waits = _waits(
        query,
        times,
        np.append(arcs.heads[inner], grafts.tails),
        np.append(arcs.arrivals[inner], times[grafts.tails]),
        np.append(arcs.times[inner + 1], grafts.times),
    )
    firsts = run_starts(owners)
    depths = np.arange(len(owners)) + 1 - firsts.repeat(np.diff(firsts, append=len(owners)))
    rowless, untimed = hops[arcs.heads] < 0, times[arcs.heads] == NO_LIMIT
    hops[arcs.heads[rowless]], times[arcs.heads[untimed]] = depths[rowless], arcs.arrivals[untimed]
    return MergedChains(
        distinct,
        table["uses"].to_numpy(),
        waits,
        arcs.take(firsts),
        hops,
        times,
        Chains(owners, arcs),
    )


def directed(arcs: Arcs, query: Query) -> Arcs:
    """The arcs, or for a backward query their mirror image. Twice gives the arcs again."""
    return Arcs(arcs.heads, arcs.tails, -arcs.arrivals, -arcs.times) if query.backward else arcs


def _may_graft(answer: "Answer", query: Query) -> bool:
    """Whether a graft is sure to be a path: a chain through its head would beat that one's row."""
    is_best = answer.exact and query.settle == "all" and query.objective in ("arrival", "hops")
    return is_best and not query.exactly_k


def _row_times(graph: Graph, query: Query, rows: pl.DataFrame, ids: Any, among: Ticks) -> Ticks:
    """The time of each vertex's row in ticks, or NO_LIMIT unless it is `among` these."""
    ticks, sign = np.unique(among), -1 if query.backward else 1
    known = pl.DataFrame({"time": graph.clock.restore(sign * ticks), "tick": ticks})
    own = pl.DataFrame({"time": rows["departure" if query.backward else "arrival"], "id": ids})
    found, times = own.join(known, "time"), np.full(graph.n, NO_LIMIT)
    times[found["id"].to_numpy()] = found["tick"].to_numpy()
    return times


def _carries(query: Query, times: Ticks, vertices: Ids, departures: Ticks) -> Mask:
    """Whether each vertex may leave at these `departures`, if it is reached at its own time."""
    own = times[vertices]
    least = np.maximum(query.min_wait[vertices], query.strict)
    waits = departures - own
    return (own != NO_LIMIT) & (waits >= least) & (waits <= query.max_wait[vertices])  # type: ignore[no-any-return,unused-ignore]


def _grafts(arcs: Arcs, query: Query, hops: Offsets, times: Ticks) -> Arcs:
    """For each row that has one, an arc that makes its chain from that of another row."""
    arcs = arcs.take(arcs.arrivals == times[arcs.heads])
    extends = hops[arcs.heads] == hops[arcs.tails] + 1
    arcs = arcs.take(extends & _carries(query, times, arcs.tails, arcs.times))
    return arcs.take(np.unique(arcs.heads, return_index=True)[1])


def _waits(query: Query, times: Ticks, vertices: Ids, arrivals: Ticks, departures: Ticks) -> Waits:
    forced = (arrivals != times[vertices]) & ~_carries(query, times, vertices, departures)
    waits = Waits(vertices, np.where(forced, arrivals, times[vertices]), departures, forced)
    distinct = pl.DataFrame(waits._asdict()).unique(maintain_order=True)
    return Waits(*(column.to_numpy() for column in distinct))
