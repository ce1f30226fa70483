"""The pictures of `reach_sizes` and `isolate`."""

from typing import Any

import numpy as np
import polars as pl
from matplotlib import ticker
from matplotlib.lines import Line2D

from rrx.answer.context import Context
from rrx.answer.pictures.canvas import INK, Picture, Vertices, count_on, in_order, plain

_MOST_BINS, _MOST_NAMES = 50, 30
_SKEWED = 100  # a tallest bar above this many times the lowest needs a logarithmic axis
_FLOOR = 0.7  # of that axis


def draw_sizes(picture: Picture, frame: pl.DataFrame, context: Context) -> None:
    """A histogram by colour. At a time limit, an outline shows that of the upper bounds."""
    axes, vertices = picture.subplots(), Vertices(context.graph)
    sizes = frame["reached"].to_numpy()
    bounds = frame["at_most"].to_numpy() if "at_most" in frame.columns else sizes
    width = int(bounds.max()) // _MOST_BINS + 1
    edges = np.arange(0, bounds.max() + width + 1, width) - 0.5
    colors, legend = vertices.colored(frame["vertex"].to_list())
    totals = np.histogram(sizes, edges)[0]
    logarithmic = totals.max() > _SKEWED * totals[totals > 0].min()

    def level(counts: Any) -> Any:
        """On either axis, a colour gets its true share of a bar's length."""
        if not logarithmic:
            return counts
        return _FLOOR * (np.maximum(totals, _FLOOR) / _FLOOR) ** (counts / np.maximum(totals, 1))

    below = np.zeros(len(totals))
    for color in in_order(colors):
        above = below + np.histogram(sizes[np.equal(colors, color)], edges)[0]
        heights = level(above) - level(below)
        axes.bar(edges[:-1] + width / 2, heights, 0.9 * width, level(below), color=color)
        below = above
    if undecided := int((bounds > sizes).sum()):
        axes.stairs(np.histogram(bounds, edges)[0], edges, color=INK, linestyle="--")
        label = f"at most\n({undecided:,} undecided)"
        legend.append(Line2D([], [], color=INK, linestyle="--", label=label))
    count_on(axes, "vertices")
    if logarithmic:
        axes.set_ylim(_FLOOR, 1.5 * len(sizes))
        axes.set_yscale("log")
        axes.yaxis.set_major_formatter(ticker.StrMethodFormatter("{x:,.10g}"))
    else:
        axes.set_ylim(top=1.03 * axes.get_ylim()[1])
    what = "vertices that can reach it" if context.query.backward else "vertices that it reaches"
    axes.set_xlabel(what + (", at least" if undecided else ""))
    axes.xaxis.set_major_locator(ticker.MaxNLocator("auto", integer=True, min_n_ticks=1))
    plain(axes)
    picture.set_legend(legend)


def draw_isolation(picture: Picture, frame: pl.DataFrame, before: float, context: Context) -> None:
    """What is still reached as one vertex after another is isolated, from `before` on."""
    axes, vertices = picture.subplots(), Vertices(context.graph)
    labels, steps = frame["vertex"].to_list(), np.arange(len(frame) + 1)
    reached = np.append(before, frame["reached"].to_numpy())
    colors, legend = vertices.colored(labels)
    named = len(labels) <= min(_MOST_NAMES, 5 * picture.width)
    axes.plot(steps, reached, color=INK, linewidth=1, zorder=1)
    axes.scatter(
        steps, reached, picture.font**2 / 2 if named else 8, [INK, *colors], zorder=2, clip_on=False
    )
    if "at_most" in frame.columns:
        axes.plot(steps[1:], frame["at_most"].to_numpy(), color=INK, linestyle="--", marker="_")
        legend.append(Line2D([], [], color=INK, linestyle="--", label="at most"))
    if named:
        names = ["nobody", *map(vertices.name, labels)]
        slanted = len(names) * max(map(len, names)) * picture.font > 78 * picture.width
        axes.set_xticks(steps, names, rotation=45 * slanted, ha="right" if slanted else "center")
    axes.set_xlabel("isolated, with all to its left" if named else "vertices isolated")
    count_on(axes, "still reached" + ", on average" * (context.query.sources is None))
    plain(axes)
    picture.set_legend(legend)
