"""The picture of `journeys`."""

import numpy as np
import polars as pl
from matplotlib import ticker

from rrx.answer.context import Context
from rrx.answer.pictures.canvas import INK, Picture, TimeAxis, plain


def draw_journeys(picture: Picture, frame: pl.DataFrame, context: Context) -> None:
    """Draws each journey as a bar from its departure to its arrival, the first at the top."""
    axes, axis = picture.subplots(), TimeAxis(context.graph)
    departures, arrivals = axis.places(frame["departure"]), axis.places(frame["arrival"])
    numbers, hops = np.arange(len(frame)), frame["hops"].to_numpy()
    for count in np.unique(hops):
        own, color = hops == count, f"C{(count - 1) % 10}"
        label = f"{count} {'hop' if count == 1 else 'hops'}"
        axes.hlines(numbers[own], departures[own], arrivals[own], color, linewidth=2.5, label=label)
    axes.scatter(np.append(departures, arrivals), np.tile(numbers, 2), 6, INK, zorder=3)
    axes.set_ylim(len(frame) - 0.3, -0.7)
    axes.set_ylabel("journey")
    axes.yaxis.set_major_locator(ticker.MaxNLocator(5, integer=True, min_n_ticks=1))
    axis.mark(axes, departures.min(), arrivals.max())
    plain(axes)
    picture.set_legend(axes.get_legend_handles_labels()[0][:10])
