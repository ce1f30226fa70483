"""Figures 12 to 15: the share of the vertices that is reached, as time passes."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rrx.experiments import published
from rrx.experiments.rendering.study import Study
from rrx.experiments.runs import Run, Runs

TITLES = {row["name"]: row["dataset"] for row in published.table("restless", 5)}
RULE, SHARE = "dataset.separator_rule", "dataset.separators"
STEPS = 100  # of the time axis

Curves = NDArray[np.float64]  # a row for each source, and a column for each step of time


def finished(runs: Runs) -> Runs:
    """`sieve` repeats a few of `auto`'s runs, only so that their answers are compared."""
    ended = runs.where(status="ok", tau=bool, grid="contacts")
    return Runs(run for run in ended if run.get("exact") or run.get("added"))


def curves(study: Study, runs: Runs) -> Curves:
    rows = []
    for run in runs:
        separators = int((run.get(SHARE) or 0) * run["n"] + 0.5)
        counts = np.array(study.summary(run, partial(_counts, study, run)))
        rows.append((1 + counts) / max(run["n"] - separators, 1))  # the source counts
    return np.array(rows).reshape(-1, STEPS)


def _counts(study: Study, run: Run) -> Any:
    arrivals = np.sort(study.answer(run)["arrival"].to_physical().to_numpy())
    return np.searchsorted(arrivals, np.linspace(0, run["tau"], STEPS), "right").tolist()


def paired(study: Study, dataset: str, *settings: dict[str, Any]) -> dict[int, Curves]:
    """By seed, the curve under each setting, at k = 10 and from the very same source.

    Sources differ among themselves by more than any setting changes one of them.
    """
    runs = finished(study.runs.where(dataset=dataset, k=10))
    sides = [{run["seed"]: run for run in runs.where(setting)} for setting in settings]
    seeds = sorted(set.intersection(*map(set, sides)))
    groups = {seed: Runs(side[seed] for side in sides) for seed in seeds}
    return {
        seed: curves(study, group)
        for seed, group in groups.items()
        if len(group.values("sources")) < 2
    }
