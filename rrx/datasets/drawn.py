"""Waits, separators, colours and motifs by seeded draw, as the papers' experiments choose them."""

import numpy as np
import polars as pl

from rrx.arrays import Ticks
from rrx.draws import Draws
from rrx.errors import RrxError
from rrx.graph import Defaults, Graph, Label
from rrx.graph.colors import Colors
from rrx.graph.lookup import positions


def waits(graph: Graph, wait: object, random: bool, seed: int) -> Ticks:
    longest = graph.clock.span("dataset.wait", wait)
    if not random:
        return np.full(graph.n, longest, np.int64)
    if longest < 1:
        raise RrxError(f"dataset.random_wait draws from 1 to dataset.wait, which is {wait}")
    return Draws(seed, "waits").below(longest, graph.n) + 1


def separators(
    graph: Graph, defaults: Defaults, fraction: float, rule: str, seed: int
) -> tuple[Label, ...]:
    """The nearest whole number of vertices, never the data's own source or target.

    They are the head of one order, so a larger fraction holds every smaller one.
    """
    if rule == "random":
        order = Draws(seed, "separators").permutation(graph.n)
    else:
        order = np.argsort(-_temporal_degrees(graph), kind="stable")
    ends = [end for end in (*defaults.sources, defaults.target) if end is not None]
    order = order[~np.isin(order, positions(graph.labels, "source", ends))]
    return tuple(graph.labels.gather(np.sort(order[: int(fraction * graph.n + 0.5)])))


def colors(n: int, count: int, seed: int) -> Colors:
    """One of 1..count for each vertex. Every colour occurs, unless there are too few vertices."""
    draws = Draws(seed, "colors")
    ids = draws.below(count, n)
    if count > n:
        return Colors.from_pairs(n, np.arange(n), pl.Series("color", ids + 1))
    if not np.bincount(ids, minlength=count).all():
        # A missing colour would change the k of colorful_path from seed to seed.
        ids[draws.permutation(n)[:count]] = np.arange(count)
    names = pl.Series("color", np.arange(1, count + 1))
    return Colors(names, np.arange(n + 1, dtype=np.int64), ids.astype(np.int32))


def motif(colors: Colors | None, size: int, seed: int) -> tuple[Label, ...]:
    """Colours drawn uniformly with repeats, but none more often than vertices have it."""
    if colors is None:
        raise RrxError("dataset.motif_size needs colours; set dataset.colors or dataset.vertices")
    left = np.bincount(colors.ids, minlength=len(colors.names))
    colored = np.count_nonzero(np.diff(colors.starts))
    if colored < size:
        raise RrxError(f"dataset.motif_size={size} is more than the {colored} coloured vertices")
    draws = Draws(seed, "motif")
    chosen = []
    for _ in range(size):
        available = np.flatnonzero(left)
        chosen.append(available[draws.word() % len(available)])
        left[chosen[-1]] -= 1
    return tuple(colors.names.gather(chosen))


def _temporal_degrees(graph: Graph) -> Ticks:
    degrees = np.zeros(graph.n, np.int64)
    step = max(2**22, graph.n)  # bincount widens its input, so feed it in pieces
    for ends in (graph.tails, graph.heads):
        for start in range(0, len(ends), step):
            degrees += np.bincount(ends[start : start + step], minlength=graph.n)
    return degrees
