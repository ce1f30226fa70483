"""The pictures of a path, and of all that is reached over time."""

from collections.abc import Sequence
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
    in_order,
    plain,
)
from rrx.answer.pictures.lanes import MOST_NAMED, Lanes
from rrx.clock import NO_LIMIT
from rrx.graph import Label


def draw_path(picture: Picture, path: pl.DataFrame, context: Context) -> None:
    """The legs of one path, and the waits between them."""
    labels, vertices = [path["source"][0], *path["target"]], Vertices(context.graph)
    picture.set_figheight(Lanes.height(len(labels)) + 1.5)
    hops = {label: number for number, label in enumerate(labels)}
    axis, lanes = TimeAxis(context.graph), Lanes(picture.subplots(), labels, hops, vertices)
    times, arrivals = axis.places(path["time"]), axis.places(path["arrival"])
    anchor = _anchor(context, axis)
    since = np.append(times[0] if anchor is None else anchor, arrivals)
    every = np.arange(len(labels))
    lanes.arcs(path, axis)
    lanes.waits(every[:-1], since[:-1], times)
    lanes.dots(every, since)
    for lane in np.flatnonzero(times > since[:-1]) if lanes.named else ():
        wait = f"waits {axis.length(times[lane] - since[lane])}"
        place: dict[str, Any] = {"xytext": (7, 0), "textcoords": "offset points", "va": "bottom"}
        lanes.axes.annotate(wait, (times[lane], lane), fontsize=8, **place)
    axis.mark(lanes.axes, since[0], since[-1])
    picture.set_legend(lanes.legend)


def draw_spread(
    picture: Picture, frame: pl.DataFrame, chains: pl.DataFrame | None, context: Context
) -> None:
    """The count over time, and below it the `chains` if there are any."""
    graph, query, vertices = context.graph, context.query, Vertices(context.graph)
    assert query.sources is not None
    backward, ends = query.backward, graph.labels[query.sources].to_list()
    column = "departure" if backward else "arrival"
    if query.output == "events":
        frame = frame.unique("vertex", keep="first", maintain_order=True)
    axis = TimeAxis(graph)
    times, bounds = axis.places(frame[column]), _bounds(frame, context, axis)
    anchor = _anchor(context, axis)
    marks = [times, bounds, np.array([] if anchor is None else [anchor])]
    marks += [] if chains is None else [axis.places(chains[name]) for name in ("time", "arrival")]
    known = np.concatenate(marks)
    if not len(known := known[np.isfinite(known)]):
        known = axis.places(graph.clock.restore(graph.slot_times[[0, -1]]))
    first, last = float(known.min()), float(known.max())
    bounds = bounds.clip(first, last)

    labels = frame["vertex"].to_list()
    if chains is None:
        top = bottom = picture.subplots()
        colors, legend = vertices.colored(labels)
    else:
        order, hops = _lanes_of(ends, frame, chains, axis, backward)
        heights = (1.6, Lanes.height(len(order)))
        picture.set_figheight(sum(heights) + 1.5)
        top, bottom = picture.subplots(2, sharex=True, height_ratios=heights)
        lanes = Lanes(bottom, order, hops, vertices)
        own = lanes.of(labels)
        colors, legend = lanes.colors[own].tolist(), lanes.legend
        legend += _draw_chains(lanes, chains, axis, frame.select("vertex", column), backward)
        _draw_ends(lanes, ends, chains, axis, anchor, backward)
        legend.append(_key("target" if backward else "source", marker="*", markersize=10))
        is_open, certain = ~np.isnan(bounds), ~np.isnan(times)
        lanes.dots(own[certain], times[certain])
        if is_open.any():
            until = np.where(certain, times, first if backward else last)[is_open]
            lanes.waits(own[is_open], bounds[is_open], until, linestyles=":", alpha=0.6)
            lanes.dots(own[is_open], bounds[is_open], True, marker="D", edgecolors=INK, zorder=5)
            legend.append(_key("undecided: at best", marker="D", markerfacecolor="white"))
    axis.mark(bottom, first, last)
    legend += _draw_count(top, times, bounds, np.array(colors), backward)
    picture.set_legend(legend)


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


def _draw_chains(
    lanes: Lanes, chains: pl.DataFrame, axis: TimeAxis, rows: pl.DataFrame, backward: bool
) -> list[Artist]:
    """Each arc and wait once. A ring is where a chain passes a vertex, but not at its best."""
    stays = chains.with_columns(until=pl.col("time").shift(-1)).filter(
        pl.col("vertex") == pl.col("vertex").shift(-1)
    )
    stays = stays.select("target", "arrival", "until").unique(maintain_order=True)
    lanes.arcs(chains, axis)
    lanes.waits(lanes.of(stays["target"]), *(axis.places(stays[key]) for key in stays.columns[1:]))
    passed = stays.select(vertex="target", moment="until" if backward else "arrival")
    passed = passed.join(rows, left_on=passed.columns, right_on=rows.columns, how="anti")
    legend = [_key("latest departure" if backward else "arrival", marker="o")]
    if len(passed) and lanes.named:
        lanes.dots(lanes.of(passed["vertex"]), axis.places(passed["moment"]), hollow=True)
        legend.append(_key("on another's chain", marker="o", markerfacecolor="white"))
    return [*legend, _key("wait", linestyle="-", linewidth=2)]


def _draw_ends(
    lanes: Lanes,
    ends: Sequence[Label],
    chains: pl.DataFrame,
    axis: TimeAxis,
    anchor: float | None,
    backward: bool,
) -> None:
    """A star at each source or target, and its waits for the chains that begin or end there."""
    arcs = chains.unique("vertex", keep="last" if backward else "first", maintain_order=True)
    own = lanes.of(arcs["target" if backward else "source"])
    moments = axis.places(arcs["arrival" if backward else "time"])
    for lane in lanes.of(ends):
        used = moments[own == lane]
        if anchor is None and not len(used):
            continue
        star = np.array([anchor if anchor is not None else used.max() if backward else used.min()])
        reach = np.append(used, star)
        lanes.waits([lane], reach.min(keepdims=True), reach.max(keepdims=True))
        lanes.dots([lane], star, marker="*", s=160 if len(ends) <= MOST_NAMED else 20)


def _lanes_of(
    ends: Sequence[Label], frame: pl.DataFrame, chains: pl.DataFrame, axis: TimeAxis, backward: bool
) -> tuple[list[Label], dict[Label, int]]:
    """The vertices that get a lane, and their hops from an end.

    Chains that begin alike get lanes side by side, which keeps arcs short. A crowd goes by time.
    """
    near, far = ("target", "source") if backward else ("source", "target")
    chains = chains.reverse() if backward else chains
    # The branch that leaves last comes first, so that earlier ones pass it before it has begun.
    moments = axis.places(chains["time"]) if backward else -axis.places(chains["arrival"])
    roots: dict[Label, tuple[Any, ...]] = {end: ((0, number),) for number, end in enumerate(ends)}
    own, passed, previous = dict(roots), {}, None
    columns = (chains["vertex"], chains[near], chains[far], moments.tolist())
    for vertex, origin, stop, moment in zip(*columns, strict=True):
        steps = own[vertex] if vertex == previous else roots[origin]
        own[vertex] = passed[stop] = (*steps, (moment, stop))
        previous = vertex
    routes = passed | own
    pathless = [vertex for vertex in frame["vertex"] if vertex not in routes]
    if len(routes) + len(pathless) <= MOST_NAMED:
        order = sorted(routes, key=routes.__getitem__)
    else:
        order = sorted(routes, key=lambda vertex: -routes[vertex][-1][0])
    return order + pathless, {vertex: len(steps) - 1 for vertex, steps in routes.items()}


def _bounds(frame: pl.DataFrame, context: Context, axis: TimeAxis) -> Floats:
    """The best time that each undecided vertex may have, and NaN for the others."""
    if "undecided" not in frame.columns:
        return np.full(len(frame), np.nan)
    if context.query.objective == "arrival":
        return axis.places(frame["upper_bound" if context.query.backward else "lower_bound"])
    return np.where(
        frame["undecided"].to_numpy(), np.inf if context.query.backward else -np.inf, np.nan
    )


def _anchor(context: Context, axis: TimeAxis) -> float | None:
    """The place of `start`, or of `end` in a backward query."""
    query = context.query
    tick = query.deadline if query.backward else query.start
    if tick is None or tick == NO_LIMIT:
        return None
    return float(axis.places(context.graph.clock.restore(np.array([tick])))[0])


def _key(label: str, **style: Any) -> Artist:
    style.setdefault("linestyle", "")
    return Line2D([], [], label=label, color=INK, **style)
