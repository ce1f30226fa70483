"""Adds paths that match a motif, so that an instance is known to have solutions.

As in Thejaswi, Gionis and Lauri, "Finding path motifs in large temporal graphs using algebraic
fingerprints", section 10: a match of k colours is k - 1 new edges at random, increasing times.
No vertex changes its colour.
"""

from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from rrx.arrays import Ids, Offsets
from rrx.clock import NO_LIMIT
from rrx.draws import Draws
from rrx.errors import RrxError
from rrx.graph import Graph
from rrx.graph.lookup import positions

MAX_MOTIF = 256
_ATTEMPTS = 1000


def planted(graph: Graph, count: int, seed: int) -> Graph:
    """Each match has the motif's colours in order, avoids separators and keeps the waits."""
    pools = _pools(graph)
    if len(graph.slot_times) < len(pools) - 1:
        raise RrxError(
            f"dataset.plant needs {len(pools) - 1} distinct times for a path of {len(pools)} "
            f"vertices, and the graph has {len(graph.slot_times)}"
        )
    draws = Draws(seed, "plant")
    matches = [_match(graph, pools, draws) for _ in range(count)]
    paths = np.array([path for path, _ in matches], np.int32)
    slots = np.concatenate([times for _, times in matches])
    order = np.argsort(slots, kind="stable")
    slots = slots[order]
    # A random place within the slot, so that a search in file order meets a match no sooner.
    sizes = graph.slot_starts[slots + 1] - graph.slot_starts[slots]
    places = np.sort(graph.slot_starts[slots] + draws.below(2**62, len(slots)) % (sizes + 1))
    no_travel = np.zeros(len(slots), np.int64)
    return replace(
        graph,
        tails=_inserted(graph.tails, places, paths[:, :-1].ravel()[order]),
        heads=_inserted(graph.heads, places, paths[:, 1:].ravel()[order]),
        durations=(
            None if graph.durations is None else _inserted(graph.durations, places, no_travel)
        ),
        attributes=_with_empty_rows(graph.attributes, places),
        slot_starts=graph.slot_starts + np.searchsorted(slots, np.arange(len(graph.slot_starts))),
        notes=(*graph.notes, f"{count} matches of {len(pools)} vertices planted"),
    )


def _pools(graph: Graph) -> list[Ids]:
    """For each place on the path, the vertices that may take it."""
    colors = graph.colors
    if colors is None:
        raise RrxError("dataset.plant needs colours; set dataset.colors or dataset.vertices")
    motif = positions(colors.names, "motif colour", graph.defaults.motif, "colour")
    wanted = motif.tolist() or range(len(colors.names))
    if not 2 <= len(wanted) <= MAX_MOTIF:
        raise RrxError(
            f"dataset.plant needs a motif of 2 to {MAX_MOTIF} colours, not {len(wanted):,}; "
            "set dataset.motif_size"
        )
    free = np.ones(graph.n, np.bool_)
    free[positions(graph.labels, "separator", graph.defaults.separators)] = False
    owners = colors.owners
    usable = free[owners]
    pools = {color: owners[usable & (colors.ids == color)] for color in set(wanted)}
    return [pools[color] for color in wanted]


def _match(graph: Graph, pools: list[Ids], draws: Draws) -> tuple[list[int], list[int]]:
    for _ in range(_ATTEMPTS):
        path = _vertices(pools, draws)
        if slots := _slots(graph, path, draws):
            return path, slots
    raise RrxError("dataset.plant found no times for a match that keep the graph's waiting limits")


def _vertices(pools: list[Ids], draws: Draws) -> list[int]:
    """Different vertices, one from each pool: a matching, as a vertex may be in several."""
    candidates = [pool[_sample(len(pool), len(pools), draws)].tolist() for pool in pools]
    place_of: dict[int, int] = {}

    def assign(place: int, seen: set[int]) -> bool:
        for vertex in candidates[place]:
            if vertex not in seen:
                seen.add(vertex)
                if vertex not in place_of or assign(place_of[vertex], seen):
                    place_of[vertex] = place
                    return True
        return False

    if not all(assign(place, set()) for place in range(len(pools))):
        raise RrxError("dataset.plant: too few vertices have the motif's colours for one match")
    return sorted(place_of, key=place_of.__getitem__)


def _slots(graph: Graph, path: list[int], draws: Draws) -> list[int] | None:
    times = graph.slot_times
    slots = sorted(_sample(len(times), len(path) - 1, draws))
    if graph.min_wait is None and graph.max_wait is None:
        return slots
    for hop, vertex in enumerate(path[1:-1], 1):
        least = 1 if graph.min_wait is None else max(1, int(graph.min_wait[vertex]))
        most = NO_LIMIT if graph.max_wait is None else int(graph.max_wait[vertex])
        arrival = int(times[slots[hop - 1]])
        low = int(np.searchsorted(times, min(arrival + least, NO_LIMIT), "left"))
        high = int(np.searchsorted(times, min(arrival + most, NO_LIMIT), "right"))
        high = min(high, len(times) - (len(slots) - 1 - hop))  # leave a slot for each later hop
        if low >= high:
            return None
        if not low <= slots[hop] < high:
            slots[hop] = low + draws.word() % (high - low)
    return slots


def _sample(size: int, count: int, draws: Draws) -> list[int]:
    """Up to `count` different numbers below `size`, in random order."""
    if size <= 2 * count:
        return draws.permutation(size)[:count].tolist()  # type: ignore[no-any-return]
    chosen: dict[int, None] = {}
    while len(chosen) < count:
        chosen |= dict.fromkeys(draws.below(size, count - len(chosen)).tolist())
    return list(chosen)


def _with_empty_rows(frame: pl.DataFrame | None, places: Offsets) -> pl.DataFrame | None:
    if frame is None:
        return None
    rows = _inserted(np.arange(len(frame)), places, np.full(len(places), len(frame)))
    return pl.concat([frame, frame.clear(1)])[rows]


def _inserted(column: NDArray[Any], places: Offsets, values: NDArray[Any]) -> NDArray[Any]:
    """`np.insert` without its mask of the column's length."""
    result = np.empty(len(column) + len(places), column.dtype)
    result[places + np.arange(len(places))] = values
    bounds = [0, *places.tolist(), len(column)]
    for shift, (start, stop) in enumerate(pairwise(bounds)):
        result[start + shift : stop + shift] = column[start:stop]
    return result
