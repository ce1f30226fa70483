"""Turns colour conditions into the palette or order of a query."""

import numpy as np

from rrx.arrays import Ids, Mask, offsets_of
from rrx.errors import RrxError
from rrx.graph import Graph
from rrx.graph.colors import Colors
from rrx.query import Palette


def colors_of(graph: Graph, problem: str) -> Colors:
    if graph.colors is None:
        raise RrxError(
            f"problem {problem} needs colours, and the graph has none; give a vertex table "
            "(dataset.vertices) or draw them (dataset.colors)"
        )
    return graph.colors


def multiset(colors: Colors, motif: Ids, wildcards: int) -> Palette:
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


def rainbow(colors: Colors, free_ends: bool) -> Palette:
    return Palette(colors.starts, colors.ids, np.ones(len(colors.names), np.int32), free_ends)


def order(colors: Colors, motif: Ids) -> Mask:
    return np.stack([colors.having(int(color)) for color in motif])
