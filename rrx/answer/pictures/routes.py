"""The pictures of the counts and listings of paths and cycles, and of betweenness."""

import heapq
import math
from collections import Counter

import numpy as np
import polars as pl
from matplotlib import ticker
from matplotlib.axes import Axes

from rrx.answer.context import Context
from rrx.answer.integers import integers_of
from rrx.answer.pictures.canvas import GREY, INK, Picture, TimeAxis, Vertices, plain
from rrx.arrays import offsets_of, run_starts

_BAR = "#0072b2"
_MOST_BARS, _MOST_LINES, _MOST_NAMED_HOPS = 20, 20, 6
_MOST_DIGITS = 7  # of a count on an axis; a larger one is written as a power of 10
_FLOOR = -0.3  # of a logarithmic axis, so that a count of 1 has a bar


def draw_counts(picture: Picture, frame: pl.DataFrame, noun: str, exact: bool) -> None:
    """The number of paths or cycles for each number of hops."""
    totals: Counter[int] = Counter()
    for hops, count in zip(frame["hops"], integers_of(frame["count"]), strict=True):
        totals[hops] += count
    axes = picture.subplots()
    powers = np.array([*map(math.log10, totals.values())])  # a count may be too large for a float
    axes.bar([*totals], powers - _FLOOR, bottom=_FLOOR, color=_BAR)
    axes.set_ylim(_FLOOR, max(1.04 * powers.max(), 1))
    axes.yaxis.set_major_locator(ticker.MaxNLocator(8, integer=True))
    small = powers.max() < _MOST_DIGITS
    axes.yaxis.set_major_formatter(
        lambda at, _: f"{10**at:,.0f}" if small else f"$10^{{{at:.0f}}}$"
    )
    axes.xaxis.set_major_locator(ticker.MaxNLocator(integer=True, min_n_ticks=1))
    axes.set(xlabel="hops", ylabel=noun if exact else f"{noun}, at least")
    plain(axes)


def draw_listing(picture: Picture, frame: pl.DataFrame, context: Context) -> None:
    """Some paths or cycles, from all over the listing: each is a line, with a dot for each arc."""
    numbers = frame.to_series(0)
    starts = np.append(run_starts(numbers.to_numpy()), len(frame))
    listed = len(starts) - 1
    shown = np.unique(np.linspace(0, listed - 1, min(listed, _MOST_LINES)).round().astype(int))
    axes, vertices, clock = picture.subplots(), Vertices(context.graph), TimeAxis(context.graph)
    paths = [frame[int(starts[each]) : int(starts[each + 1])] for each in shown]
    tints, legend = vertices.colored([label for path in paths for label in path["target"]])
    offsets, spans = offsets_of(np.diff(starts)[shown]), []
    for line, path in enumerate(paths):
        times, arrivals = clock.places(path["time"]), clock.places(path["arrival"])
        first, lines = times[0], np.full(len(path), line)
        spans.append(arrivals[-1] - first)
        axes.hlines(line, 0, spans[-1], color=GREY, linewidth=1)
        axes.hlines(lines, times - first, arrivals - first, color=INK, linewidth=2.5)
        axes.scatter(
            arrivals - first, lines, 24, tints[offsets[line] : offsets[line + 1]], zorder=3
        )
    names = [f"#{each}:  {_route(vertices, path)}" for each, path in zip(shown, paths, strict=True)]
    _name_lines(picture, axes, names)
    clock.mark_lengths(axes, max(spans))
    some = f"; {len(shown)} of {listed:,} {numbers.name}s" if len(shown) < listed else ""
    axes.set_xlabel(f"{axes.get_xlabel()} from the first departure to each arrival{some}")
    picture.set_legend(legend)


def draw_routes(picture: Picture, frame: pl.DataFrame, noun: str, context: Context) -> None:
    """The routes that have the most paths or cycles."""
    starts = np.append(run_starts(frame["route"].to_numpy()), len(frame))
    counts = integers_of(frame["count"][starts[:-1]])
    shown = heapq.nlargest(_MOST_BARS, range(len(counts)), counts.__getitem__)
    power = int(math.log10(counts[shown[0]]))
    power *= power >= _MOST_DIGITS
    axes, vertices = picture.subplots(), Vertices(context.graph)
    axes.barh(range(len(shown)), [counts[each] / 10**power for each in shown], color=_BAR)
    routes = [frame[int(starts[each]) : int(starts[each + 1])] for each in shown]
    _name_lines(picture, axes, [_route(vertices, route) for route in routes])
    axes.xaxis.set_major_locator(ticker.MaxNLocator(6, integer=not power))
    axes.xaxis.set_major_formatter(ticker.StrMethodFormatter("{x:,.10g}"))
    some = f" (the top {len(shown)} of {len(counts):,} routes)" if len(shown) < len(counts) else ""
    axes.set_xlabel(noun + f", in units of $10^{{{power}}}$" * bool(power) + some)


def draw_betweenness(picture: Picture, frame: pl.DataFrame, exact: bool, context: Context) -> None:
    """The vertices with the most, by name, beside all vertices by rank."""
    values = frame["betweenness"].to_numpy()
    order, vertices = np.argsort(-values, kind="stable"), Vertices(context.graph)
    labels = frame["vertex"][order].to_list()
    tints, legend = vertices.colored(labels)
    name = "betweenness" if exact else "betweenness, at least"
    if len(labels) > _MOST_BARS:
        grid = picture.add_gridspec(1, 2)
        ranked = picture.add_subplot(grid[1])  # first, as the legend goes beside the first axes
        ranks = np.arange(1, len(labels) + 1)
        ranked.scatter(ranks, values[order], 10, tints, clip_on=False, rasterized=len(ranks) > 5000)
        ranked.set(xlabel="all vertices, by rank", ylabel=name, ylim=(0, None))
        plain(ranked)
        axes = picture.add_subplot(grid[0])
    else:
        axes = picture.subplots()
    top = slice(_MOST_BARS)
    axes.barh(range(len(labels[top])), values[order[top]], color=tints[top])
    _name_lines(picture, axes, [*map(vertices.name, labels[top])])
    axes.set(xlabel=name, xlim=(0, None))
    picture.set_legend(legend)


def _route(vertices: Vertices, arcs: pl.DataFrame) -> str:
    """The names of a path's vertices, without the middle of a long one."""
    names = [vertices.name(label) for label in (arcs["source"][0], *arcs["target"])]
    if len(arcs) > _MOST_NAMED_HOPS or (len(names) > 4 and sum(map(len, names)) > 50):
        names[2:-1] = [f"({len(names) - 3} more)"]
    return " → ".join(names)


def _name_lines(picture: Picture, axes: Axes, names: list[str]) -> None:
    """Names the lines of a chart from the top down, and gives the picture the height for them."""
    axes.set_yticks(range(len(names)), names, fontsize=8.5)
    axes.set_ylim(len(names) - 0.4, -0.6)
    picture.set_figheight(1.7 + 0.17 * len(names))
    plain(axes)
