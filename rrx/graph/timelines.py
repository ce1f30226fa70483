"""Null models and lasting contacts. Both work on timelines: the edges of one pair, by time.

A pair is ordered only in a directed graph. Gauvin et al., "Randomized reference models for temporal
networks", call the models timestamp shuffling, timeline shuffling and inter-event shuffling.
"""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from rrx.arrays import Mask, Offsets, run_starts
from rrx.draws import Draws
from rrx.errors import one_of, whole_number

if TYPE_CHECKING:
    from rrx.graph import Graph


def shuffled(graph: "Graph", model: str, seed: int) -> "Graph":
    """A draw from one of the `NULL_MODELS`. An edge keeps its travel time and its attributes."""
    shuffle = NULL_MODELS[one_of("shuffle", model, NULL_MODELS)]
    fields = shuffle(graph, Draws(whole_number("seed", seed), f"shuffle {model}"))
    if graph.timetable is not None:  # its trips no longer explain the arcs
        fields["timetable"] = replace(graph.timetable, in_seconds=False)
    return graph.take(notes=(*graph.notes, f"{model} shuffled, as a null model"), **fields)


def in_lasting_contact(graph: "Graph", record: int, least: int) -> Mask:
    """Which edges are part of an unbroken contact of `least` ticks, if each covers `record`."""
    order, firsts = _timelines(graph)
    times = graph.times[order]
    begins = np.diff(times, prepend=times[:1]) > record
    begins[firsts] = True
    starts = np.flatnonzero(begins)
    sizes = np.diff(starts, append=len(times))
    kept = np.empty(len(times), np.bool_)
    kept[order] = np.repeat(times[starts + sizes - 1] - times[starts] >= least - record, sizes)
    return kept


def _timelines(graph: "Graph") -> tuple[Offsets, Offsets]:
    """The edges by pair and then by time, and where each pair begins among them."""
    tails, heads = graph.tails, graph.heads
    if not graph.directed:
        tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
    pairs = tails.astype(np.int64) * graph.n + heads
    order = np.argsort(pairs, kind="stable")
    return order, run_starts(pairs[order])


def _times(graph: "Graph", draws: Draws) -> dict[str, Any]:
    return {"times": graph.times[draws.permutation(len(graph.tails))]}


def _links(graph: "Graph", draws: Draws) -> dict[str, Any]:
    order, firsts = _timelines(graph)
    examples = order[firsts]  # an edge of each pair
    links = np.flatnonzero(graph.tails[examples] != graph.heads[examples])  # a loop links nothing
    examples[links] = examples[links[draws.permutation(len(links))]]
    ends = np.empty_like(order)
    ends[order] = np.repeat(examples, np.diff(firsts, append=len(order)))
    return {"tails": graph.tails[ends], "heads": graph.heads[ends]}


def _gaps(graph: "Graph", draws: Draws) -> dict[str, Any]:
    order, firsts = _timelines(graph)
    times, sizes = graph.times[order], np.diff(firsts, append=len(order))
    places = draws.permutation(len(order))
    places[firsts] = -1  # the step from the pair before stays first, and with it the first time
    mixed = np.lexsort((places, np.repeat(firsts, sizes)))
    times[order] = np.cumsum(np.diff(times, prepend=0)[mixed])
    return {"times": times}


NULL_MODELS = {"times": _times, "links": _links, "gaps": _gaps}
