"""The lanes of a timeline. Each vertex has one, along which a path waits; an arc changes lanes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba_array
from matplotlib.patches import FancyArrowPatch
from matplotlib.ticker import MaxNLocator

from rrx.answer.pictures.canvas import INK, Floats, Vertices, plain
from rrx.answer.pictures.picture import SMALLEST_FONT
from rrx.graph import Graph

MOST_NAMED = 80  # lanes; more have no names, and their arcs no arrows
_MOST_ARROWS, _MOST_BAND_NAMES = 400, 25
_MOST_VECTORS = 20_000  # lines; more are pixels even in a PDF or an SVG


class Lanes:
    """The lanes of the vertices `ids`, from the top down, on axes so many `inches` high.

    Too many to name are gathered in bands of equal height, one for each number of `hops` and a
    last for the vertices that have none. That spreads out the few through which most paths go.
    """

    def __init__(
        self, axes: Axes, inches: float, font: float, graph: Graph, ids: Any, hops: Any
    ) -> None:
        labels, vertices = graph.labels[ids].to_list(), Vertices(graph)
        self.axes, self.named = axes, self.have_names(len(ids), inches)
        self._lane = np.zeros(graph.n, np.int64)
        self._lane[ids] = np.arange(len(ids))
        self.scale = font / 10  # of markers, lines and arrows
        colors, self.legend = vertices.colored(labels)
        self.colors = np.array(colors)
        if self.named:
            self._levels = np.arange(len(labels), dtype=np.float64)
            crowd = np.full(len(labels), len(labels))
            names = map(vertices.name, labels)
            size = np.clip(0.85 * 72 * inches / len(ids), SMALLEST_FONT, font)
            axes.set_yticks(self._levels, names, fontsize=size)
            axes.set_ylim(len(labels) - 0.3, -0.9)
            axes.grid(axis="y", color="#eeeeee")
        else:
            crowd = self._in_bands(hops, inches)
        # Where many lanes share the height, their dots and lines are small.
        self._areas = np.clip(1200 / crowd**0.8, 2.5, 45) * self.scale**2
        self._widths = np.clip(30 / crowd**0.6, 0.15, 2.5) * self.scale
        axes.set_axisbelow(True)
        plain(axes)

    @staticmethod
    def height(count: int, narrow: bool) -> float:
        """The height that so many lanes should have, in inches."""
        if count > MOST_NAMED:
            return 3 if narrow else 6.5
        if narrow:
            return max(0.1 * (count + 1), min(0.18 * count + 0.3, 2.4))
        return max(0.125 * count, min(0.35 * count + 0.6, 4.5))

    @staticmethod
    def have_names(count: int, inches: float) -> bool:
        """Whether so many lanes in that height have room for legible names."""
        return count <= MOST_NAMED and SMALLEST_FONT * count <= 72 * inches

    def of(self, ids: Any) -> Any:
        return self._lane[ids]

    def arcs(self, tails: Any, heads: Any, times: Floats, arrivals: Floats, uses: Any) -> None:
        """Draws arcs between lanes. In a crowd, the more `uses` one has the darker it is."""
        if not len(uses):
            return
        ends = (times, self._levels[tails], arrivals, self._levels[heads])
        if not self.named or len(uses) > _MOST_ARROWS:
            weight = np.maximum(np.sqrt(uses / uses.max()), min(30 / len(uses) ** 0.75, 0.6))
            widths = (0.3 + weight) * self.scale
            self._lines(ends, colors=to_rgba_array(INK, weight), linewidths=widths, zorder=1)
            return
        for time, tail, arrival, head in zip(*ends, strict=True):
            # Arcs of one instant would hide each other if they were straight.
            bend = 0.3 / abs(head - tail) ** 0.6 if time == arrival else 0
            style: dict[str, Any] = {"connectionstyle": f"arc3,rad={bend}", "arrowstyle": "-|>"}
            style |= {"mutation_scale": 9 * self.scale, "shrinkA": 0, "shrinkB": 3 * self.scale}
            style |= {"color": "#555555", "linewidth": 0.7 * self.scale}
            arrow = FancyArrowPatch((time, tail), (arrival, head), **style)
            self.axes.add_artist(arrow).set_in_layout(False)

    def waits(self, lanes: Any, since: Floats, until: Floats, **style: Any) -> None:
        style |= {"colors": self.colors[lanes].tolist(), "linewidths": self._widths[lanes]}
        self._lines((since, self._levels[lanes], until, self._levels[lanes]), zorder=2, **style)

    def dots(self, lanes: Any, times: Floats, hollow: bool = False, **style: Any) -> None:
        if len(lanes):
            colors, areas = self.colors[lanes], self._areas[lanes]
            base: dict[str, Any] = {"s": areas, "edgecolors": colors, "zorder": 4 - hollow}
            base |= {"facecolors": "white" if hollow else colors}
            base |= {"linewidths": hollow * np.sqrt(areas) / 6}
            base |= {"rasterized": len(lanes) > _MOST_VECTORS}
            self.axes.scatter(times, self._levels[lanes], **base | style)

    def _in_bands(self, hops: Any, inches: float) -> Any:
        """Sets the levels and the axis, and returns how many lanes as dense as each would fit."""
        last = hops.max() + 1
        bands = np.where(hops < 0, last, hops)
        sizes, order = np.bincount(bands), np.argsort(bands, kind="stable")
        ranks = np.empty(len(bands))
        ranks[order] = np.arange(len(bands)) - (np.cumsum(sizes) - sizes)[bands[order]]
        self._levels = bands + 0.8 * ((ranks + 0.5) / sizes[bands] - 0.5)
        most = int(np.clip(5 * inches, 2, _MOST_BAND_NAMES))
        locator = MaxNLocator(most, steps=[1, 2, 5, 10], integer=True)
        step = max(int(np.diff(locator.tick_values(0, last))[0]), 1)
        room = step if len(sizes) > last else 1  # for the last band's name
        names = {band: f"{band:,}" for band in range(0, last - room + 1, step)}
        names |= {last: "no path\nfound"} if len(sizes) > last else {}
        self.axes.set_yticks(list(names), names.values())
        self.axes.set_ylim(len(sizes) - 0.5, -0.5 - len(sizes) / 50)
        self.axes.set_ylabel(f"hops ({len(bands):,} lanes)")
        for band in range(1, len(sizes), 2) if step == 1 else ():
            self.axes.axhspan(band - 0.5, band + 0.5, color="#f4f4f4", zorder=0)
        return sizes[bands] * len(sizes)

    def _lines(self, ends: Sequence[Any], **style: Any) -> None:
        segments: Any = np.column_stack(ends).reshape(-1, 2, 2)
        lines = LineCollection(segments, rasterized=len(segments) > _MOST_VECTORS, **style)
        self.axes.add_collection(lines)
