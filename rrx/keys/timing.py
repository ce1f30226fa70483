"""This module turns a query's times and waits into ticks, without changing its answer.

A *tick* is the whole unit in which a graph counts time. Departures, arrivals and the waits between
them are whole ticks, so a lower limit rounds up and an upper one down.

One time cannot be rounded: the *anchor*, from which the wait at the source counts. It is `start`;
in a backward query it is `end`, and the wait is that at the target. If the anchor lies between two
ticks, all the graph's times are doubled, and the anchor becomes the odd number between those two.
Waits between arcs are then even, and the wait at the anchor is odd. So moving `min_wait` or
`max_wait` outward by one corrects the anchor's wait and affects no other.
"""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple, cast

import numpy as np

from rrx.arrays import Ids, Ticks
from rrx.clock import NO_LIMIT, Clock
from rrx.errors import RrxError
from rrx.graph import Graph
from rrx.graph.lookup import as_list, vertices
from rrx.transforms.mirror import scaled


class Bounds(NamedTuple):
    """The fields of a query that are times."""

    start: int | None
    deadline: int
    min_wait: Ticks
    max_wait: Ticks
    first_departures: tuple[Ticks, Ticks] | None


def refine_ticks(graph: Graph, keys: Mapping[str, Any], backward: bool) -> Graph:
    """The graph, on half ticks if the anchor lies between two of its own."""
    _check_timetable_has_clock(graph, keys)
    key = "end" if backward else "start"
    if (anchor := _instant(graph.clock, keys, key)) is None or anchor.denominator == 1:
        return graph
    return graph.derived(_on_half_ticks)


def bounds(
    graph: Graph, keys: Mapping[str, Any], backward: bool, ends: Ids | None = None
) -> Bounds:
    """The keys in ticks of a graph from `refine_ticks`. Paths meet the anchor at `ends`."""
    clock, split = replace(graph.clock, split=1), graph.clock.split
    start, after, end = (_instant(clock, keys, key) for key in ("start", "after", "end"))
    for key, time in (("start", start), ("after", after)):
        if time is not None and end is not None and time > end:
            raise RrxError(f"{key}={keys[key]} is after end={keys['end']}")
    if backward and after is not None:  # both are just the earliest departure
        start, after = after if start is None else max(start, after), None
    least, most = waits(clock, keys)
    first = None if start is None else split * math.ceil(start)
    last = NO_LIMIT if end is None else split * math.floor(end)
    ahead = Fraction(0)  # how far the anchor lies past a tick, in the direction of its waits
    if backward and end is not None and (ahead := -end % 1):
        last += 1
    elif not backward and start is not None and (ahead := start % 1):
        first = split * math.floor(start) + 1
    if ahead and split == 1:
        raise RrxError(f"{'end' if backward else 'start'} is finer than the data's times")
    if max(abs(first or 0), 0 if end is None else abs(last)) >= NO_LIMIT:
        raise RrxError("start or end is beyond the 64-bit range of times")

    def each(limit: int) -> Ticks:
        return np.full(graph.n, min(limit, NO_LIMIT), np.int64)

    min_wait, max_wait = graph.min_wait, graph.max_wait
    if least is not None:
        opens_early = ahead > 0 and math.ceil(ahead + least) == math.ceil(least)
        min_wait = each(split * math.ceil(least) - opens_early)
    if graph.timetable is not None and graph.min_wait is not None:
        own = _change_times(graph, ends if (end if backward else start) is not None else None)
        min_wait = own if least is None else np.maximum(own, cast(Ticks, min_wait))
    if most is not None:
        closes_late = math.floor(ahead + most) > math.floor(most)
        max_wait = each(split * math.floor(most) + closes_late)
    return Bounds(
        first,
        last,
        each(0) if min_wait is None else min_wait,
        each(NO_LIMIT) if max_wait is None else max_wait,
        _first_departures(graph, keys, after),
    )


def waits(clock: Clock, keys: Mapping[str, Any]) -> tuple[Fraction | None, Fraction | None]:
    """The shortest and the longest wait in ticks, not rounded; None where no key gives one."""
    least, most, latent, infectious = (
        None if keys.get(key) is None else clock.exact_span(key, keys[key])
        for key in ("min_wait", "delta", "latent", "infectious")
    )
    if infectious is not None:
        most = min((latent or 0) + infectious, Fraction(NO_LIMIT))
    return least if latent is None else latent, most


def own_windows(graph: Graph, keys: Mapping[str, Any]) -> Iterator[tuple[int, Fraction, Fraction]]:
    """Each source that `start` gives a time, and the ticks from and to which it may be left."""
    least, most = waits(graph.clock, keys)
    starts = keys["start"]
    if not isinstance(starts, Mapping):
        starts = dict.fromkeys(as_list(keys["source"]), starts)
    for label, time in starts.items():
        start = graph.clock.exact_instant(f"start of {label}", time)
        for vertex in vertices(graph, "source", [label]).tolist():
            own = 0 if graph.min_wait is None else int(graph.min_wait[vertex])
            opens = own if least is None else least
            if graph.timetable is not None:  # its change times hold, but not its bans
                opens = max(own % NO_LIMIT, least or 0)
            own = NO_LIMIT if graph.max_wait is None else int(graph.max_wait[vertex])
            closes = own if most is None else most
            yield vertex, start + opens, Fraction(closes) + (start if closes < NO_LIMIT else 0)


def _first_departures(
    graph: Graph, keys: Mapping[str, Any], after: Fraction | None
) -> tuple[Ticks, Ticks] | None:
    """The windows of first departures that `after`, and a start for each source, set."""
    has_own = isinstance(keys["start"], Mapping)
    if after is None and not has_own:
        return None
    first = -NO_LIMIT if after is None else graph.clock.split * math.ceil(after)
    earliest, latest = (
        np.full(graph.n, min(max(first, -NO_LIMIT), NO_LIMIT)),
        np.full(graph.n, NO_LIMIT),
    )
    seen = set()
    for vertex, opens, closes in own_windows(graph, keys) if has_own else ():
        if vertex in seen:
            raise RrxError(f"start gives two times for '{graph.labels[vertex]}'")
        seen.add(vertex)
        earliest[vertex] = min(max(math.ceil(opens), first), NO_LIMIT)
        latest[vertex] = min(math.floor(closes), NO_LIMIT)
    return earliest, latest


def _instant(clock: Clock, keys: Mapping[str, Any], key: str) -> Fraction | None:
    """The key in ticks, not rounded, if it is one time."""
    is_time = keys.get(key) is not None and not (key == "start" and isinstance(keys[key], Mapping))
    return clock.exact_instant(key, keys[key]) if is_time else None


def departures(graph: Graph, problem: str, given: object) -> Ticks:
    """The key `times` in ticks."""
    values = [] if given is None else as_list(given)
    if not values:
        raise RrxError(f"problem {problem} needs times: the departure of each arc")
    times = np.array([graph.clock.instant("times", value) for value in values], np.int64)
    for late in np.flatnonzero(times[1:] < times[:-1]):
        raise RrxError(f"times are out of order: {values[late + 1]} follows {values[late]}")
    return times


def _check_timetable_has_clock(graph: Graph, keys: Mapping[str, Any]) -> None:
    if graph.timetable is None or graph.clock.unit is not None:
        return
    for key in ("start", "after", "end", "min_wait", "delta", "latent", "infectious"):
        if re.search(r"\d(:| *[smh])", str(keys.get(key))):
            raise RrxError(
                f"{key}={keys[key]} needs the feed's own times, which dataset.rank has replaced; "
                "in a named data set, dataset.arcs=legs keeps them"
            )


def _change_times(graph: Graph, ends: Ids | None) -> Ticks:
    """A timetable's own. Where it forbids changing, a path may still begin or end."""
    times = np.array(graph.min_wait)
    if ends is not None and len(banned := ends[times[ends] == NO_LIMIT]):
        if len(ends) > 1:  # a path from one could change at another
            raise RrxError(
                f"transfers.txt forbids changing at '{graph.labels[int(banned[0])]}', so with "
                "start or end it must be asked for alone; or set dataset.transfers=false"
            )
        times[banned] = 0
    return times


def _on_half_ticks(graph: Graph) -> Graph:
    columns = {"slot_times": graph.slot_times, "durations": graph.durations}
    fields: dict[str, Any] = {}
    for name, ticks in columns.items():
        if ticks is not None:
            if np.abs(ticks).max(initial=0) > NO_LIMIT // 2:
                raise RrxError("start or end is finer than the data's times, which fill 64 bits")
            fields[name] = 2 * ticks
    for name in ("min_wait", "max_wait"):
        if (limits := getattr(graph, name)) is not None:
            fields[name] = scaled(limits, 2)
    return replace(graph, clock=replace(graph.clock, split=2), **fields)
