"""The rows of `walk` against those of `reach`, from the same sources."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import polars as pl

from rrx.experiments.figure import Figure, line_style, say_empty
from rrx.experiments.rendering.study import Study
from rrx.experiments.rendering.wording import Entry, Phrase, status_text
from rrx.experiments.runs import Run, Runs
from rrx.experiments.table import Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ERRORS = ("No path", "Path is later", "Path is longer")
_TITLE = "Vertices for which the best walk is not the best path"
_NOTES = [
    "Counts are of the vertices that a walk reaches, summed over random sources. Walks and paths "
    "have the same limit on vertices. A vertex is wrong if no path reaches it, if the best path "
    "arrives later, or if it arrives at the same time with more hops.",
    "A source counts only if both runs finished. Δ is in each data set's own time steps.",
]


class WalkCounts(NamedTuple):
    sources: int
    reached: int
    errors: list[int]  # in the order of _ERRORS

    def percent(self, count: int) -> float | None:
        return 100 * count / self.reached if self.reached else None


def exhibits(study: Study) -> list[Figure | Table]:
    groups = study.runs.by("dataset", "problem.delta")
    tallies = {key: _tally(study, runs) for key, runs in groups.items()}
    rows: list[list[Entry]] = []
    for key, tally in tallies.items():
        gaps = [status_text(it) for it in groups[key].values("status") if it != "ok"]
        total = len(groups[key].values("repeat"))
        words = ", ".join([f"{tally.sources} of {total}", *gaps])
        sources = Phrase(words, tally.sources, {"out of": total, "note": ", ".join(gaps)})
        counts = [tally.reached, *tally.errors, tally.percent(sum(tally.errors))]
        rows.append([*key, sources, *(count if tally.sources else None for count in counts)])
    header = ["Data set", "Δ", "Sources", "Reached by a walk", *_ERRORS, "Wrong (%)"]
    height = 1.2 + 0.2 * sum(bool(tally.reached) for tally in tallies.values())
    return [
        Figure("walks", _TITLE, partial(_draw, tallies), notes=_NOTES, panel_inches=(6, height)),
        Table("walks", _TITLE, header, rows, _NOTES, grouped=True),
    ]


def _tally(study: Study, runs: Runs) -> WalkCounts:
    sources, reached, errors = 0, 0, [0] * len(_ERRORS)
    for pair in runs.where(status="ok").by("repeat").values():
        by_problem = {run["problem"]: run for run in pair}
        if not {"walk", "reach"} <= by_problem.keys():
            continue
        walk, reach = by_problem["walk"], by_problem["reach"]
        counts = study.summary(walk, partial(_errors, study, walk, reach))
        sources, reached = sources + 1, reached + walk["answer_rows"]
        errors = [total + count for total, count in zip(errors, counts, strict=True)]
    return WalkCounts(sources, reached, errors)


def _errors(study: Study, walk: Run, reach: Run) -> list[int]:
    both = study.answer(walk).join(study.answer(reach), on="vertex", suffix="_path")
    later = pl.col("arrival_path") > pl.col("arrival")
    longer = ~later & (pl.col("hops_path") > pl.col("hops"))
    return [walk["answer_rows"] - len(both), len(both.filter(later)), len(both.filter(longer))]


def _draw(tallies: dict[tuple[Any, ...], WalkCounts], panels: Sequence["Axes"]) -> None:
    (axes,) = panels
    shown = {key: tally for key, tally in tallies.items() if tally.reached}
    if not shown:
        say_empty(axes, "no data set is at hand, or no walk leaves a source")
        return
    names = [f"{dataset}, Δ = {delta}" for dataset, delta in shown]
    left = [0.0] * len(shown)
    for index, (error, hatch) in enumerate(zip(_ERRORS, ("", "////", "...."), strict=True)):
        shares = [tally.percent(tally.errors[index]) or 0 for tally in shown.values()]
        color = line_style(index)["color"]
        bars = axes.barh(names, shares, left=left, label=error, color=color, hatch=hatch)
        left = [start + share for start, share in zip(left, shares, strict=True)]
    labels = [f"{sum(tally.errors):,} of {tally.reached:,}" for tally in shown.values()]
    axes.bar_label(bars, labels, padding=3, fontsize=7)
    axes.set(
        xlabel="Wrong, of the vertices that a walk reaches (%)", xlim=(0, 1.25 * max(*left, 1))
    )
    axes.set_ylim(len(shown) - 0.4, -0.6)
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=len(_ERRORS))
