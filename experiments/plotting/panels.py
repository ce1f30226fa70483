"""Sorts the runs of a plot of lines into panels, series and points."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from rrx.errors import RrxError, one_of
from rrx.experiments.plotting.null_models import NullTest
from rrx.experiments.plotting.specs import Plot, Spec, facets, keys_of, scale_of
from rrx.experiments.rendering import wording
from rrx.experiments.rendering.solvers import Names, SolverVariant
from rrx.experiments.rendering.study import Study
from rrx.experiments.runs import AGGREGATES, ANSWER, SHUFFLE, TIME, Estimate, Runs, is_number
from rrx.runner.store.rows import in_seconds

_NAMING_KEYS = ("dataset", "dataset.path", "algorithm", "problem.source", "problem.target")
_REACHING = {"reach", "reached_by"}


class Series(NamedTuple):
    """A line: the solver that gives it its colour, and its name in legends and tables."""

    solver: SolverVariant
    name: str


@dataclass(frozen=True)
class Panel:
    title: str
    xlabel: str
    ylabel: str
    xscale: str  # auto, linear or log
    yscale: str
    aggregate: str
    series: dict[Series, dict[Any, Estimate]]  # then by x, which is None where a run has none
    published: dict[Series, dict[Any, Estimate]]
    nulls: dict[tuple[Series, str], dict[Any, NullTest]]  # by observed series and null model
    places: dict[Any, float] | None  # of each x on its axis, unless they are categories
    time_limits: tuple[float, ...]  # of the runs that were stopped

    @property
    def has_points(self) -> bool:
        lines = self.series.values()
        return any(
            x is not None and it.value is not None for line in lines for x, it in line.items()
        )


def panels_of(study: Study, plot: Plot) -> list[Panel]:
    return [panel for spec in plot.specs for panel in _panels(study, spec)]


def _panels(study: Study, spec: Spec) -> Iterator[Panel]:
    if "x" not in spec:
        raise RrxError(f"x is missing; the grids vary {', '.join(study.axes) or 'nothing'}")
    x, y, given = str(spec["x"]), str(spec.get("y", TIME)), keys_of(spec, "series")
    if any(isinstance(value, str) for value in study.runs.values(y)):
        raise RrxError(f"y must be a number, and {y} is text")
    aggregate = one_of("aggregate", spec.get("aggregate", "median"), AGGREGATES)
    of_answer, names = y.startswith((ANSWER, "stats.", "answer_rows")), Names(study)
    for title, runs in facets(study, spec, [x, y, *given]):
        observed, shuffled = runs.where({SHUFFLE: None}), runs.where({SHUFFLE: bool})
        if not (of_answer and observed and shuffled):
            observed, shuffled = runs, Runs()
        across = _x_key(x, runs, bool(shuffled))
        places = _places(across, runs)
        keys = _series_keys(study, observed, shuffled, across, given)
        lines = _lines(observed, keys, names)
        alike = {key: runs.values(key) for key in ("grid", "k")}
        printed = study.published.where(spec.get("where", {})).where({y: bool} | alike)
        reaching = y == "answer.rows" and {*runs.values("problem")} <= _REACHING
        yield Panel(
            title=title,
            xlabel=str(spec.get("xlabel", wording.label(across))),
            ylabel=str(spec.get("ylabel", "Vertices reached" if reaching else wording.label(y))),
            xscale=scale_of(spec, "xscale"),
            yscale=scale_of(spec, "yscale", "linear" if y.startswith(ANSWER) else "auto"),
            aggregate=aggregate,
            series={
                series: {at: it.estimate(y, aggregate) for at, it in _points(line, across, places)}
                for series, line in lines.items()
            },
            published={
                series: {at: it.estimate(y, aggregate) for (at,), it in line.by(x).items()}
                for series, line in _published_lines(printed, given).items()
            },
            nulls={
                (series, model): {
                    at: NullTest.of(lines.get(series, Runs()).where({across: at}), it, y, aggregate)
                    for at, it in _points(draws, across, places)
                }
                for series, line in _lines(shuffled, keys, names).items()
                for (model,), draws in line.by(SHUFFLE).items()
            },
            places=places,
            time_limits=tuple(sorted(runs.where(status="timeout").values("time_limit"))),
        )


def _x_key(x: str, runs: Runs, has_nulls: bool) -> str:
    if x == SHUFFLE and has_nulls:
        return "dataset"  # the null models stand side by side, each against the observed value
    as_typed = x == "delta" and any(isinstance(it, str) for it in runs.values("problem.delta"))
    return "problem.delta" if as_typed else x


def _places(x: str, runs: Runs) -> dict[Any, float] | None:
    """A number stands at itself, a length such as 2h at its seconds, and no limit at infinity."""
    places: dict[Any, float] = {}
    for value in runs.values(x):
        if value == wording.NO_LIMIT:
            places[value] = math.inf
        elif is_number(value) and not isinstance(value, bool):
            places[value] = value
        elif x in _NAMING_KEYS or (length := in_seconds(value)) is None:
            return None
        else:
            places[value] = length
    kinds = {isinstance(value, str) for value in places if value != wording.NO_LIMIT}
    in_other_units = len(kinds) > 1 and any(unit != "s" for unit in runs.values("dataset.unit"))
    return None if in_other_units or not any(map(math.isfinite, places.values())) else places


def _points(line: Runs, x: str, places: dict[Any, float] | None) -> list[tuple[Any, Runs]]:
    points = [(at, runs) for (at,), runs in line.by(x).items()]
    return sorted(points, key=lambda it: places.get(it[0], math.inf)) if places else points


def _series_keys(
    study: Study, observed: Runs, shuffled: Runs, x: str, given: list[str]
) -> list[str]:
    """`given`, and every axis that would otherwise be averaged away within one point."""
    keys = [key for key in given if not (shuffled and key == SHUFFLE)]
    for runs in (observed, *shuffled.by(SHUFFLE).values()):
        placed = runs.where({x: lambda _: True})
        keys += placed.splitting([x, *keys], ["algorithm", *study.axes])
        # An added solver is in all grids, also in those that differ only in their algorithms.
        keys += placed.where(added=False).distinct().splitting([x, *keys], ["grid"])
    if shuffled and not {*observed.values("grid")} & {*shuffled.values("grid")}:
        keys = [key for key in keys if key != "grid" or len(observed.values("grid")) > 1]
    return keys


def _lines(runs: Runs, keys: list[str], names: Names) -> dict[Series, Runs]:
    lines = {}
    others = [key for key in keys if key != "algorithm"]
    for line in runs.by(*keys).values():
        first, algorithms = next(iter(line)), line.values("algorithm")
        variant = wording.variant(others, [first.get(key) for key in others])
        solver = SolverVariant(str(algorithms[0]) if len(algorithms) == 1 else "", variant)
        is_named = "algorithm" in keys or solver.algorithm in names.heuristics
        lines[Series(solver, names.of(solver) if is_named else variant)] = line
    return lines


def _published_lines(printed: Runs, keys: list[str]) -> dict[Series, Runs]:
    others = [key for key in keys if key != "algorithm"]
    lines = {}
    for values, line in printed.by(*keys).items():
        first = next(iter(line))
        solver = SolverVariant(
            first["algorithm"], wording.variant(others, [*map(first.get, others)])
        )
        name = wording.variant(keys, values).replace("paper", "algebraic", 1)
        lines[Series(solver, f"published: {name}")] = line
    return lines
