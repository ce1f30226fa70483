"""Times `reach_sizes` against a loop over the sources, side by side, and compares their counts."""

import time
import warnings
from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import numpy as np

from rrx import algorithms, questions
from rrx.clock import NO_LIMIT
from rrx.errors import QueryWarning, RrxError, one_of, whole_number
from rrx.graph import Graph
from rrx.resources import Resources
from rrx.solver import solve

KEYS = ("rival", "every", "k", "delta", "min_wait", "start", "end", "direction", "walks")

Count = Callable[[int], int]  # of one source


def race(
    graph: Graph, resources: Resources, rival: str = "rrx", every: int = 1, **keys: Any
) -> dict[str, Any]:
    """The seconds of both, as a row's stats. Neither pays for building its index.

    Args:
        graph: The graph.
        resources: Their threads serve both.
        rival: `rrx` loops over `rrx.solve`, and `reticula` over its `out_cluster`.
        every: The loop takes one source in so many; `loop_s` is the time of those alone.
        **keys: Those of `reach_sizes`.

    Returns:
        `together_s`, `loop_s`, `looped` (sources) and `differing` (counts); or else `skipped`.
    """
    sources = range(0, graph.n, whole_number("every", every, 1))
    if one_of("rival", rival, ("rrx", "reticula")) == "reticula" and not find_spec("reticula"):
        return {"skipped": "reticula is not installed"}
    algorithms.prepare("auto", graph, resources)
    with warnings.catch_warnings(action="ignore", category=QueryWarning):
        began = time.perf_counter()
        answer = solve(graph, "reach_sizes", threads=resources.threads, **keys)
        together = time.perf_counter() - began
        count = _by_rrx(graph, resources, **keys) if rival == "rrx" else _by_reticula(graph, keys)
        began, counts = time.perf_counter(), []
        for source in sources:
            resources.watch.check()
            counts.append(count(source))
        loop = time.perf_counter() - began
    differing = int(np.count_nonzero(answer.frame["reached"].to_numpy()[::every] != counts))
    return {"together_s": together, "loop_s": loop, "looped": len(counts), "differing": differing}


def _by_rrx(
    graph: Graph, resources: Resources, direction: str = "forward", walks: bool = False, **keys: Any
) -> Count:
    """The count by `rrx.solve`. It proves only who is reached, which is quickest."""
    if walks and direction == "backward":
        raise RrxError("no problem gives the backward walks of one vertex")
    problem, end = ("reached_by", "target") if direction == "backward" else ("reach", "source")
    problem, keys = ("walk", keys) if walks else (problem, keys | {"settle": "reached"})
    keys = {"k": None, "threads": resources.threads} | keys
    labels = graph.labels.to_list()
    return lambda source: len(solve(graph, problem, **{end: labels[source]}, **keys).frame)


def _by_reticula(graph: Graph, keys: dict[str, Any]) -> Count:
    query = next(questions.queries(graph, "reach_sizes", keys, 0))
    plain = query.k is None and query.deadline == NO_LIMIT and not query.backward
    plain &= graph.durations is None and not query.blocked.any() and not np.ptp(query.max_wait)
    if not (plain and query.walks and query.start is not None and (query.min_wait == 1).all()):
        raise RrxError(
            "rival=reticula needs walks=true, a start and a min_wait of one tick, and takes no "
            "k, end, direction, separators, travel times or waits that differ"
        )
    reticula = import_module("reticula")
    kind, types = "directed" if graph.directed else "undirected", (reticula.int64, reticula.int64)
    edge = getattr(reticula, f"{kind}_temporal_edge")[types]
    edges = map(edge, graph.tails.tolist(), graph.heads.tolist(), graph.times.tolist())
    network = getattr(reticula, f"{kind}_temporal_network")[types](list(edges))
    delta = min(int(query.max_wait[0]), max(int(graph.slot_times[-1]) - query.start, 0))
    rule = reticula.temporal_adjacency.limited_waiting_time[edge](delta)
    return lambda source: reticula.out_cluster(network, rule, source, query.start).volume() - 1
