"""The picture of `risk`."""

import numpy as np
import polars as pl
from matplotlib import ticker
from matplotlib.lines import Line2D

from rrx.answer.context import Context
from rrx.answer.pictures.canvas import INK, Picture, Vertices, plain

_MOST_NAMES, _MOST_VECTORS = 30, 20_000


def draw_risks(picture: Picture, frame: pl.DataFrame, context: Context) -> None:
    """Each vertex's probability and its interval, the likeliest first."""
    axes, vertices = picture.subplots(), Vertices(context.graph)
    frame = frame.sort("probability", descending=True, maintain_order=True)
    labels, ranks = frame["vertex"].to_list(), np.arange(1, len(frame) + 1)
    colors, legend = vertices.colored(labels)
    rasterized = len(labels) > _MOST_VECTORS
    area = np.clip(100 * picture.width / len(labels), 4, 0.36 * picture.font**2)
    axes.vlines(ranks, frame["low"], frame["high"], INK, linewidth=0.7, rasterized=rasterized)
    axes.scatter(
        ranks, frame["probability"], area, colors, linewidths=0, zorder=3, rasterized=rasterized
    ).set_clip_on(False)
    if len(labels) <= min(_MOST_NAMES, 7 * picture.width):
        axes.set_xticks(ranks, map(vertices.name, labels), rotation=90)
        axes.set_xlabel("vertex")
    else:
        axes.xaxis.set_major_locator(ticker.MaxNLocator("auto", integer=True))
        axes.set_xlabel("vertices, from the likeliest")
    axes.set_ylim(0, min(1.05 * frame["high"].to_numpy().max(), 1))
    axes.set_ylabel("probability of infection")
    plain(axes)
    interval = Line2D([], [], color=INK, linestyle="", marker="|", label="95% interval")
    picture.set_legend([*legend, interval])
