"""What all pictures share: the names and colours of vertices, and the axis of time."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import timedelta

import numpy as np
import polars as pl
from matplotlib import dates, ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from numpy.typing import NDArray

from rrx.answer.frames import as_numbers
from rrx.answer.pictures.dates import mark_dates
from rrx.answer.pictures.picture import Picture as Picture
from rrx.answer.pictures.picture import literal as literal
from rrx.answer.summary import printable
from rrx.answer.tracing import first_colors
from rrx.arrays import Ticks
from rrx.clock import UNITS
from rrx.graph import Graph, Label

Floats = NDArray[np.float64]

INK, GREY = "#222222", "#a0a0a0"
# Okabe and Ito's, which the colour-blind can tell apart, and three of Tol's.
_COLORS = ["#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9", "#332288"]
_COLORS += ["#882255", "#999933", "#f0e442"]
_LONGEST_NAME = 28
_DAY = 86400
_EXACT_FLOATS = 2**48  # larger numbers are drawn from an offset


class Vertices:
    """How a graph's vertices are shown. A vertex is drawn by its first colour in the data."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._stop_names = {} if graph.timetable is None else graph.timetable.names()

    def name(self, label: Label) -> str:
        return _short(self._stop_names.get(str(label)) or label)

    def colored(self, labels: Sequence[Label]) -> tuple[list[str], list[Artist]]:
        """A tint for each vertex, and the legend. With too many colours, the rare are grey."""
        graph = self._graph
        if graph.colors is None:
            return [_COLORS[0]] * len(labels), []
        ids = np.flatnonzero(graph.labels.is_in(list(labels)).to_numpy())
        color_of = dict(zip(graph.labels[ids], first_colors(graph, ids), strict=True))
        colors = [color_of[label] for label in labels]
        sizes = Counter(color for color in colors if color is not None)
        shown = graph.colors.names.to_list()  # so that all pictures of one graph agree
        if len(shown) > len(_COLORS):
            shown = sorted(color for color, _ in sizes.most_common(len(_COLORS)))
        palette = dict(zip(shown, _COLORS, strict=False))
        tints = [palette.get(color, GREY) for color in colors]
        # The space keeps a name that begins with an underscore in the legend.
        names = {palette[color]: f" {_short(color)}" for color in shown if color in sizes}
        if GREY in tints:
            names[GREY] = " other" if len(sizes) > len(names) else " no group"
        return tints, [Patch(color=tint, label=name) for tint, name in names.items()]


class TimeAxis:
    """The axis of time: dates and Unix times in days, times of day in seconds, and numbers."""

    def __init__(self, graph: Graph) -> None:
        self._clock = graph.clock
        first = graph.clock.restore(graph.slot_times[:1])
        # A position on an axis of dates is too coarse for data that spans less than a second.
        dated = graph.clock.printed(graph.clock.restore(graph.slot_times[[0, -1]]))
        self._unix = dated.dtype != first.dtype and dated[1] - dated[0] >= timedelta(seconds=1)
        first = dated if self._unix else first
        self._dtype, numeric = first.dtype, first.dtype.is_numeric()
        self._offset = int(first[0]) if numeric and abs(first[0]) > _EXACT_FLOATS else 0
        in_seconds = graph.timetable is not None and graph.timetable.in_seconds
        self._of_day = first.dtype == pl.String or (numeric and in_seconds)

    def places(self, times: pl.Series) -> Floats:
        """The positions of `times` on the axis; NaN for a null."""
        times = self._clock.printed(times) if self._unix else times
        if times.dtype.is_temporal():
            days = times.dt.epoch("us").to_numpy() / (_DAY * 1e6)
            places: Floats = days + dates.date2num(np.datetime64("1970-01-01"))  # type: ignore[no-untyped-call]
            return places
        return (as_numbers(times) - self._offset).cast(pl.Float64).to_numpy()

    def of_ticks(self, ticks: Ticks) -> Floats:
        """The positions of `ticks` on the axis."""
        return self.places(self._clock.restore(ticks))

    def length(self, span: float) -> str:
        """A difference of two places, as text."""
        if self._dtype.is_numeric() and not self._of_day:
            return f"{span:,.10g}"
        seconds = span * _DAY if self._dtype.is_temporal() else span
        if seconds < 60:
            return f"{seconds:.3g} s"
        rest = timedelta(seconds=round(seconds))
        amounts = (rest.days, rest.seconds // 3600, rest.seconds // 60 % 60, rest.seconds % 60)
        parts = [
            f"{n} {unit}" for n, unit in zip(amounts, ("d", "h", "min", "s"), strict=True) if n
        ]
        return " ".join(parts[:2])

    def mark_lengths(self, axes: Axes, longest: float) -> None:
        """Sets the axis to show differences of places, from 0 to the `longest`."""
        dated, axis = self._dtype.is_temporal(), axes.xaxis
        unit = 1 / _DAY if dated else 1
        longest = longest or unit
        axes.set_xlim(-0.02 * longest, 1.03 * longest)
        if (dated or self._of_day) and longest >= unit:
            axis.set_major_locator(ticker.MultipleLocator(unit * _round_step(longest / unit / 6)))
        else:
            axis.set_major_locator(ticker.MaxNLocator(6, integer=self._dtype.is_integer()))
        axis.set_major_formatter(lambda span, _: self.length(span))
        axes.set_xlabel("time" + ("" if dated or self._of_day else self._unit()))

    def mark(self, axes: Axes, first: float, last: float) -> None:
        """Sets the axis to show from `first` to `last`, with a margin."""
        dated = self._dtype.is_temporal()
        margin = 0.04 * (last - first) or (1 / 24 if dated else 1)
        axes.set_xlim(first - margin, last + margin)
        axis, label = axes.xaxis, "time"
        most = int(np.clip(1.8 * axes.bbox.width / axes.figure.dpi, 3, 9))
        if dated:
            zone = getattr(self._dtype, "time_zone", None)
            mark_dates(axis, zone, most, whole_days=self._dtype == pl.Date)
            label = "date" if self._dtype == pl.Date else label + _zone_name(zone)
        elif self._of_day:
            step = _round_step((last - first + 2 * margin) / min(most + 1, 8))
            axis.set_major_locator(ticker.MultipleLocator(step))
            axis.set_major_formatter(lambda seconds, _: _time_of_day(seconds, step < 60))
        else:
            axis.set_major_locator(
                ticker.MaxNLocator(min(most, 7), integer=self._dtype.is_integer())
            )
            axis.set_major_formatter(ticker.StrMethodFormatter("{x:.15g}"))
            label += f" after {self._offset}" * bool(self._offset)
            label += self._unit()
        axes.set_xlabel(label)

    def _unit(self) -> str:
        units = {seconds: f" ({name})" for name, seconds in UNITS.items()}
        return units.get(self._clock.unit or "", "")


def ids_of(graph: Graph, labels: pl.Series) -> NDArray[np.int64]:
    """The ids of the vertices in a column of an answer."""
    return labels.replace_strict(graph.labels, np.arange(graph.n), return_dtype=pl.Int64).to_numpy()


def in_order(colors: Iterable[str]) -> list[str]:
    """Each once, as the legend has them."""
    return sorted(set(colors), key=[*_COLORS, GREY].index)


def plain(axes: Axes) -> None:
    axes.spines[["top", "right"]].set_visible(False)


def count_on(axes: Axes, label: str) -> None:
    """Makes the vertical axis one of whole numbers from 0."""
    axes.set_ylabel(label)
    axes.set_ylim(bottom=0)
    axes.yaxis.set_major_locator(ticker.MaxNLocator(5, integer=True))
    axes.yaxis.set_major_formatter(ticker.StrMethodFormatter("{x:,.10g}"))


def _round_step(least: float) -> float:
    """A round number of seconds that is no less than `least`."""
    steps = (1, 5, 15, 60, 120, 300, 600, 1800, 3600, 7200, 21600, 43200)
    return next((each for each in steps if each >= least), _DAY * -(-least // _DAY))


def _short(value: object) -> str:
    text = printable(value)
    return literal(text if len(text) <= _LONGEST_NAME else f"{text[: _LONGEST_NAME - 1]}…")


def _zone_name(zone: str | None) -> str:
    if zone is not None and zone.startswith("Etc/GMT") and zone[7:]:
        zone = f"UTC{-int(zone[7:]):+d}"  # these names count westwards
    return "" if zone is None else f" ({zone})"


def _time_of_day(seconds: float, with_seconds: bool) -> str:
    minutes, second = divmod(round(abs(seconds)), 60)
    text = f"{'-' if seconds < 0 else ''}{minutes // 60:02}:{minutes % 60:02}"
    return f"{text}:{second:02}" if with_seconds else text
