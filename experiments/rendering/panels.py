"""Reads an experiment's `plots` key, and sorts its runs into panels, series and points."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from rrx.errors import RrxError, one_of, suggestion, whole_number
from rrx.experiments.rendering import wording
from rrx.experiments.rendering.study import PLANNED, Study
from rrx.experiments.runs import AGGREGATES, TIME, Estimate, Runs

_FIGURE_KEYS = ("name", "caption", "panels", "columns")
_PANEL_KEYS = (
    *("x", "y", "series", "facet", "grid", "where", "aggregate"),
    *("title", "show", "xlabel", "ylabel", "xscale", "yscale"),
)


@dataclass(frozen=True)
class Panel:
    title: str
    xlabel: str
    ylabel: str
    xscale: str  # auto, linear or log
    yscale: str
    aggregate: str
    series: dict[str, dict[Any, Estimate]]  # by name, then by x; None where a run has no x
    published: dict[str, dict[Any, Estimate]] = field(default_factory=dict)  # the same
    time_limits: tuple[float, ...] = ()  # of the runs that were stopped

    @property
    def has_points(self) -> bool:
        lines = self.series.values()
        return any(
            x is not None and it.value is not None for line in lines for x, it in line.items()
        )


@dataclass(frozen=True)
class Plot:
    name: str
    caption: str
    columns: int
    panels: list[Panel]


def plots_of(study: Study) -> list[Plot]:
    given = study.config.get("plots") or []
    specs = given if isinstance(given, list) else [given]
    stem = study.name.rpartition("/")[2]
    try:
        return [
            _plot(study, spec, stem if len(specs) == 1 else f"{stem}-{number}")
            for number, spec in enumerate(specs, 1)
        ]
    except RrxError as error:
        raise RrxError(f"plots of {study.name}: {error}") from None


def _plot(study: Study, given: object, name: str) -> Plot:
    spec = _checked(given, _FIGURE_KEYS + _PANEL_KEYS)
    parts = [spec | _checked(part, _PANEL_KEYS) for part in _listed(spec.get("panels") or [{}])]
    return Plot(
        name=str(spec.get("name", name)),
        caption=str(spec.get("caption", study.title)),
        columns=whole_number("columns", spec.get("columns", 4), 1),
        panels=[panel for part in parts for panel in _panels(study, part)],
    )


def _checked(spec: object, keys: tuple[str, ...]) -> dict[str, Any]:
    if not isinstance(spec, dict):
        raise RrxError(f"a plot is a mapping such as {{x: dataset.n, y: solve_s}}, not {spec!r}")
    return {one_of("key", key, keys): value for key, value in spec.items() if value is not None}


def _panels(study: Study, spec: Mapping[str, Any]) -> Iterator[Panel]:
    if "x" not in spec:
        raise RrxError(f"x is missing; the grids vary {', '.join(study.axes) or 'nothing'}")
    where = spec.get("where", {})
    if not isinstance(where, dict):
        raise RrxError(f"where is a mapping such as {{algorithm: sieve}}, not {where!r}")
    x, y = str(spec["x"]), str(spec.get("y", TIME))
    series, facet, show = (
        [str(key) for key in _listed(spec.get(part, []))] for part in ("series", "facet", "show")
    )
    _check_keys(study, [x, y, *series, *facet, *map(str, where)])
    if any(isinstance(value, str) for value in study.runs.values(y)):
        raise RrxError(f"y must be a number, and {y} is text")
    runs = study.runs.where(where)
    if "grid" in spec:
        grids = [*(study.config.get("grids") or {}), *study.runs.values("grid")]
        runs = runs.where(grid=[one_of("grid", it, grids) for it in _listed(spec["grid"])])
    aggregate = one_of("aggregate", spec.get("aggregate", "median"), AGGREGATES)
    for values, part in (runs.by(*facet) or {(): runs}).items():
        keys = _series_keys(part, x, series, [*study.axes, "grid"])
        alike = {key: part.values(key) for key in ("grid", "k")}
        printed = study.published.where(where).where({y: bool} | alike)
        heading = ", ".join(filter(None, [str(spec.get("title", "")), _name(facet, values)]))
        yield Panel(
            title="\n".join(filter(None, [heading, wording.settings(part, show)])),
            xlabel=str(spec.get("xlabel", wording.label(x))),
            ylabel=str(spec.get("ylabel", wording.label(y))),
            xscale=one_of("xscale", spec.get("xscale", "auto"), ("auto", "linear", "log")),
            yscale=one_of("yscale", spec.get("yscale", "auto"), ("auto", "linear", "log")),
            aggregate=aggregate,
            series=_lines(part, keys, x, y, aggregate),
            published=_lines(printed, series, x, y, aggregate),
            time_limits=tuple(sorted(part.where(status="timeout").values("time_limit"))),
        )


def _lines(
    runs: Runs, keys: list[str], x: str, y: str, aggregate: str
) -> dict[str, dict[Any, Estimate]]:
    return {
        _name(keys, names): {at: it.estimate(y, aggregate) for (at,), it in line.by(x).items()}
        for names, line in runs.by(*keys).items()
    }


def _check_keys(study: Study, keys: list[str]) -> None:
    """A cell without a row does not show which keys there are, nor a planned one its stats."""
    known = {key for run in study.runs for key in run}
    for key in keys:
        # The command line may have taken out the algorithm that has such a key.
        optional = key.startswith("algorithm.")
        shown = study.statuses["ok"] or (study.statuses[PLANNED] and not key.startswith("stats."))
        if key not in known and shown and not optional:
            raise RrxError(f"no run has the key '{key}'.{suggestion(key, known)}")


def _series_keys(runs: Runs, x: str, given: list[str], axes: list[str]) -> list[str]:
    """`given`, and every axis that would otherwise be averaged away within one point."""
    keys = list(given)
    placed = runs.where({x: lambda _: True})
    for axis in axes:
        if len(placed.by(x, *keys, axis)) > len(placed.by(x, *keys)):
            keys.append(axis)
    return keys


def _name(keys: list[str], values: tuple[Any, ...]) -> str:
    pairs = zip(keys, values, strict=False)
    return ", ".join(wording.setting(key, value) for key, value in pairs if value is not None)


def _listed(value: object) -> list[Any]:
    return value if isinstance(value, list) else [value]
