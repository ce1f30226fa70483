"""Figures 12 to 15: their panels, and the table of their means."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from rrx.experiments.figure import Figure, line_style, say_empty
from rrx.experiments.judging import intervals
from rrx.experiments.rendering import wording
from rrx.experiments.rendering.solvers import Names
from rrx.experiments.rendering.study import Study
from rrx.experiments.restless._curves import SHARE, STEPS, TITLES, curves, finished
from rrx.experiments.runs import Runs
from rrx.experiments.table import Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_RULES = {"random": "at random", "degree": "by highest degree"}
_NOTE = (
    "Reachability is the share of the vertices, separators aside, that are reached by then. A line "
    "is the mean over random sources, and its band the 95% confidence interval of that mean. All "
    "lines have the same sources, so their differences are surer than the bands suggest."
)


def exhibits(study: Study, rows: str) -> Iterator[Figure | Table]:
    """A panel for each data set at hand and value of `rows`, and a line for each other setting."""
    name, shown = study.name.rpartition("/")[2], finished(study.runs)
    datasets = shown.values("dataset")
    panels = [(value, dataset) for value in shown.values(rows) for dataset in datasets]
    varied = [key for key in study.axes if len(shown.values(key)) > 1]
    lines = [key for key in varied if key not in ("dataset", rows)]
    looks = list(shown.by(*lines))  # a line's look is the same in every panel

    def draw(axes: Sequence["Axes"]) -> None:
        if not panels:
            return say_empty(axes[0], "no run has finished")
        for panel, (value, dataset) in zip(axes, panels, strict=True):
            title = f"{TITLES.get(dataset, dataset)}, {_label(rows, value)}"
            panel.set(title=title, xlabel="Time step", ylim=(0, 1.03))
            _draw(study, panel, shown.where({rows: value}, dataset=dataset), lines, looks)
        for panel in axes[:: len(datasets)]:
            panel.set_ylabel("Reachability")
        handles = {line.get_label(): line for panel in axes for line in panel.lines}
        if lines:
            legend: dict[str, Any] = {
                "loc": "outside upper center",
                "ncols": min(len(handles), 2 * len(datasets)),
            }
            axes[0].figure.legend(handles=list(handles.values()), **legend)
        return None

    counts = max(len(panels), 1), max(len(datasets), 1)
    yield Figure(name, study.title, draw, *counts, [_NOTE], (2.4, 2.2))
    yield _table(study, name, [rows, *lines])


def _draw(study: Study, axes: "Axes", runs: Runs, keys: list[str], looks: list[Any]) -> None:
    names = Names(study)
    for values, line in runs.by(*keys).items():
        shares, times = curves(study, line), np.linspace(0, max(line.values("tau")), STEPS)
        style: dict[str, Any] = line_style(looks.index(values)) | {"marker": ""}
        label = ", ".join(map(_label, keys, names.within(keys, values)))
        axes.plot(times, shares.mean(axis=0), label=label, **style)
        band = [(it.low, it.high) for it in map(intervals.of_values, shares.T)]
        low, high = np.clip(band, 0, 1).T
        axes.fill_between(times, low, high, color=style["color"], alpha=0.15, linewidth=0)
    axes.locator_params(axis="x", nbins=3)


def _label(key: str, value: Any) -> str:
    is_share = key == SHARE and value is not None
    return f"{value:.0%} separators" if is_share else _RULES.get(value, wording.setting(key, value))


def _table(study: Study, name: str, keys: list[str]) -> Table:
    rows, names = [], Names(study)
    for (dataset, *values), runs in study.runs.where(grid="contacts").by("dataset", *keys).items():
        measures: list[Any] = [
            None,
            None,
            None,
            ", ".join(map(wording.status_text, runs.values("status"))),
        ]
        if len(shares := curves(study, finished(runs))):
            statistics = shares[:, -1].mean(), shares.mean(), shares.std(axis=0).mean()
            measures = [*map(float, statistics), wording.share(len(shares), len(runs))]
        rows.append([TITLES.get(dataset, dataset), *names.within(keys, values), *measures])
    heads = ["At the end", "Mean over time", "Deviation between sources", "Sources"]
    header = ["Data set", *map(wording.symbol, keys), *heads]
    return Table(name, f"{study.title}: mean reachability", header, rows, grouped=True)
