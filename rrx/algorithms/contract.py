"""Checks that a plug-in's solution is well formed, in time that grows with its size alone."""

from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from rrx import verify
from rrx.arrays import Ticks, dense_ranks
from rrx.graph import Arcs, Graph
from rrx.objectives import OBJECTIVES
from rrx.query import Query
from rrx.solution import SUMMED_STATS, Reached, Solution, Undecided

_MEASURES = (*SUMMED_STATS, "cpu_s", "peak_rss_bytes")  # the stats that rrx reads


class ContractError(Exception):
    """A malformed solution. The message ends the sentence "solve returned ..."."""


def checked(graph: Graph, query: Query, solution: object) -> Solution:
    """A copy whose columns are arrays of the right types, whatever sequences they were."""
    if not isinstance(solution, Solution):
        shown = "None" if solution is None else f"a {type(solution).__name__}"
        raise ContractError(f"{shown}, not an rrx.Solution")
    if not isinstance(solution.exact, bool | np.bool_):
        raise ContractError(f"exact={solution.exact!r:.40}, which is neither True nor False")
    if not isinstance(solution.decision, bool | np.bool_ | None):
        raise ContractError(f"decision={solution.decision!r:.40}, which is neither True nor False")
    risk: object = solution.miss_probability
    if not isinstance(risk, Real) or not 0 <= float(risk) <= 1:
        raise ContractError(f"miss_probability={risk!r:.40}, which is not from 0 to 1")
    reached, path = _reached(graph, query, solution.reached), _path(graph, query, solution.path)
    if query.output != "path" and solution.decision is not None:
        raise ContractError(f"a decision, but problem {query.problem} asks for `reached`")
    if len(path.tails) and solution.decision is not None and not solution.decision:
        raise ContractError("both a path and decision=False")
    undecided = solution.undecided
    if undecided is not None:
        vertices, bounds = _columns("undecided", undecided, Undecided, 2)
        undecided = Undecided(_ids(graph, vertices), bounds)
        if query.output == "path" and not len(bounds):
            raise ContractError("`undecided` without a lower bound")
    return replace(
        solution,
        reached=reached,
        path=path,
        exact=bool(solution.exact),
        miss_probability=float(risk),
        undecided=undecided,
        counts=None,
        stats=_stats(solution.stats),
    )


def _reached(graph: Graph, query: Query, given: Any) -> Reached:
    has_waiting = isinstance(given, Reached) and given.waiting is not None
    vertices, arrivals, hops, *waiting = _columns("reached", given, Reached, 3 + has_waiting)
    if not len(vertices):
        return Reached.from_rows()
    if query.output == "path":
        raise ContractError(f"`reached`, but problem {query.problem} asks for `path`")
    if OBJECTIVES[query.objective].span is not None and not (waiting and waiting[0].min() >= 0):
        raise ContractError("rows without their `waiting`, which the objective asks for")
    ids = _ids(graph, vertices)
    ranks, _ = dense_ranks(*((ids, arrivals, hops) if query.output == "events" else (ids,)))
    least = query.max_hops if query.exactly_k else 1
    first, last = graph.derived(_span_of_arrivals)
    faults = {
        "which is a source or a separator": ~query.ends()[ids],
        "which has another row too": np.bincount(ranks)[ranks] > 1,
        f"but the query allows {least} to {query.max_hops} hops": (hops < least)
        | (hops > query.max_hops),
        "but no arc arrives then": (arrivals < first) | (arrivals > last),
    }
    for fault, rows in faults.items():
        for row in np.flatnonzero(rows):
            found = f"arrival {arrivals[row]} and {hops[row]} hops for vertex {ids[row]}"
            raise ContractError(f"{found}, {fault}")
    return Reached(ids, arrivals, hops.astype(np.int32), *waiting)


def _path(graph: Graph, query: Query, given: object) -> Arcs:
    tails, heads, times, arrivals = _columns("path", given, Arcs, 4)
    path = Arcs(_ids(graph, tails), _ids(graph, heads), times, arrivals)
    if len(tails) and query.output != "path":
        raise ContractError(f"`path`, but problem {query.problem} asks for `reached`")
    if len(tails) and (fault := verify.fault(graph, query, path)):
        arcs = np.column_stack(path)[:12].tolist()
        raise ContractError(f"the path {[tuple(arc) for arc in arcs]}, which is wrong: {fault}")
    return path


def _columns(field: str, given: Any, kind: Any, count: int) -> list[Ticks]:
    if not isinstance(given, kind):
        wanted = f"{kind.__name__}.from_rows(...)" if hasattr(kind, "from_rows") else kind.__name__
        raise ContractError(f"a {type(given).__name__} as `{field}`, which must be {wanted}")
    columns = []
    for name, values in list(zip(given._fields, given, strict=True))[:count]:
        try:
            column = np.asarray(values)
        except ValueError:
            column = np.asarray(None)
        if column.ndim != 1 or (column.size and column.dtype.kind not in "iu"):
            raise ContractError(f"`{field}.{name}` that is not a list of whole numbers")
        columns.append(column.astype(np.int64))
    if len({len(column) for column in columns}) > 1:
        raise ContractError(f"`{field}` with columns of different lengths")
    return columns


def _ids(graph: Graph, vertices: Ticks) -> Any:
    for vertex in vertices[(vertices < 0) | (vertices >= graph.n)]:
        raise ContractError(f"vertex {vertex}, but the graph's ids are 0 to {graph.n - 1}")
    return vertices.astype(np.int32)


def _span_of_arrivals(graph: Graph) -> tuple[int, int]:
    longest = 0 if graph.durations is None else int(graph.durations.max())
    return int(graph.slot_times[0]), int(graph.slot_times[-1]) + longest


def _stats(given: object) -> dict[str, Any]:
    if not isinstance(given, dict):
        raise ContractError(f"a {type(given).__name__} as `stats`, which must be a dict")
    stats = {}
    for key, entry in given.items():
        value = entry.item() if isinstance(entry, np.generic) else entry
        number = isinstance(value, int | float)
        fits = number and 0 <= value < 2**63 if key in _MEASURES else number or type(value) is str
        if not isinstance(key, str) or not fits:
            wanted = "a count or a time" if key in _MEASURES else "a number or a text, by name"
            raise ContractError(f"stats[{key!r:.40}] = {value!r:.40}, which must be {wanted}")
        stats[key] = int(value) if key == "peak_rss_bytes" else value
    return stats
