"""Signs that a query, though it has an answer, is not the question that was meant."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from rrx.answer.context import Context
from rrx.answer.timetable_warnings import timetable_warnings
from rrx.arrays import Ids, Mask, Offsets, Ticks
from rrx.clock import NO_LIMIT
from rrx.graph import Graph
from rrx.query import Query
from rrx.transforms import windows
from rrx.transforms.mirror import mirrored

_SHOWN_LABELS = 5
_LIKE_SECONDS = 60  # from here on, a plain number given as a wait may be meant in seconds


def warnings_of(context: Context, restless: bool) -> tuple[str, ...]:
    """The warnings for a query. They take a pass over the edges only if it has times."""
    graph, query, keys = context.graph, context.query, context.keys
    return (
        *_of_mappings(keys),
        *_of_vertices(graph, query),
        *_of_units(graph, keys),
        *_of_end_date(graph, keys.get("end")),
        *(_of_data_window(graph, query) if restless or graph.windowed.keeps_all else ()),
        *_of_times(graph, query, keys),
        *timetable_warnings(graph, query, context.solution),
    )


def _of_mappings(keys: Mapping[str, Any]) -> Iterator[str]:
    for key, value in keys.items():
        if isinstance(value, Mapping) and key != "start":
            yield f"{key} is a mapping, of which only the names count; its values are not used"


def _of_units(graph: Graph, keys: Mapping[str, Any]) -> Iterator[str]:
    clock = graph.clock
    step = float(clock.unit or 1) if clock.kind == "number" else 1
    for key in ("delta", "min_wait", "latent", "infectious", "span"):
        is_plain = re.fullmatch(r"\d+(\.\d+)?(e\+?\d+)?", text := str(keys.get(key)))
        if not graph.m or not is_plain or float(text) < _LIKE_SECONDS:
            continue
        if clock.ranks:
            yield (
                f"{key}={text} counts ranks, not seconds: the data's distinct times are numbered "
                f"from 1 to {graph.slot_times[-1] // clock.split:,}. To ask in the data's own "
                f"times, set dataset.rank=false and dataset.bin=null, and give a unit: {key}=1d"
            )
        elif step > 1 and clock.span(key, text) > graph.slot_times[-1] - graph.slot_times[0]:
            yield (
                f"{key}={text} counts steps of {step:g} s, which is longer than all the data; "
                f"if you mean seconds, write {key}={text}s"
            )


def _of_end_date(graph: Graph, end: object) -> Iterator[str]:
    if (day := graph.clock.day_of("end", end)) is None:
        return
    arrivals = graph.slot_times if graph.durations is None else graph.times + graph.durations
    if ((arrivals > float(day[0])) & (arrivals < float(day[1]))).any():
        yield (
            f"end={end} means 00:00, so the rest of that day is left out; "
            f"to include it, write end={end}T23:59:59"
        )


def _of_vertices(graph: Graph, query: Query) -> Iterator[str]:
    # A min_wait without limit is how a timetable forbids changing at a stop.
    if (closed := (query.min_wait > query.max_wait) & (query.min_wait < NO_LIMIT)).any():
        where = "any vertex" if closed.all() else _listed(graph, np.flatnonzero(closed))
        yield f"min_wait exceeds delta (max_wait), so no path can pass through {where}"
    target = None if query.target is None else np.array([query.target])
    for role, ends in (
        ("target" if query.backward else "source", query.sources),
        ("target", target),
    ):
        if ends is not None and query.blocked[ends].any():
            listed = _listed(graph, ends[query.blocked[ends]])
            yield f"a {role} is also a separator, so no path has it: {listed}"


def _of_data_window(graph: Graph, query: Query) -> Iterator[str]:
    window = graph.windowed
    if window.keeps_all:
        keys = " and ".join(f"dataset.{key}" for key in ("start", "end") if getattr(window, key))
        yield f"the window of {keys} keeps every edge"
    if query.backward and window.end and query.deadline == NO_LIMIT:
        yield (
            "dataset.end only drops later edges, and the target may be reached at any time before; "
            "problem.end makes its own waits count back from then"
        )
    if not query.backward and window.start and query.earliest() is None:
        yield (
            "dataset.start only drops earlier edges, and the source may wait for ever; "
            "problem.start makes its own waits count from then"
        )


def _of_times(graph: Graph, query: Query, given: Mapping[str, Any]) -> Iterator[str]:
    named = [key for key in ("start", "after", "end") if given.get(key) is not None]
    if not named or not graph.m:
        return
    keys, earliest = " and ".join(f"problem.{key}" for key in named), query.earliest()
    if graph.durations is None:  # the distinct times tell as much as the edges
        times = graph.slot_times
        kept = (times <= query.deadline) & (earliest is None or times >= earliest)
    else:
        kept = windows.between(graph, query)
    first, last = graph.clock.printed(graph.clock.restore(graph.slot_times[[0, -1]]))
    extent = f"the data's times run from {first} to {last}"
    if not kept.any():
        yield f"the window of {keys} keeps no edge; {extent}"
        return
    keeps_all = kept.all()
    if ("end" if query.backward else "start") in named:
        times, usable = _first_arcs(graph, query)
        if len(times) and not usable.any():
            what = "reaches the target" if query.backward else "leaves the source"
            if not query.backward and len(later := times[times >= (earliest or 0)]):
                (departure,) = graph.clock.printed(graph.clock.restore(later.min(keepdims=True)))
                extent = f"the next leaves at {departure}, and problem.after would wait for it"
            yield f"the window of {keys} keeps no edge that {what} within its waits; {extent}"
        keeps_all &= usable.all()
    if keeps_all and named != ["after"]:
        yield f"the window of {keys} keeps every edge; {extent}"


def _first_arcs(graph: Graph, query: Query) -> tuple[Ticks, Mask]:
    """The departures of the sources' arcs, and which of them can begin a path."""
    if query.backward:
        image = mirrored(graph, query)
        graph, query = image.graph, image.query
    starts, sides = query.starts(), [graph.tails, graph.heads][: 1 if graph.directed else 2]
    edges = [np.flatnonzero(starts[ends]) for ends in sides]
    tails = np.concatenate([ends[ids] for ends, ids in zip(sides, edges, strict=True)])
    times = graph.slot_times[graph.slot_starts.searchsorted(np.concatenate(edges), "right") - 1]
    return times, windows.in_window(query, tails, times) & (times <= query.deadline)


def _listed(graph: Graph, vertices: Ids | Offsets) -> str:
    labels = ", ".join(map(repr, graph.labels[vertices[:_SHOWN_LABELS]]))
    more = len(vertices) - _SHOWN_LABELS
    return f"{labels} and {more:,} more" if more > 0 else labels
