"""Turns the keys `source`, `target` and `separators` into vertex ids."""

from collections.abc import Mapping, Set
from typing import Any

import numpy as np

from rrx.arrays import Ids, Mask
from rrx.draws import Draws
from rrx.errors import RrxError
from rrx.graph import Graph
from rrx.graph.lookup import as_list, vertices


def with_sources(keys: Mapping[str, Any]) -> dict[str, Any]:
    """The keys, with a time for each source as `start`, and the sources' names as `source`."""
    source, start = keys.get("source"), keys.get("start")
    if isinstance(source, Mapping) and start is None:
        start = source
    if not isinstance(start, Mapping):
        return dict(keys)
    if source is not None and {*map(str, as_list(source))} != {*map(str, start)}:
        raise RrxError("start names other sources than source does; leave source out")
    return {**keys, "source": [*start], "start": dict(start)}


def blocked(graph: Graph, separators: object) -> Mask:
    """For each vertex, whether it is one of the `separators`, which default to the data's own."""
    mask = np.zeros(graph.n, np.bool_)
    labels = graph.defaults.separators if separators is None else separators
    mask[vertices(graph, "separator", labels)] = True
    return mask


def ends(
    graph: Graph, keys: Mapping[str, Any], needed: Set[str], blocked: Mask, seed: int, several: bool
) -> tuple[Ids | None, Ids | None]:
    """The sources and the targets; None for anywhere. There may be `several` targets, or one.

    An end that is `needed` but not given is the data's own, or else is drawn by the seed.
    """
    own = {"source": graph.defaults.sources or None, "target": graph.defaults.target}
    found: dict[str, Ids] = {}
    for end in own:
        labels = own[end] if keys.get(end) is None and end in needed else keys.get(end)
        if labels is None:
            continue
        ids = vertices(graph, end, labels, several or end == "source")
        if end == "target" and not several and len(ids) != 1:
            raise RrxError("target must be one vertex")
        if not len(ids):
            raise RrxError(f"{end} is an empty list")
        found[end] = np.unique(ids)
    for end in sorted(needed & own.keys() - found.keys()):
        free = ~blocked
        for taken in found.values():
            free[taken] = False
        if not len(choices := np.flatnonzero(free)):
            raise RrxError(f"the graph has no vertex left to be the {end}")
        found[end] = choices[Draws(seed, end).below(len(choices), 1)].astype(np.int32)
    if len(found) == 2 and np.array_equal(found["source"], found["target"]):
        raise RrxError(f"source and target are both '{graph.labels[int(found['target'][0])]}'")
    return found.get("source"), found.get("target")
