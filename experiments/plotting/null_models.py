"""An observed value against its values on shuffled data: the band, and the empirical p-value."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from rrx.experiments.rendering.solvers import is_of_solver
from rrx.experiments.rendering.study import Study
from rrx.experiments.rendering.wording import Entry, Phrase
from rrx.experiments.runs import SHUFFLE, Estimate, Runs, is_exact, is_number

BAND_NOTE = "A band holds the central 95% of a null model's draws, around their median."
P_NOTE = (
    "With N draws, of which r are at least the observed value, p (greater) is (r + 1) / (N + 1); "
    "p (less) counts those that are at most that value. The two-sided p is twice the smaller, and "
    "at most 1. A draw without a value counts on both sides. No p is corrected for the number of "
    "rows."
)
HEADS = [
    Phrase(head, name)
    for name, head in {
        "observed": "Observed",
        "draws": "Draws",
        "without_value": "Without a value",
        "null_low": "Null, 2.5%",
        "null_median": "Median",
        "null_high": "97.5%",
        "p_greater": "p (greater)",
        "p_less": "p (less)",
        "p_value": "Two-sided p",
    }.items()
]
# What is compared if no plot says. The rows of these problems say little by their number.
_MEASURES = {
    "reach_sizes": "answer.mean.reached",
    "isolate": "answer.min.reached",
    "risk": "answer.sum.probability",
    "count_paths": "answer.sum.count",
    "count_cycles": "answer.sum.count",
    "betweenness": "answer.max.betweenness",
}


@dataclass(frozen=True)
class NullTest:
    """The `observed` value, and the `values` of a null model's draws.

    `unknown` counts the draws that ran and gave no value, or only a part of their answer.
    """

    observed: Estimate
    values: tuple[float, ...]
    unknown: int
    complete: bool  # whether the observed value is from whole answers
    inexact: bool

    @classmethod
    def of(cls, observed: Runs, shuffled: Runs, key: str, aggregate: str) -> "NullTest":
        draws = shuffled.distinct().where(status=lambda it: it not in ("not_run", "missing_data"))
        known = [run for run in draws if run["status"] == "ok" and is_number(run.get(key))]
        finished = observed.where(status="ok")
        return cls(
            (finished or observed).estimate(key, aggregate),
            tuple(run[key] for run in known),
            len(draws) - len(known),
            complete=bool(finished),
            inexact=not all(map(is_exact, known)),
        )

    @property
    def band(self) -> list[float]:
        """The 2.5%, 50% and 97.5% quantiles of the draws, if there are any."""
        return np.quantile(self.values, [0.025, 0.5, 0.975]).tolist() if self.values else []

    @property
    def p_values(self) -> list[float]:
        """For a greater value, for a lesser one, and for either."""
        seen = self.observed.value
        if seen is None or not self.complete or not self.values:
            return []
        tied = np.isclose(self.values, seen, rtol=1e-12, atol=0)  # a mean's last digit may differ
        counts = [(tied | side(self.values, seen)).sum() for side in (np.greater, np.less)]
        draws = len(self.values) + self.unknown
        sides = [(1 + int(count) + self.unknown) / (1 + draws) for count in counts]
        return [*sides, min(1.0, 2 * min(sides))]

    @property
    def entries(self) -> list[Entry]:
        """Its row under HEADS."""
        band: list[Entry] = [*self.band] or [None] * 3
        if self.inexact:
            band[1] = Estimate(self.band[1], inexact=True)
        counts = [len(self.values) + self.unknown, self.unknown]
        p_values: list[Entry] = [*self.p_values] or [None] * 3
        return [self.observed, *counts, *band, *p_values]


def usual_plots(study: Study) -> Iterator[dict[str, Any]]:
    """For each problem that was asked of shuffled data, a plot of its answers against the null."""
    answered = study.runs.where({"answer.rows": lambda _: True})
    for (problem,), shuffled in answered.where({SHUFFLE: bool}).by("problem").items():
        observed = answered.where({SHUFFLE: None}, problem=problem)
        grids = shuffled.values("grid")
        grids += [] if observed.where(grid=grids) else observed.values("grid")
        axes = [key for key in study.axes if key != SHUFFLE and not is_of_solver(key)]
        varied = [key for key in axes if len(shuffled.by(key)) > 1]
        if observed:
            x, y = next(iter(varied), "dataset"), _MEASURES.get(problem, "answer.rows")
            yield {"x": x, "y": y, "grid": grids, "where": {"problem": problem}}
