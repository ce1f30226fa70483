"""Estimates the steps of an exhaustive search that is too long to run.

Knuth, "Estimating the efficiency of backtrack programs": follow random branches, and multiply
the numbers of choices. Here a sample of branches is drawn anew from the children of the last at
each depth, which keeps the estimate unbiased and spends the sample where the tree is wide.
"""

from typing import Any

import numpy as np

from rrx import questions
from rrx.algorithms.published.search import out_arcs
from rrx.arrays import ranges
from rrx.draws import Draws
from rrx.errors import RrxError, one_of
from rrx.graph import Graph
from rrx.resources import Resources

KEYS = ("of", "k", "delta")
_SAMPLE = 2**18


def search_size(
    graph: Graph, resources: Resources, of: str = "reach", **keys: Any
) -> dict[str, float]:
    """`estimated_steps` of `dfs` with `prune=false`, for the problem `of` with these keys."""
    query = next(
        questions.queries(graph, one_of("of", of, ("reach", "colorful_path")), keys, resources.seed)
    )
    if graph.durations is not None or query.blocked.any() or keys.get("k") is None:
        raise RrxError("search_size needs a k, and a graph with no travel times and no separators")
    resources.require_memory(
        64 * graph.m + 8 * _SAMPLE * min(query.max_hops, graph.n), "the sample"
    )
    index, slots = out_arcs(graph), graph.slot_times
    tails = np.arange(graph.n).repeat(np.diff(index.starts))
    places = tails * (len(slots) + 1) + slots.searchsorted(index.times)
    starts, draws = np.flatnonzero(query.starts()), Draws(resources.seed, "search size")
    arcs = ranges(index.starts[starts], np.diff(index.starts)[starts])
    paths, valid = tails[arcs, None], np.ones(len(arcs), np.bool_)
    steps, weight = float(len(arcs)), 1.0  # a member of the sample stands for `weight` paths
    for _ in range(query.max_hops - 1):
        resources.watch.check()
        valid &= (paths != index.heads[arcs, None]).all(axis=1)
        arcs = arcs[valid]
        heads, times = index.heads[arcs].astype(np.int64), index.times[arcs]
        paths = np.column_stack((paths[valid], heads))
        waits = np.minimum(query.max_wait[heads], slots[-1:] - times)
        first = heads * (len(slots) + 1)
        low = places.searchsorted(first + slots.searchsorted(times + query.min_wait[heads]))
        high = places.searchsorted(first + slots.searchsorted(times + waits, "right"))
        ends = np.cumsum(np.maximum(high - low, 0))
        children = int(ends[-1]) if len(ends) else 0
        steps += weight * (children + len(arcs))  # one for each arc tried, and one to step back
        if not children:
            break
        picks = np.arange(children) if children <= _SAMPLE else draws.below(children, _SAMPLE)
        parents = ends.searchsorted(picks, "right")
        arcs, paths = high[parents] - (ends[parents] - picks), paths[parents]
        valid = index.times[arcs] >= times[parents] + query.strict
        weight *= children / len(picks)
    return {"estimated_steps": steps}
