"""The plots that compare solvers instance by instance: cactus, profile and scatter.

The profile is that of Dolan and Moré, "Benchmarking optimization software with performance
profiles".
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

from rrx.errors import RrxError, one_of
from rrx.experiments.figure import Figure, say_empty
from rrx.experiments.plotting.specs import Plot, Spec, facets, keys_of, scale_of
from rrx.experiments.plotting.styles import Style, add_legend, legend_inches, scale, styles_of
from rrx.experiments.rendering import wording
from rrx.experiments.rendering.solvers import Contest, Names, SolverVariant, cost
from rrx.experiments.rendering.study import Study
from rrx.experiments.rendering.wording import Entry, Phrase
from rrx.experiments.runs import TIME, Runs
from rrx.experiments.table import Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LEAST = 1e-9  # stands for a time of 0, which has no ratio and no logarithm
_NOTES = {
    "cactus": "A line counts the instances that a solver solved, each within that time.",
    "profile": "A line gives the share of the instances that a solver solved within that factor of "
    "the best solver of each. Only instances that all solvers were given count.",
    "scatter": "A point is an instance. Below the diagonal, the solver of the y axis is faster. An "
    "open mark beyond a dashed line is an instance that the solver of that axis did not solve.",
}


@dataclass(frozen=True)
class _Panel:
    title: str
    spec: Spec
    contest: Contest
    key: str = TIME
    pair: tuple[SolverVariant, ...] = ()  # of a scatter plot

    def costs(self, solver: SolverVariant, instances: Sequence[str]) -> list[float]:
        """The solver's time on each instance, or infinity where it did not solve it."""
        return [max(cost(self.contest.results[solver][it], self.key), _LEAST) for it in instances]

    def steps(self, kind: str) -> dict[SolverVariant, list[tuple[float, float]]]:
        """For each solver, the x at which its line rises, and the y to which."""
        results = self.contest.results
        if kind == "cactus":
            return {it: _counted(self.costs(it, list(runs)), 1) for it, runs in results.items()}
        shared = self.contest.shared(list(results))
        costs = {solver: self.costs(solver, shared) for solver in results}
        best = [min(each) for each in zip(*costs.values(), strict=True)]
        return {
            solver: _counted([a / b for a, b in zip(own, best, strict=True)], len(shared))
            for solver, own in costs.items()
        }


def _counted(values: list[float], total: int) -> list[tuple[float, float]]:
    """Each finite value, with how many are at most that, as a share of `total` unless it is 1."""
    counts = {it: count for count, it in enumerate(sorted(filter(math.isfinite, values)), 1)}
    return [(value, count if total == 1 else count / total) for value, count in counts.items()]


def exhibits(study: Study, plot: Plot) -> Iterator[Figure | Table]:
    panels = [panel for spec in plot.specs for panel in _panels(study, plot.kind, spec)]
    names, width = Names(study), plot.panel_width(len(panels))
    notes = [
        _NOTES[plot.kind],
        *dict.fromkeys(it for panel in panels for it in panel.contest.notes),
    ]
    if plot.kind == "scatter":
        draw, height = partial(_draw_scatters, panels, names), min(width, 3.2)
        header, rows = _scatter_values(panels, names)
    else:
        solvers = [solver for panel in panels for solver in panel.contest.results]
        draw = partial(_draw_steps, panels, names, plot.kind, styles_of(study, solvers), width)
        height = 2.5 + legend_inches([*map(names.of, dict.fromkeys(solvers))], width)
        header, rows = _step_values(panels, names, plot.kind)
    yield plot.figure(draw, len(panels), notes, height)
    if len({panel.title for panel in panels}) < 2:
        header, rows = header[1:], [row[1:] for row in rows]
    title = f"{plot.caption}: plotted values"
    yield Table(plot.name, title, header, rows, notes, grouped=True, folded=True)


def _panels(study: Study, kind: str, spec: Spec) -> Iterator[_Panel]:
    key = TIME if kind == "scatter" else str(spec.get("y", TIME))
    if any(isinstance(value, str) for value in study.runs.values(key)):
        raise RrxError(f"y must be a number, and {key} is text")
    series = [each for each in keys_of(spec, "series") if each != "algorithm"]
    for axis in ("xscale", "yscale"):
        scale_of(spec, axis)
    for title, runs in facets(study, spec, [key, *series]):
        panel = _Panel(title, spec, Contest.of(study, runs, series), key)
        pairs = _pairs(study, panel, runs) if kind == "scatter" else []
        yield from [replace(panel, pair=pair) for pair in pairs] or [panel]


def _pairs(study: Study, panel: _Panel, runs: Runs) -> list[tuple[SolverVariant, SolverVariant]]:
    """The solvers of `x` against those of `y`; by default the first against each other."""
    solvers, names = list(panel.contest.results), Names(study)

    def named(axis: str) -> list[SolverVariant]:
        given = str(panel.spec[axis])
        known = {it: (it.algorithm, names.of(it), wording.plain(names.of(it))) for it in solvers}
        planned = [str(it) for it in study.runs.values("algorithm")]
        one_of(f"solver for {axis}", given, [*planned, *(it[2] for it in known.values())])
        return [solver for solver, its in known.items() if given in its]

    ys = named("y") if "y" in panel.spec else solvers
    xs = named("x") if "x" in panel.spec else [it for it in solvers if [it] != ys][:1]
    added = runs.where(added=True).values("algorithm")
    ys = list(dict.fromkeys([*ys, *(it for it in solvers if it.algorithm in added)]))
    return [(x, y) for x in xs for y in ys if x != y]


def _step_labels(panel: _Panel, kind: str) -> tuple[str, str]:
    if kind == "cactus":
        return wording.label(panel.key), "Instances solved"
    best = "fastest" if panel.key == TIME else f"least {panel.key}"
    return f"Factor of the {best}", "Share of instances"


def _step_values(
    panels: list[_Panel], names: Names, kind: str
) -> tuple[list[str], list[list[Entry]]]:
    columns = ("time", "solved") if kind == "cactus" else ("ratio", "share")
    heads = map(Phrase, _step_labels(panels[0], kind), columns)
    rows: list[list[Entry]] = [
        [panel.title, names.of(solver), *step]
        for panel in panels
        for solver, steps in panel.steps(kind).items()
        for step in steps
    ]
    return [Phrase("Panel", "panel"), Phrase("Solver", "algorithm"), *heads], rows


def _scatter_values(panels: list[_Panel], names: Names) -> tuple[list[str], list[list[Entry]]]:
    rows: list[list[Entry]] = [
        [panel.title, *map(names.of, panel.pair), instance]
        + [panel.contest.results[solver][instance].estimate() for solver in panel.pair]
        for panel in panels
        for instance in panel.contest.shared(panel.pair)
    ]
    heads = {"panel": "Panel", "x_algorithm": "Solver of x", "y_algorithm": "Solver of y"}
    heads |= {"instance": "Instance", "x": "x (s)", "y": "y (s)"}
    return [Phrase(head, name) for name, head in heads.items()], rows


def _limits(instances: list[Runs]) -> list[float]:
    return sorted({limit for runs in instances for limit in runs.values("time_limit")})


def _set_labels(axes: "Axes", panel: _Panel, xlabel: str, ylabel: str) -> None:
    given = panel.spec.get
    axes.set(title=panel.title, xlabel=given("xlabel", xlabel), ylabel=given("ylabel", ylabel))


def _draw_steps(
    panels: list[_Panel],
    names: Names,
    kind: str,
    styles: dict[SolverVariant, Style],
    width: float,
    all_axes: Sequence["Axes"],
) -> None:
    for panel, axes in zip(panels, all_axes, strict=True):
        _set_labels(axes, panel, *_step_labels(panel, kind))
        lines, results = panel.steps(kind), panel.contest.results.values()
        if not (xs := [x for steps in lines.values() for x, _ in steps]):
            say_empty(axes, "no instance was solved")
            continue
        limits = _limits([runs for each in results for runs in each.values()])
        limits = limits if kind == "cactus" and panel.key == TIME else []
        start, end = min(xs), max(xs + (limits or [1.2 * max(xs)]))
        legend: dict[str, Any] = {}
        for solver, steps in lines.items():
            x, y = zip((start, 0), *steps, (end, steps[-1][1] if steps else 0), strict=True)
            marks: Style = {"markevery": slice(1, -1, len(steps) // 8 + 1), "clip_on": False}
            (legend[names.of(solver)],) = axes.step(x, y, where="post", **styles[solver] | marks)
        axes.set_xscale(scale(scale_of(panel.spec, "xscale"), [start, end]))
        top = max(map(len, results)) if kind == "cactus" else 1
        if scale_of(panel.spec, "yscale") == "log":
            axes.set_yscale("log")
        else:
            axes.set_ylim(0, 1.04 * top)
            axes.locator_params(axis="y", integer=kind == "cactus", nbins=6)
        if len(limits) == 1:
            legend["time limit"] = axes.axvline(limits[0], color="0.4", linewidth=0.7)
        add_legend(axes, legend, width)


def _draw_scatters(panels: list[_Panel], names: Names, all_axes: Sequence["Axes"]) -> None:
    for panel, axes in zip(panels, all_axes, strict=True):
        instances = panel.contest.shared(panel.pair)
        sides = [panel.costs(solver, instances) for solver in panel.pair]
        if not (times := [time for side in sides for time in side if math.isfinite(time)]):
            say_empty(axes, "no two solvers share a solved instance")
            continue
        _set_labels(axes, panel, *(f"{names.of(solver)}, time (s)" for solver in panel.pair))
        runs = [panel.contest.results[solver][it] for solver in panel.pair for it in instances]
        unsolved = len(times) < len(runs)
        low, high = min(times), max(times + _limits(runs) * unsolved)
        margin = max((high / low) ** 0.07, 1.1)
        limits = low / margin, high * margin**2
        for is_solved in (True, False):
            pairs = [it for it in zip(*sides, strict=True) if math.isfinite(max(it)) == is_solved]
            xs, ys = ([min(it[side], high * margin) for it in pairs] for side in (0, 1))
            axes.plot(xs, ys, "o", color="0.15", alpha=0.7, mfc=None if is_solved else "none")
        axes.plot(limits, limits, color="0.5", linewidth=0.7, zorder=1)
        for line in (axes.axvline, axes.axhline) * unsolved:
            line(high, color="0.4", linewidth=0.7, linestyle="--")
        for axis in ("xscale", "yscale"):
            axes.set(**{axis: scale(scale_of(panel.spec, axis, "log"), limits)})
        axes.set(xlim=limits, ylim=limits)
