"""Reads an experiment's `plots` key, and picks the runs of each panel."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from rrx.errors import RrxError, flag, one_of, suggestion, whole_number
from rrx.experiments.figure import COLUMN_INCHES, Figure
from rrx.experiments.rendering import wording
from rrx.experiments.rendering.answers import with_measures
from rrx.experiments.rendering.study import PLANNED, Study
from rrx.experiments.runs import ANSWER, Runs, is_number

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Spec = Mapping[str, Any]  # the keys of one entry of `panels`, with those that it inherits

_FIGURE_KEYS = ("kind", "name", "caption", "panels", "columns", "width", "footer")
_COMMON_KEYS = ("facet", "grid", "where", "title", "show", "xlabel", "ylabel", "xscale", "yscale")
_PANEL_KEYS = {
    "lines": ("x", "y", "series", "aggregate", *_COMMON_KEYS),
    "cactus": ("y", "series", *_COMMON_KEYS),
    "profile": ("y", "series", *_COMMON_KEYS),
    "scatter": ("x", "y", *_COMMON_KEYS),
}
_LIMITS = {"problem.k": "k", "problem.delta": "delta"}  # null lifts these; their columns in a row
_PANEL_INCHES = 2.9


@dataclass(frozen=True)
class Plot:
    """One entry of `plots`, checked."""

    kind: str
    name: str
    caption: str
    columns: int
    width: float | None
    footer: bool
    specs: list[Spec]

    def panel_width(self, panels: int) -> float:
        columns = min(self.columns, panels)
        return (self.width or max(columns * _PANEL_INCHES, COLUMN_INCHES)) / columns

    def figure(
        self, draw: Callable[[Sequence["Axes"]], None], panels: int, notes: list[str], height: float
    ) -> Figure:
        size = self.panel_width(panels), height
        layout = panels, self.columns, notes, size, self.width, self.footer
        return Figure(self.name, self.caption, draw, *layout)


def plots_of(study: Study) -> list[Plot]:
    entries = listed(study.config.get("plots") or [])
    stem = study.name.rpartition("/")[2]
    return [
        plot_of(study, entry, stem if len(entries) == 1 else f"{stem}-{number}")
        for number, entry in enumerate(entries, 1)
    ]


def plot_of(study: Study, entry: object, name: str) -> Plot:
    kind = one_of("kind", _mapping(entry).get("kind", "lines"), _PANEL_KEYS)
    keys = _PANEL_KEYS[kind]
    spec = _checked(entry, _FIGURE_KEYS + keys)
    width = spec.get("width")
    if width is not None and not (is_number(width) and 2 <= width <= 40):
        raise RrxError(f"width is in inches, from 2 to 40, not {width!r}")
    fitting = 4 if width is None else max(1, int(width / 2.2))
    return Plot(
        kind=kind,
        name=str(spec.get("name", name)),
        caption=str(spec.get("caption", study.title)),
        columns=whole_number("columns", spec.get("columns", fitting), 1),
        width=width,
        footer=flag("footer", spec.get("footer", True)),
        specs=[spec | _checked(part, keys) for part in listed(spec.get("panels") or [{}])],
    )


def _mapping(spec: object) -> dict[str, Any]:
    if not isinstance(spec, dict):
        raise RrxError(f"a plot is a mapping such as {{x: dataset.n, y: solve_s}}, not {spec!r}")
    return {key: value for key, value in spec.items() if value is not None}


def _checked(spec: object, keys: tuple[str, ...]) -> dict[str, Any]:
    return {one_of("key", key, keys): value for key, value in _mapping(spec).items()}


def facets(study: Study, spec: Spec, keys: Sequence[str]) -> Iterator[tuple[str, Runs]]:
    """The title and the runs of each panel of `spec`. The runs have `keys`.

    A solver of `with_algorithm` is in every panel, whichever algorithms the panel asks for.
    """
    where = spec.get("where", {})
    if not isinstance(where, dict):
        raise RrxError(f"where is a mapping such as {{algorithm: sieve}}, not {where!r}")
    facet, show = keys_of(spec, "facet"), keys_of(spec, "show")
    needed = [*keys, *facet, *map(str, where)]
    _check_keys(study, [key for key in needed if not key.startswith(ANSWER)])
    runs = study.runs
    if "grid" in spec:
        grids = [*(study.config.get("grids") or {}), *runs.values("grid")]
        runs = runs.where(grid=[one_of("grid", it, grids) for it in listed(spec["grid"])])
    runs = with_measures(study, runs, [*needed, *show])
    own = _with_lifted_limits(study, runs.where(where, added=False))
    added = _with_lifted_limits(study, runs.where(_of_instance(where), added=True))
    for values, part in (own.by(*facet) or {(): own}).items():
        heading = [str(spec.get("title", "")), wording.variant(facet, values)]
        lines = [", ".join(filter(None, heading)), wording.settings(part, show)]
        beside = added.where(_of_instance(dict(zip(facet, values, strict=False))))
        yield "\n".join(filter(None, lines)), Runs([*part, *beside])


def scale_of(spec: Spec, axis: str, default: str = "auto") -> str:
    return one_of(axis, spec.get(axis, default), ("auto", "linear", "log"))


def keys_of(spec: Spec, part: str) -> list[str]:
    return [str(key) for key in listed(spec.get(part, []))]


def listed(value: object) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _of_instance(where: Mapping[str, Any]) -> dict[str, Any]:
    return {key: it for key, it in where.items() if str(key).partition(".")[0] != "algorithm"}


def _with_lifted_limits(study: Study, runs: Runs) -> Runs:
    """On an axis, null for k or delta is a value like the others, and not a gap."""
    lifted = [key for key in _LIMITS if key in study.axes]
    return Runs(
        {**run}
        | {
            name: wording.NO_LIMIT
            for key in lifted
            if key in run and run[key] is None
            for name in (key, _LIMITS[key])
        }
        for run in runs
    )


def _check_keys(study: Study, keys: list[str]) -> None:
    """A cell without a row does not show which keys there are, nor a planned one its stats."""
    known = {key for run in study.runs for key in run}
    for key in keys:
        # The command line may have taken out the algorithm that has such a key.
        optional = key.startswith("algorithm.")
        shown = study.statuses["ok"] or (study.statuses[PLANNED] and not key.startswith("stats."))
        if key not in known and shown and not optional:
            raise RrxError(f"no run has the key '{key}'.{suggestion(key, known)}")
