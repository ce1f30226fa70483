"""The pictures of a path, and of all that is reached over time."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import polars as pl
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from rrx.answer.context import Context
from rrx.answer.pictures.canvas import (
    INK,
    Floats,
    Picture,
    TimeAxis,
    Vertices,
    count_on,
    ids_of,
    in_order,
    plain,
)
from rrx.answer.pictures.chains import MergedChains, directed
from rrx.answer.pictures.lanes import MOST_NAMED, Lanes
from rrx.clock import NO_LIMIT
from rrx.graph import lookup
from rrx.query import Query


def draw_path(picture: Picture, path: pl.DataFrame, context: Context) -> None:
    """The legs of one path, and the waits between them."""
    graph, axis = context.graph, TimeAxis(context.graph)
    ids, every = (
        ids_of(graph, pl.concat([path["source"][:1], path["target"]])),
        np.arange(len(path) + 1),
    )
    (axes,), inches = picture.stacked(Lanes.height(len(ids), picture.narrow))
    lanes = Lanes(axes, inches, picture.font, graph, ids, every)
    times, arrivals = axis.places(path["time"]), axis.places(path["arrival"])
    anchor = _anchors(context, axis).get(ids[0], times[0])
    since = np.append(anchor, arrivals)
    lanes.arcs(every[:-1], every[1:], times, arrivals, np.ones(len(path)))
    lanes.waits(every[:-1], since[:-1], times)
    lanes.dots(every, since)
    for lane in np.flatnonzero(times > since[:-1]) if lanes.named else ():
        wait = f"waits {axis.length(times[lane] - since[lane])}"
        style: dict[str, Any] = {"textcoords": "offset points", "fontsize": min(picture.font, 8)}
        if since[lane] - since[0] > since[-1] - times[lane]:  # on the side that has more room
            axes.annotate(wait, (since[lane], lane), (-9, 0), ha="right", va="center", **style)
        else:
            axes.annotate(wait, (times[lane], lane), (7, 0), va="bottom", **style)
    axis.mark(lanes.axes, since[0], since[-1])
    picture.set_legend(lanes.legend)


def draw_spread(
    picture: Picture, frame: pl.DataFrame, chains: MergedChains | None, context: Context
) -> None:
    """The count over time, and below it the `chains` if there are any."""
    graph, query, axis = context.graph, context.query, TimeAxis(context.graph)
    backward = query.backward
    if query.output == "events":
        frame = frame.unique("vertex", keep="first", maintain_order=True)
    times = axis.places(frame["departure" if backward else "arrival"])
    bounds, anchors = _bounds(frame, context, axis), _anchors(context, axis)
    marks = [times, bounds, np.array([*anchors.values()])]
    marks += [] if chains is None else map(axis.of_ticks, directed(chains.arcs, query)[2:])
    known = np.concatenate(marks)
    if not len(known := known[np.isfinite(known)]):
        known = axis.of_ticks(graph.slot_times[[0, -1]])
    first, last = float(known.min()), float(known.max())
    bounds = bounds.clip(first, last)

    if chains is None:
        top = picture.subplots()
        colors, legend = Vertices(graph).colored(frame["vertex"].to_list())
    else:
        ids = ids_of(graph, frame["vertex"])
        top, lanes = _panels(picture, ids, chains, context)
        own = lanes.of(ids)
        colors, legend = lanes.colors[own].tolist(), lanes.legend
        keys = _draw_chains(lanes, chains, axis, query)
        _draw_ends(lanes, chains, axis, anchors, query)
        keys.append(_key("target" if backward else "source", marker="*", markersize=10))
        is_open, certain = ~np.isnan(bounds), ~np.isnan(times)
        lanes.dots(own[certain], times[certain])
        if is_open.any():
            until = np.where(certain, times, first if backward else last)[is_open]
            lanes.waits(own[is_open], bounds[is_open], until, linestyles=":", alpha=0.6)
            lanes.dots(own[is_open], bounds[is_open], True, marker="D", edgecolors=INK, zorder=5)
            keys.append(_key("undecided: at best", marker="D", markerfacecolor="white"))
        legend += keys if picture.shows(lanes.axes) else []
        axis.mark(lanes.axes, first, last)
    axis.mark(top, first, last)
    if chains is not None and top.get_shared_x_axes().joined(top, lanes.axes):
        top.set_xlabel("")
    keys = _draw_count(top, times, bounds, np.array(colors), backward)
    picture.set_legend(legend + keys if picture.shows(top) else legend)


def _panels(
    picture: Picture, ids: Any, chains: MergedChains, context: Context
) -> tuple[Axes, Lanes]:
    """The axes of the count, and the lanes of the rows `ids` and of all that the chains pass."""
    sources = context.query.sources
    assert sources is not None
    hops = chains.hops.copy()
    hops[sources] = 0
    passed = np.setdiff1d(np.flatnonzero(hops >= 0), sources)
    pathless = ids[hops[ids] < 0]
    height = Lanes.height(len(sources) + len(passed) + len(pathless), picture.narrow)
    (top, bottom), inches = picture.stacked(0.8 if picture.narrow else 1.6, height)
    order = np.concatenate((sources, passed[np.argsort(chains.times[passed], kind="stable")]))
    if Lanes.have_names(len(order) + len(pathless), inches):
        routes = _routes(sources, chains)
        order = np.array(sorted(order, key=lambda vertex: routes.get(vertex, ())))
    order = np.concatenate((order, pathless))
    return top, Lanes(bottom, inches, picture.font, context.graph, order, hops[order])


def _draw_count(
    axes: Axes, times: Floats, bounds: Floats, colors: Any, backward: bool
) -> list[Artist]:
    """Draws the number reached over time.

    Stacked by colour. The dashed line is the count if each undecided vertex met its bound.
    """
    best = np.where(np.isnan(bounds), times, bounds)
    steps = np.unique(np.concatenate((axes.get_xlim(), times[~np.isnan(times)], best)))
    step: Any = "pre" if backward else "post"

    def counts(moments: Floats) -> Any:
        moments = np.sort(moments[~np.isnan(moments)])
        if backward:
            return len(moments) - moments.searchsorted(steps, "left")
        return moments.searchsorted(steps, "right")

    below, legend = np.zeros(len(steps)), list[Artist]()
    for color in in_order(colors):
        above = below + counts(times[colors == color])
        axes.fill_between(steps, below, above, step=step, color=color, linewidth=0)
        below = above
    if undecided := int((~np.isnan(bounds)).sum()):
        axes.step(steps, counts(best), where=step, color=INK, linestyle="--", linewidth=1)
        legend.append(_key(f"at most\n({undecided:,} undecided)", linestyle="--"))
    count_on(axes, "can still reach it" if backward else "reached")
    plain(axes)
    return legend


def _draw_chains(lanes: Lanes, chains: MergedChains, axis: TimeAxis, query: Query) -> list[Artist]:
    """Draws each arc and wait once, and a ring where a forced wait begins."""
    tails, heads, *ticks = directed(chains.arcs, query)
    times, arrivals = map(axis.of_ticks, ticks)
    lanes.arcs(lanes.of(tails), lanes.of(heads), times, arrivals, chains.uses)
    waits, sign = chains.waits, -1 if query.backward else 1
    own, since = lanes.of(waits.vertices), axis.of_ticks(sign * waits.arrivals)
    lanes.waits(own, since, axis.of_ticks(sign * waits.departures))
    event = "departure" if query.backward else "arrival"
    legend = [_key("latest departure" if query.backward else event, marker="o")]
    if waits.forced.any() and len(lanes.colors) <= MOST_NAMED:
        rings = np.unique(np.column_stack((own, since))[waits.forced], axis=0)
        lanes.dots(rings[:, 0].astype(np.int64), rings[:, 1], hollow=True)
        legend.append(
            _key(f"other {event}\nthat a chain needs", marker="o", markerfacecolor="white")
        )
    return [*legend, _key("wait", linestyle="-", linewidth=2)]


def _draw_ends(
    lanes: Lanes, chains: MergedChains, axis: TimeAxis, anchors: dict[int, float], query: Query
) -> None:
    """A star at each source or target, and its waits for the chains that begin or end there."""
    sign, arcs = -1 if query.backward else 1, chains.first_arcs
    ends = np.append(arcs.tails, [*anchors]).astype(np.int64)
    moments = sign * np.append(axis.of_ticks(sign * arcs.times), [*anchors.values()])
    spans = pl.DataFrame({"end": ends, "moment": moments}).group_by("end", maintain_order=True)
    vertices, since, until = spans.agg(since=pl.min("moment"), until=pl.max("moment"))
    own, stars = lanes.of(vertices.to_numpy()), sign * since.to_numpy()
    lanes.waits(own, stars, sign * until.to_numpy())
    lanes.dots(own, stars, marker="*", s=(160 if len(own) <= MOST_NAMED else 20) * lanes.scale**2)


def _routes(sources: Any, chains: MergedChains) -> dict[int, tuple[Any, ...]]:
    """A key for each vertex, by which chains that begin alike get lanes side by side.

    The branch that leaves last comes first, so that earlier ones pass it before it has begun.
    """
    roots: dict[int, tuple[Any, ...]] = {end: ((0, at),) for at, end in enumerate(sources)}
    own, passed, previous = dict(roots), {}, None
    owners, (tails, heads, _, arrivals) = chains.traced
    for vertex, tail, head, arrival in zip(owners, tails, heads, arrivals, strict=True):
        steps = own[vertex] if vertex == previous else roots[tail]
        own[vertex] = passed[head] = (*steps, (-arrival, head))
        previous = vertex
    return passed | own


def _bounds(frame: pl.DataFrame, context: Context, axis: TimeAxis) -> Floats:
    """The best time that each undecided vertex may have, and NaN for the others."""
    if "undecided" not in frame.columns:
        return np.full(len(frame), np.nan)
    if context.query.objective == "arrival":
        return axis.places(frame["upper_bound" if context.query.backward else "lower_bound"])
    return np.where(
        frame["undecided"].to_numpy(), np.inf if context.query.backward else -np.inf, np.nan
    )


def _anchors(context: Context, axis: TimeAxis) -> dict[int, float]:
    """The place of each source's `start`, or in a backward query of each target's `end`."""
    graph, query, start = context.graph, context.query, context.keys.get("start")
    if isinstance(start, Mapping) and not query.backward:
        ticks = {
            vertex: math.floor(graph.clock.exact_instant("start", time))
            for label, time in start.items()
            for vertex in lookup.vertices(graph, "source", [label]).tolist()
        }
    elif (tick := query.deadline if query.backward else query.start) not in (None, NO_LIMIT):
        ticks = dict.fromkeys(np.flatnonzero(query.starts()).tolist(), tick)  # type: ignore[arg-type,unused-ignore]
    else:
        return {}
    return dict(zip(ticks, axis.of_ticks(np.array([*ticks.values()])).tolist(), strict=True))


def _key(label: str, **style: Any) -> Artist:
    style.setdefault("linestyle", "")
    return Line2D([], [], label=label, color=INK, **style)
