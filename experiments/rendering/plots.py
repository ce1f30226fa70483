"""The tables and figures that need no code: those of `plots`, and the table of all runs."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from rrx.experiments.figure import Figure, line_style, say_empty
from rrx.experiments.rendering import wording
from rrx.experiments.rendering.panels import Panel, Plot, plots_of
from rrx.experiments.rendering.study import Study
from rrx.experiments.rendering.wording import BOUNDS, Entry
from rrx.experiments.runs import TIME, Estimate, is_number
from rrx.experiments.table import Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_TIMEOUT: dict[str, Any] = {"marker": "^", "markersize": 7, "markerfacecolor": "white", "ls": ""}
_DISAGREES: dict[str, Any] = {"marker": "x", "markersize": 10, "color": "black", "ls": ""}
_PUBLISHED: dict[str, Any] = {"markerfacecolor": "white", "linestyle": ":", "linewidth": 0.9}
_LEGEND_NAMES = {"paper": "paper (reimplemented)", "authors": "authors' program"}
_PUBLISHED_NOTE = (
    "A dotted line with open marks gives published values, from the authors' program on their "
    "machine. All else was measured here."
)
_USUAL_STYLES = {"paper": 0, "dfs": 1, "casteigts": 1, "sieve": 2, "auto": 3}


def declared(study: Study) -> Iterator[Figure | Table]:
    for plot in plots_of(study):
        aggregates = " or ".join(dict.fromkeys(panel.aggregate for panel in plot.panels))
        notes = [
            f"A point is the {aggregates} of its repeats, and its bar spans them. An open "
            "triangle marks a run stopped at its time limit: the true time lies above.",
        ]
        if any(panel.published for panel in plot.panels):
            notes.append(_PUBLISHED_NOTE)
        drawn = replace(plot, panels=[it for it in plot.panels if it.has_points] or plot.panels[:1])
        if left_out := len(plot.panels) - len(drawn.panels):
            notes.append(f"{left_out} panel(s) with no finished run are left out.")
        draw, size = partial(_draw, drawn), _panel_inches(drawn)
        yield Figure(plot.name, plot.caption, draw, len(drawn.panels), plot.columns, notes, size)
        yield _points_table(plot)


def runs_table(study: Study, *, folded: bool) -> Table:
    """One row for each point of the grids."""
    keys = ["grid"] * (len(study.runs.values("grid")) > 1) + study.axes or ["algorithm"]
    rows: list[list[Entry]] = []
    for values, runs in study.runs.by(*keys).items():
        time = runs.estimate()
        measures = [runs.estimate(key, "max").value for key in ("m", "answer_rows", "peak_gb")]
        rows.append([*values, *_spread(time), *measures])
    heads = ["Median time (s)", "Least", "Most", "Finished", "Arcs", "Answer rows", "Peak GB"]
    notes = [f"Time is {TIME}. Arcs, answer rows and memory are the most of any repeat. {BOUNDS}"]
    title = f"{study.title}: every point"
    return Table("points", title, [*map(wording.label, keys), *heads], rows, notes, folded=folded)


def _spread(point: Estimate) -> list[Entry]:
    least = Estimate(point.least, at_least=not point.finished)
    most = Estimate(point.most, at_least=point.timeouts > 0)
    return [point, least, most, f"{point.finished} of {point.runs}"]


def _points_table(plot: Plot) -> Table:
    first = plot.panels[0]
    header = ["Series", first.xlabel, f"{first.ylabel}, {first.aggregate}"]
    several = len(plot.panels) > 1
    if several:
        header = ["Panel", "Series", "x", "y"]
    rows = [
        [f"{panel.ylabel} by {panel.xlabel}; {panel.title}".replace("\n", ", ")] * several
        + [name, x, *_spread(point)]
        for panel in plot.panels
        for name, line in _all_lines(panel).items()
        for x, point in line.items()
    ]
    header += ["Least", "Most", "Finished"]
    title = f"{plot.caption}: plotted values"
    return Table(plot.name, title, header, rows, [BOUNDS], grouped=True, folded=several)


def _all_lines(panel: Panel) -> dict[str, dict[Any, Estimate]]:
    return panel.series | {_as_published(name): line for name, line in panel.published.items()}


def _as_published(name: str) -> str:
    return f"published: {name.replace('paper', 'algebraic', 1)}"


def _as_measured(name: str) -> str:
    """`paper` alone would read as a value from the paper."""
    algorithm, comma, rest = name.partition(",")
    return _LEGEND_NAMES.get(algorithm, algorithm) + comma + rest


def _draw(plot: Plot, panels: Sequence["Axes"]) -> None:
    styles = _styles([name for panel in plot.panels for name in panel.series | panel.published])
    for panel, axes in zip(plot.panels, panels, strict=True):
        axes.set(title=panel.title, xlabel=panel.xlabel, ylabel=panel.ylabel)
        _draw_panel(panel, axes, styles)


def _styles(names: list[str]) -> dict[str, int]:
    """A series looks the same in every panel, and an algorithm the same in every figure."""
    styles: dict[str, int] = {}
    for name in sorted(dict.fromkeys(names), key=lambda it: it not in _USUAL_STYLES):
        wishes = [_USUAL_STYLES.get(name.partition(",")[0], 0), *range(len(names) + 1)]
        styles[name] = next(index for index in wishes if index not in styles.values())
    return styles


def _draw_panel(panel: Panel, axes: "Axes", styles: dict[str, int]) -> None:
    everything = [point for line in panel.series.values() for point in line.values()]
    failures = [status for point in everything for status in point.failures]
    gaps = ", ".join(
        f"{failures.count(it)} {wording.status_text(it)}" for it in sorted({*failures})
    )
    lines = {
        name: {x: point for x, point in line.items() if x is not None and point.value is not None}
        for name, line in panel.series.items()
    }
    xs = list(dict.fromkeys(x for line in lines.values() for x in line))
    if not xs:
        say_empty(axes, f"runs: {gaps}" if gaps else "not run at this scale")
        return
    numeric = all(is_number(x) and not isinstance(x, bool) for x in xs)
    place = {x: x if numeric else index for index, x in enumerate(xs)}
    legend = {}
    for name, line in lines.items():
        if points := sorted(((place[x], it) for x, it in line.items()), key=lambda it: it[0]):
            style = line_style(styles[name]) | ({} if numeric else {"linestyle": ""})
            if panel.published:
                style["linestyle"] = "-"  # dots are for published values
            legend[_as_measured(name)] = _draw_line(axes, points, style)
    for name, line in panel.published.items():
        style = line_style(styles[name]) | _PUBLISHED
        values = [point.interval[0] for point in line.values()]
        (legend[_as_published(name)],) = axes.plot(list(line), values, **style)
    if any(point.timeouts for point in everything):
        limits = wording.listed([wording.number(limit) for limit in panel.time_limits])
        stopped = f"stopped at {limits} s" if limits else "timed out"
        legend[stopped] = axes.plot([], [], color="0.3", **_TIMEOUT)[0]
    drawn = [(place[x], it) for line in lines.values() for x, it in line.items()]
    if disputed := [(x, point.value) for x, point in drawn if point.disagrees]:
        legend["disagrees"] = axes.plot(*zip(*disputed, strict=True), **_DISAGREES)[0]
    if numeric:
        _scale_x(axes, panel.xscale, xs)
    else:
        names = [_shortened(wording.text(x), 16) for x in xs]
        axes.set_xticks(range(len(xs)), names, rotation=30, ha="right")
        axes.set_xlim(-0.5, len(xs) - 0.5)
    ys = [y for it in everything for y in (it.least, it.most) if y is not None]
    axes.set_yscale(_scale(panel.yscale, ys))
    if axes.get_yscale() == "linear" and min(ys) >= 0 and max(ys) > 0:
        axes.set_ylim(0, 1.08 * max(ys))
    legend.pop("", None)
    if legend or gaps:
        axes.legend(
            legend.values(),
            # matplotlib hides a name that starts with "_".
            [f" {_shortened(name, 50)}" for name in legend],
            title=f"Runs not drawn: {gaps}" if gaps else None,
            title_fontsize=7,
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            bbox_transform=_below(axes, 0.45 if numeric else 0.95),
            ncols=_legend_columns(panel),
            columnspacing=0.8,
            handletextpad=0.2,
            borderaxespad=0,
        )


def _below(axes: "Axes", inches: float) -> Any:
    from matplotlib.transforms import ScaledTranslation

    return axes.transAxes + ScaledTranslation(0, -inches, axes.figure.dpi_scale_trans)


def _legend_columns(panel: Panel) -> int:
    return max(1, min(3, 40 // max(len(_as_measured(it)) for it in [*_all_lines(panel), " "])))


def _panel_inches(plot: Plot) -> tuple[float, float]:
    """With room for the longest legend."""
    lines = max(len(_all_lines(panel)) // _legend_columns(panel) for panel in plot.panels)
    return 2.9, 2.5 + 0.15 * lines


def _shortened(name: str, width: int) -> str:
    """Keeps the end, where paths differ. The table has the whole name."""
    return name if len(name) <= width else f"…{name[1 - width :]}"


def _draw_line(axes: "Axes", points: list[tuple[Any, Estimate]], style: dict[str, Any]) -> Any:
    xs = [x for x, _ in points]
    least, most = ([getattr(point, part) for _, point in points] for part in ("least", "most"))
    # A line through lower bounds would look like a time that levels off.
    values = [math.nan if it.at_least or it.value is None else it.value for _, it in points]
    (line,) = axes.plot(xs, values, **style)
    axes.vlines(xs, least, most, color=style["color"], linewidth=0.9)
    if stopped := [(x, point.most) for x, point in points if point.timeouts]:
        axes.plot(*zip(*stopped, strict=True), color=style["color"], **_TIMEOUT)
    return line


def _scale_x(axes: "Axes", wish: str, xs: list[float]) -> None:
    axes.set_xscale(_scale(wish, xs))
    if axes.get_xscale() == "linear" and all(isinstance(x, int) for x in xs):
        axes.locator_params(axis="x", integer=True, nbins=6)


def _scale(wish: str, values: list[float]) -> str:
    if min(values) <= 0:
        return "linear"
    return wish if wish != "auto" else "log" if max(values) > 20 * min(values) else "linear"
