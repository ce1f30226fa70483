"""Figures 12 to 15: the share of the vertices that is reached, as time passes."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from rrx.experiments import criteria, published
from rrx.experiments.claims import Claim, Outcome
from rrx.experiments.figure import Figure, line_style, say_empty
from rrx.experiments.rendering import wording
from rrx.experiments.rendering.study import Study
from rrx.experiments.runs import Run, Runs
from rrx.experiments.table import Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

TITLES = {row["name"]: row["dataset"] for row in published.table("restless", 5)}
RULE, SHARE = "dataset.separator_rule", "dataset.separators"
LEAST_SOURCES = 5
MARGIN = 0.01
_STEPS = 400  # of the time axis
_RULES = {"random": "at random", "degree": "by highest degree"}


@dataclass(frozen=True)
class Curves:
    times: NDArray[Any]
    shares: NDArray[Any]  # one row for each source

    @property
    def final(self) -> float:
        return float(self.shares[:, -1].mean())

    @property
    def mean(self) -> float:
        """Over the sources and the whole time span, so that it also rewards a delay."""
        return float(self.shares.mean())

    @property
    def deviation(self) -> float:
        return float(self.shares.std(axis=0).mean())


def curves(study: Study, runs: Runs) -> Curves | None:
    finished = runs.where(status="ok", exact=True, tau=bool)
    if not finished:
        return None
    times = np.linspace(0, max(finished.values("tau")), _STEPS)
    return Curves(times, np.array([_shares(study, run, times) for run in finished]))


def _shares(study: Study, run: Run, times: NDArray[Any]) -> NDArray[Any]:
    arrivals = np.sort(study.answer(run)["arrival"].to_physical().to_numpy())
    separators = int((run.get(SHARE) or 0) * run["n"] + 0.5)
    reached = 1 + np.searchsorted(arrivals, times, "right")  # the source counts
    return reached / max(run["n"] - separators, 1)


def judged(study: Study, dataset: str, where: dict[str, Any]) -> Curves | None:
    """The curves of one data set, if they are at the published k and from enough sources."""
    found = curves(study, study.runs.where(where, dataset=dataset, k=10))
    return found if found is not None and len(found.shares) >= LEAST_SOURCES else None


def claim(finding: str, criterion: str, check: Callable[[Study], Outcome]) -> Claim:
    basis = f" Each mean is over {LEAST_SOURCES} or more sources at k = 10."

    def on_the_same_instances(study: Study) -> Outcome:
        # Five sources differ among themselves by more than separators change any one of them.
        instances = study.runs.by("dataset", "seed").values()
        if any(len(runs.values("sources")) > 1 for runs in instances):
            return Outcome(None, "a seed has other sources under other settings")
        return check(study)

    return Claim(finding, criterion + basis, on_the_same_instances, timed=False)


def on_data_sets(
    answers: dict[str, bool], measured: list[str], needed: int | None = None
) -> Outcome:
    """True if all answers are, or `needed` of them; three data sets are the least."""
    if len(answers) < 3:
        return Outcome(
            None, "; ".join([f"only {len(answers)} data sets have enough runs", *measured])
        )
    passed = criteria.at_least(needed or len(answers), list(answers.values()))
    return Outcome(passed, "; ".join(measured))


def advantages(study: Study, share: float) -> dict[str, float]:
    """By how much highest-degree separators lower mean reachability below random ones."""
    found = {}
    for dataset in TITLES:
        random, degree = (judged(study, dataset, {SHARE: share, RULE: rule}) for rule in _RULES)
        if random is not None and degree is not None:
            found[dataset] = random.mean - degree.mean
    return found


def only_on(share: float, winners: tuple[str, ...]) -> Claim:
    names = " and ".join(TITLES[name] for name in winners)

    def check(study: Study) -> Outcome:
        gains = advantages(study, share)
        answers = {name: (gain >= MARGIN) == (name in winners) for name, gain in gains.items()}
        return on_data_sets(answers, [f"{TITLES[name]} {it:+.3f}" for name, it in gains.items()])

    return claim(
        f"With {share:.0%} separators, highest degree beats random only on {names}.",
        f"Mean reachability over time is lower with highest-degree separators, by {MARGIN} or "
        "more, on exactly those of the data sets that were run (3 or more).",
        check,
    )


def exhibits(study: Study, rows: str) -> Iterator[Figure | Table]:
    """A panel for each data set and each value of `rows`, and a line for each other setting."""
    name = study.name.rpartition("/")[2]
    datasets = list(dict.fromkeys([*TITLES, *study.runs.values("dataset")]))
    panels = [(value, dataset) for value in study.runs.values(rows) for dataset in datasets]
    varied = [key for key in study.axes if len(study.runs.values(key)) > 1]
    lines = [key for key in varied if key not in ("dataset", rows)]

    def draw(axes: Sequence["Axes"]) -> None:
        for panel, (value, dataset) in zip(axes, panels, strict=True):
            runs = study.runs.where({rows: value}, dataset=dataset)
            heading = _RULES.get(value) or wording.setting(rows, value)
            if rows == RULE and SHARE not in lines:
                heading = " ".join([*(f"{it:.0%}" for it in runs.values(SHARE)), heading])
            panel.set(title=f"{TITLES.get(dataset, dataset)}\n{heading}", xlabel="Time step")
            _draw(study, panel, runs, lines)
        for panel in axes[:: len(datasets)]:
            panel.set_ylabel("Reachability")
        handles = {line.get_label(): line for panel in axes for line in panel.lines}
        if lines and handles:
            legend: dict[str, Any] = {"loc": "outside upper center", "ncols": len(handles)}
            axes[0].figure.legend(handles=list(handles.values()), **legend)

    notes = [
        "Reachability is the share of the vertices, separators aside, that are reached by then. "
        "A line is the mean over random sources, and its band spans them."
    ]
    if panels:
        yield Figure(name, study.title, draw, len(panels), len(datasets), notes, (1.9, 1.9))
    yield _table(study, name, [rows, *lines])


def _draw(study: Study, axes: "Axes", runs: Runs, keys: list[str]) -> None:
    for index, (values, line) in enumerate(runs.by(*keys).items()):
        if (found := curves(study, line)) is not None:
            style: dict[str, Any] = line_style(index) | {"marker": ""}
            label = ", ".join(map(_label, keys, values))
            axes.plot(found.times, found.shares.mean(axis=0), label=label, **style)
            band = found.shares.min(axis=0), found.shares.max(axis=0)
            axes.fill_between(found.times, *band, color=style["color"], alpha=0.15, linewidth=0)
    gaps = ", ".join(wording.status_text(it) for it in runs.values("status") if it != "ok")
    if not axes.lines:
        say_empty(axes, gaps or "not run")
        return
    axes.set(ylim=(0, 1.03))
    axes.locator_params(axis="x", nbins=3)
    if gaps:
        axes.text(0.98, 0.02, f"some runs: {gaps}", ha="right", transform=axes.transAxes)


def _label(key: str, value: Any) -> str:
    is_share = key == SHARE and value is not None
    return f"{value:.0%} separators" if is_share else wording.setting(key, value)


def _table(study: Study, name: str, keys: list[str]) -> Table:
    rows = []
    for (dataset, *values), runs in study.runs.by("dataset", *keys).items():
        found = curves(study, runs)
        measures: list[Any] = [None, None, None, runs.estimate()]
        if found is not None:
            sources = f"{len(found.shares)} of {len(runs)}"
            measures = [found.final, found.mean, found.deviation, sources]
        rows.append([TITLES.get(dataset, dataset), *values, *measures])
    heads = ["At the end", "Mean over time", "Deviation between sources", "Sources"]
    header = ["Data set", *map(wording.symbol, keys), *heads]
    return Table(name, f"{study.title}: mean reachability", header, rows, grouped=True, folded=True)
