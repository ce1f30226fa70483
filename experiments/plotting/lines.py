"""Draws a plot of lines, and lists its values."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from rrx.experiments.figure import Figure, say_empty
from rrx.experiments.plotting import null_models
from rrx.experiments.plotting.panels import Panel, Series
from rrx.experiments.plotting.specs import Plot
from rrx.experiments.plotting.styles import (
    Style,
    add_legend,
    legend_inches,
    scale,
    shortened,
    styles_of,
)
from rrx.experiments.rendering import wording
from rrx.experiments.rendering.solvers import SolverVariant
from rrx.experiments.rendering.study import Study
from rrx.experiments.rendering.summary import spread
from rrx.experiments.rendering.wording import BOUNDS, Entry, Phrase
from rrx.experiments.runs import Estimate
from rrx.experiments.table import Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_TIMEOUT: Style = {"marker": "^", "markersize": 6, "markerfacecolor": "white", "ls": ""}
_INEXACT: Style = {"marker": "o", "markersize": 9, "markerfacecolor": "none", "ls": ""}
_DISAGREES: Style = {"marker": "x", "markersize": 10, "color": "black", "ls": ""}
_PUBLISHED: Style = {"markerfacecolor": "white", "linestyle": ":", "linewidth": 0.9}
_PUBLISHED_NOTE = (
    "A dotted line with open marks gives published values, from the authors' program on their "
    "machine. All else was measured here."
)
_NULL_COLORS = {"times": "#777777", "links": "#E69F00", "gaps": "#56B4E9"}
_NULL_DASHES = {"times": "--", "links": "-.", "gaps": ":"}


def exhibits(study: Study, plot: Plot, panels: list[Panel]) -> Iterator[Figure | Table]:
    aggregates = " or ".join(dict.fromkeys(panel.aggregate for panel in panels))
    notes = [f"A point is the {aggregates} of its repeats, and its bar spans them."]
    points = [it for panel in panels for line in panel.series.values() for it in line.values()]
    if any(point.timeouts for point in points):
        notes.append(
            "An open triangle marks a run stopped at its time limit: the true time lies above. "
            "Triangles of one x stand side by side."
        )
    if any(point.inexact for point in points):
        notes.append("A circled point rests on an answer that is not exact.")
    if any(panel.published for panel in panels):
        notes.append(_PUBLISHED_NOTE)
    if any(panel.nulls for panel in panels):
        notes.append(null_models.BAND_NOTE)
    drawn = [panel for panel in panels if panel.has_points] or panels[:1]
    if left_out := len(panels) - len(drawn):
        notes.append(f"{left_out} panel(s) with no finished run are left out.")
    solvers = [series.solver for panel in drawn for series in panel.series | panel.published]
    width = plot.panel_width(len(drawn))
    draw = partial(_draw, drawn, styles_of(study, solvers), width)
    height = 2.5 + max(legend_inches(_names(panel), width) for panel in drawn)
    yield plot.figure(draw, len(drawn), notes, height + 0.4 * any(map(_is_slanted, drawn)))
    yield _values_table(plot, panels)


def p_value_rows(plot: Plot, panels: list[Panel]) -> Iterator[list[Entry]]:
    """Rows of plot, quantity, setting, x and null model, followed by the entries of their test."""
    for panel in panels:
        for (series, model), tests in panel.nulls.items():
            setting = ", ".join(filter(None, [*panel.title.split("\n"), series.name]))
            for x, test in tests.items():
                yield [plot.name, panel.ylabel, setting, model, _x_entry(panel, x), *test.entries]


def _values_table(plot: Plot, panels: list[Panel]) -> Table:
    first = panels[0]
    header = ["Series", first.xlabel, f"{first.ylabel}, {first.aggregate}"]
    several = len(panels) > 1
    if several:
        header = ["Panel", "Series", "x", "y"]
    rows: list[list[Entry]] = [
        [*[_heading(panel)] * several, _name(panel, series), _x_entry(panel, x), *spread(point)]
        for panel in panels
        for series, line in (panel.series | panel.published).items()
        for x, point in line.items()
    ]
    header += ["Least", "Most", "Finished"]
    title = f"{plot.caption}: plotted values"
    return Table(plot.name, title, header, rows, [BOUNDS], grouped=True, folded=several)


def _heading(panel: Panel) -> str:
    return f"{panel.ylabel} by {panel.xlabel}; {panel.title}".replace("\n", ", ")


def _x_entry(panel: Panel, x: Any) -> Entry:
    """A length such as 2h is its seconds in a CSV file."""
    place = (panel.places or {}).get(x, math.inf)
    return Phrase(x, place) if isinstance(x, str) and math.isfinite(place) else x


def _name(panel: Panel, series: Series) -> str:
    return series.name or "observed" * bool(panel.nulls)


def _null_name(series: Series, model: str) -> str:
    return ", ".join(filter(None, [series.name, f"shuffled {model}"]))


def _names(panel: Panel) -> list[str]:
    lines = [_name(panel, series) for series in panel.series | panel.published]
    return lines + [_null_name(*null) for null in panel.nulls]


def _draw(
    panels: list[Panel],
    styles: dict[SolverVariant, Style],
    width: float,
    all_axes: Sequence["Axes"],
) -> None:
    for panel, axes in zip(panels, all_axes, strict=True):
        axes.set(title=panel.title, xlabel=panel.xlabel, ylabel=panel.ylabel)
        points = [point for line in panel.series.values() for point in line.values()]
        failures = [status for point in points for status in point.failures]
        gaps = ", ".join(
            f"{failures.count(it)} {wording.status_text(it)}" for it in sorted({*failures})
        )
        if not panel.has_points:
            say_empty(axes, f"runs: {gaps}" if gaps else "not run at this scale")
            continue
        place = _set_x_axis(axes, panel)
        legend = _draw_lines(axes, panel, place, styles) | _draw_nulls(axes, panel, place, styles)
        legend |= _draw_marks(axes, panel, place, styles)
        _set_y_axis(axes, panel)
        legend.pop("", None)
        if legend or gaps:
            title = f"Runs not drawn: {gaps}" if gaps else ""
            add_legend(axes, legend, width, 0.95 if _is_slanted(panel) else 0.45, title)


def _drawn(line: dict[Any, Estimate], place: dict[Any, float]) -> list[tuple[float, Estimate]]:
    return [
        (place[x], point) for x, point in line.items() if x in place and point.value is not None
    ]


def _draw_lines(
    axes: "Axes", panel: Panel, place: dict[Any, float], styles: dict[SolverVariant, Style]
) -> dict[str, Any]:
    legend: dict[str, Any] = {}
    for series, line in panel.series.items():
        if not (drawn := _drawn(line, place)):
            continue
        style: Style = styles[series.solver] | ({} if panel.places else {"linestyle": ""})
        if panel.places and (panel.published or panel.nulls):
            style["linestyle"] = "-"  # dots and dashes are for published values and null models
        xs, points = zip(*drawn, strict=True)
        # A line through lower bounds would look like a time that levels off.
        values = [math.nan if point.at_least else point.value for point in points]
        (legend[_name(panel, series)],) = axes.plot(xs, values, zorder=3, **style)
        least, most = [it.least for it in points], [it.most for it in points]
        axes.vlines(xs, least, most, color=style["color"], linewidth=0.9)
    for series, line in panel.published.items():
        values = [point.interval[0] for point in line.values()]
        (legend[series.name],) = axes.plot(list(line), values, **styles[series.solver] | _PUBLISHED)
    return legend


def _draw_nulls(
    axes: "Axes", panel: Panel, place: dict[Any, float], styles: dict[SolverVariant, Style]
) -> dict[str, Any]:
    legend: dict[str, Any] = {}
    for rank, ((series, model), tests) in enumerate(panel.nulls.items(), 1):
        bands = [(place[x], *test.band) for x, test in tests.items() if x in place and test.band]
        if not bands:
            continue
        xs, low, median, high = zip(*bands, strict=True)
        color = _NULL_COLORS.get(model, "0.5")
        if len(panel.series) > 1 and series.solver in styles:
            color = styles[series.solver]["color"]
        if panel.places and len(xs) > 1:
            band: Any = axes.fill_between(xs, low, high, color=color, alpha=0.25, linewidth=0)
            (line,) = axes.plot(xs, median, color=color, linestyle=_NULL_DASHES.get(model, "--"))
            legend[_null_name(series, model)] = band, line
        else:
            beside: Style = {"color": color, "transform": _shifted(axes, 11 * rank)}
            for x, ends in zip(xs, zip(low, high, strict=True), strict=True):
                axes.plot([x, x], ends, lw=8, alpha=0.35, solid_capstyle="butt", **beside)
            (line,) = axes.plot(xs, median, "_", markersize=8, markeredgewidth=1.5, **beside)
            axes.update_datalim([(x, y) for x in xs for y in (*low, *high)])
            legend[_null_name(series, model)] = line
    return legend


def _draw_marks(
    axes: "Axes", panel: Panel, place: dict[Any, float], styles: dict[SolverVariant, Style]
) -> dict[str, Any]:
    """Marks the points that were stopped, are not exact, or disagree."""
    legend: dict[str, Any] = {}
    drawn = [
        (x, point, styles[series.solver]["color"])
        for series, line in panel.series.items()
        for x, point in _drawn(line, place)
    ]
    stopped: dict[float, list[tuple[Any, str]]] = {}
    for x, point, color in drawn:
        if point.timeouts:
            stopped.setdefault(x, []).append((point.most, color))
    for x, marks in stopped.items():
        for rank, (y, color) in enumerate(marks):
            beside = _shifted(axes, 7 * (rank - (len(marks) - 1) / 2))
            axes.plot([x], [y], color=color, transform=beside, clip_on=False, zorder=4, **_TIMEOUT)
            axes.update_datalim([(x, y)])
    if stopped:
        limits = wording.listed([wording.number(limit) for limit in panel.time_limits])
        name = f"stopped at {limits} s" if limits else "timed out"
        (legend[name],) = axes.plot([], [], color="0.3", **_TIMEOUT)
    if inexact := [(x, point.value) for x, point, _ in drawn if point.inexact]:
        (legend["not exact"],) = axes.plot(*zip(*inexact, strict=True), color="0.3", **_INEXACT)
    if disputed := [(x, point.value) for x, point, _ in drawn if point.disagrees]:
        (legend["disagrees"],) = axes.plot(*zip(*disputed, strict=True), **_DISAGREES)
    return legend


def _shifted(axes: "Axes", points: float) -> Any:
    """The data's coordinates, moved to the right by that many points."""
    from matplotlib.transforms import ScaledTranslation

    return axes.transData + ScaledTranslation(points / 72, 0, axes.figure.dpi_scale_trans)


def _is_slanted(panel: Panel) -> bool:
    """Whether its x are categories whose names do not fit side by side."""
    names = {wording.text(x) for line in panel.series.values() for x in line}
    return not panel.places and len(names) * max(map(len, names), default=0) > 26


def _set_x_axis(axes: "Axes", panel: Panel) -> dict[Any, float]:
    """Scales and labels the axis, and returns the place of each x that has a value."""
    lines = panel.series.values()
    xs = [x for line in lines for x, it in line.items() if x is not None and it.value is not None]
    xs = list(dict.fromkeys(xs))
    finite = [panel.places[x] for x in xs if x != wording.NO_LIMIT] if panel.places else []
    if not panel.places or not finite:
        names = [shortened(wording.text(x), 16) for x in xs]
        slant: Style = {"rotation": 30, "ha": "right"} if _is_slanted(panel) else {}
        axes.set_xticks(range(len(xs)), names, **slant)
        axes.set_xlim(-0.5, len(xs) - 0.5)
        return {x: index for index, x in enumerate(xs)}
    axes.set_xscale(scale(panel.xscale, finite))
    low, high = min(finite), max(finite)
    is_log = axes.get_xscale() == "log"
    beyond = high * max((high / low) ** 0.25, 2) if is_log else high + ((high - low) / 4 or 1)
    place = {x: min(panel.places[x], beyond) for x in xs}
    if any(isinstance(x, str) for x in xs):
        _label_as_typed(axes, place)
    elif not is_log and all(isinstance(x, int) for x in xs):
        axes.locator_params(axis="x", integer=True, nbins=6)
    return place


def _label_as_typed(axes: "Axes", place: dict[Any, float]) -> None:
    """Gives each x a tick, and its label unless that would run into the one before."""
    along = math.log if axes.get_xscale() == "log" else float
    ordered = sorted(place, key=place.__getitem__)
    letter = (along(place[ordered[-1]]) - along(place[ordered[0]])) / 32  # its width on the axis
    labels, free_from = [], -math.inf
    for x in ordered:
        text = "∞" if x == wording.NO_LIMIT else wording.text(x)
        middle, half = along(place[x]), letter * len(text) / 2
        labels.append(text if middle - half >= free_from else "")
        free_from = middle + half + letter / 2 if labels[-1] else free_from
    axes.set_xticks([place[x] for x in ordered], labels)
    axes.set_xticks([], minor=True)


def _set_y_axis(axes: "Axes", panel: Panel) -> None:
    points = [point for line in panel.series.values() for point in line.values()]
    ys = [y for point in points for y in (point.least, point.most) if y is not None]
    ys += [y for tests in panel.nulls.values() for test in tests.values() for y in test.band]
    axes.set_yscale(scale(panel.yscale, ys))
    if axes.get_yscale() == "linear" and min(ys) >= 0 and max(ys) > 0:
        axes.set_ylim(0, 1.08 * max(ys))
