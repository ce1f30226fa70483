"""The chains of an answer: a verified best path for each of its rows."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from rrx import verify
from rrx.answer.context import Context
from rrx.answer.frames import arcs_frame
from rrx.arrays import Mask, run_starts
from rrx.errors import RrxError
from rrx.graph import Arcs, Graph
from rrx.process import forks
from rrx.query import Query
from rrx.solution import Chains, Solution

Solve = Callable[[Query], Solution]


def chains_of(context: Context, solve: Solve, frame: pl.DataFrame, exact: bool) -> Chains:
    """The chains of the rows that have a path: the algorithm's own, or else those of `solve`.

    Where the rows are `exact` and all is settled, each has the time and the hops of its chain.
    """
    graph, query, solution = context.graph, context.query, context.solution
    forks.require_polars_threads("tracing the chains")
    rows = frame.drop_nulls("hops")
    wanted = graph.labels.is_in(rows["vertex"].implode()).to_numpy()
    pieces = [Chains.joined(())]
    if solution.chains is None and wanted.any():
        solution = solve(query)
    if solution.chains is not None:
        pieces.append(solution.chains())
    missing = wanted.copy()
    missing[pieces[-1].vertices] = False
    for vertex in np.flatnonzero(missing).tolist():
        pieces.append(_one_chain(graph, solve, replace(query, output="path", target=vertex)))
    chains = _joined(pieces, wanted)
    if (fault := verify.chains_fault(graph, query, chains)) is not None:
        raise AssertionError(f"a bug in rrx gave a wrong chain: {fault}")
    if exact and query.settle == "all" and not solution.timed_out:
        for label in _unlike_their_chains(graph, query, rows, chains):
            raise RrxError(f"the row of '{label}' is not that of its best chain, so it is wrong")
    return chains


def distinct(arcs: Arcs) -> tuple[Arcs, list[int]]:
    """Each of the arcs once, in order of time, and how often it occurs."""
    counted = pl.DataFrame(arcs._asdict()).group_by(Arcs._fields).len()
    counted = counted.sort("times", "arrivals", "tails", "heads")
    return Arcs(*(counted[name].to_numpy() for name in Arcs._fields)), counted["len"].to_list()


def first_colors(graph: Graph, vertices: Any) -> list[Any]:
    """The first colour of each vertex, or None."""
    if (colors := graph.colors) is None:
        return [None] * len(vertices)
    names, firsts = colors.names.to_list(), colors.starts[vertices]
    colored = colors.starts[np.asarray(vertices) + 1] > firsts
    return [names[colors.ids[at]] if has else None for at, has in zip(firsts, colored, strict=True)]


def network(context: Context, frame: pl.DataFrame, arcs: Arcs) -> Any:
    """A `networkx.MultiDiGraph` of the arcs, whose nodes have their rows of `frame`."""
    try:
        import networkx  # type: ignore[import-untyped,unused-ignore]
    except ImportError:
        raise RrxError("to_networkx needs NetworkX: pip install networkx") from None
    graph, query = context.graph, context.query
    arcs, counts = distinct(arcs)
    ends = query.sources if query.output != "path" and query.sources is not None else arcs.tails
    vertices = np.unique(np.concatenate((ends, arcs.tails, arcs.heads)))
    result = networkx.MultiDiGraph()
    for label, color in zip(graph.labels[vertices], first_colors(graph, vertices), strict=True):
        result.add_node(label, **({} if color is None else {"color": color}))
    for row in frame.iter_rows(named=True):
        result.add_node(row.pop("vertex"), **row)
    for arc, count in zip(arcs_frame(graph, arcs).iter_rows(named=True), counts, strict=True):
        result.add_edges_from([(arc.pop("source"), arc.pop("target"), arc | {"chains": count})])
    return result


def _one_chain(graph: Graph, solve: Solve, query: Query) -> Chains:
    """The last resort, where `auto` has kept no path to the query's target."""
    assert query.target is not None
    solution, label = solve(query), graph.labels[query.target]
    if len(solution.path.tails):
        return Chains(np.full(len(solution.path.tails), query.target, np.int32), solution.path)
    if solution.timed_out:
        raise TimeoutError(f"the time limit ended the search for the chain of '{label}'")
    raise RrxError(f"the row of '{label}' has no chain, so it is wrong")


def _joined(pieces: list[Chains], wanted: Mask) -> Chains:
    vertices, arcs = Chains.joined(pieces)
    rows = np.flatnonzero(wanted[vertices])
    rows = rows[np.argsort(vertices[rows], kind="stable")]
    return Chains(vertices[rows], arcs.take(rows))


def _unlike_their_chains(
    graph: Graph, query: Query, rows: pl.DataFrame, chains: Chains
) -> pl.Series:
    """The vertices whose rows lack the time or the hops of their chains."""
    firsts = run_starts(chains.vertices)
    hops, arcs = np.diff(firsts, append=len(chains.vertices)), chains.arcs
    times = arcs.times[firsts] if query.backward else arcs.arrivals[firsts + hops - 1]
    columns = [graph.labels[chains.vertices[firsts]], graph.clock.restore(times), pl.Series(hops)]
    traced = pl.DataFrame(dict(zip(rows.columns, columns, strict=False)))
    return rows.join(traced, on=traced.columns, how="anti")["vertex"]
