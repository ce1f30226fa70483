"""Turns the keys `motif` and `wildcards` into the palette or the order of a query."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

import numpy as np

from rrx.arrays import Ids, offsets_of
from rrx.errors import RrxError, whole_number
from rrx.graph import Graph
from rrx.graph.colors import Colors
from rrx.graph.lookup import as_list, positions
from rrx.query import Palette, Query

# What a question asks of the colours on a path.
ColorRule = Literal[
    "none",
    "optional",  # those of the motif, if one is given
    "motif",  # those of the motif, in any order
    "all",  # each colour of the graph once
    "rainbow",  # any that differ
    "inner",  # any that differ, the ends aside
    "order",  # those of the motif, in its order
    "distinct",  # the same, of a motif that repeats none
]


def motif_of(graph: Graph, problem: str, rule: ColorRule, given: object) -> Ids | None:
    """The colours that the rule asks for, as ids; None if it names none."""
    if rule == "all":
        return np.arange(len(_colors(graph, problem).names), dtype=np.int32)
    if rule in ("none", "rainbow", "inner") or (given is None and rule == "optional"):
        return None
    wanted = graph.defaults.motif if given is None else as_list(given)
    if not wanted:
        raise RrxError(f"problem {problem} needs a motif: a list of colours")
    motif = positions(_colors(graph, problem).names, "motif colour", wanted, "colour")
    if rule == "distinct" and len(set(motif)) < len(motif):
        raise RrxError(f"the motif of {problem} repeats a colour; use vc_path_motif for that")
    return motif


def colored(
    graph: Graph, query: Query, rule: ColorRule, motif: Ids | None, wildcards: object
) -> Iterator[Query]:
    """The query with its colours, then the same with one more wildcard each, as far as allowed."""
    if (most := whole_number("wildcards", wildcards)) and motif is None:
        raise RrxError("wildcards needs a motif")
    if rule in ("rainbow", "inner"):
        colors = _colors(graph, query.problem)
        once = np.ones(len(colors.names), np.int32)
        yield replace(query, palette=Palette(colors.starts, colors.ids, once, rule == "inner"))
    elif motif is None:
        yield query
    elif rule in ("order", "distinct"):
        colors = _colors(graph, query.problem)
        yield replace(query, order=np.stack([colors.having(int(color)) for color in motif]))
    else:
        for extra in range(min(most, max(graph.n - len(motif), 0)) + 1):
            palette = _multiset(_colors(graph, query.problem), motif, extra)
            hops = query.max_hops + extra
            yield replace(query, palette=palette, max_hops=hops, k=len(motif) + extra)


def _colors(graph: Graph, problem: str) -> Colors:
    if graph.colors is None:
        raise RrxError(
            f"problem {problem} needs colours, and the graph has none; give a vertex table "
            "(dataset.vertices) or draw them (dataset.colors)"
        )
    return graph.colors


def _multiset(colors: Colors, motif: Ids, wildcards: int) -> Palette:
    """A class for each colour of the motif, then one that every vertex may take."""
    n = len(colors.starts) - 1
    wanted, capacity = np.unique(motif, return_counts=True)
    class_of = np.full(len(colors.names), -1, np.int32)
    class_of[wanted] = np.arange(len(wanted))
    classes = class_of[colors.ids]
    owners, classes = colors.owners[classes >= 0], classes[classes >= 0]
    if wildcards:
        owners = np.append(owners, np.arange(n, dtype=np.int32))
        classes = np.append(classes, np.full(n, len(wanted), np.int32))
        classes = classes[np.argsort(owners, kind="stable")]
        capacity = np.append(capacity, wildcards)
    starts = offsets_of(np.bincount(owners, minlength=n))
    return Palette(starts, classes, capacity.astype(np.int32))
