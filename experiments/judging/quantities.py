"""What a criterion measures: some runs of a study, or one such set over another."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self

from rrx.experiments.judging.intervals import Bounds
from rrx.experiments.rendering.study import Study
from rrx.experiments.runs import OPERATIONS, TIME, Run, Runs, Where

Point = tuple[Any, Any]  # the value of the key that a criterion ranges over, and k
Logs = dict[Point, dict[int, Bounds]]  # of the quantity, for each seed

_LEAST_TIMED_S = 0.05  # of a search whose rate of steps counts


class Quantity:
    label: str

    def runs(self, study: Study) -> Runs:
        """All that it rests on, whatever their status."""
        raise NotImplementedError

    def logs(self, study: Study, over: str, of: str) -> Logs:
        raise NotImplementedError

    def __truediv__(self, other: "Quantity") -> "Ratio":
        return Ratio(self, other)


@dataclass(frozen=True)
class Pick(Quantity):
    """The runs that meet `where` and `keep`. With `per`, each value is divided by that key's."""

    label: str
    where: Where
    keep: Callable[[Run], bool] = bool
    per: str | None = None

    def narrowed(self, where: Where, words: str = "") -> Self:
        return replace(self, label=f"{self.label} {words}".strip(), where={**self.where, **where})

    def runs(self, study: Study) -> Runs:
        return study.runs.where(self.where)

    def logs(self, study: Study, over: str, of: str) -> Logs:
        ran = self.runs(study).where(status=lambda it: it not in ("missing_data", "not_run"))
        return {
            (at, k): {run["seed"]: self._log(run, of) for run in runs}
            for (at, k), runs in Runs(filter(self.keep, ran)).by(over, "k").items()
        }

    def _log(self, run: Run, of: str) -> Bounds:
        divisor = (run.get(self.per) or 1) if self.per else 1
        low, high = (end / divisor for end in Runs([run]).estimate(of).interval)
        return (math.log(low) if low else -math.inf), (math.log(high) if high else math.inf)


class ExhaustiveSearch(Pick):
    """Runs of `dfs`. Where one did not finish, `search_size` stands in for it.

    Its estimate of the steps becomes a time at the highest rate of any finished search.
    """

    def runs(self, study: Study) -> Runs:
        searches = study.runs.where({"algorithm.prune": lambda it: not it}, algorithm="dfs")
        timed = searches.where({TIME: lambda it: it >= _LEAST_TIMED_S, OPERATIONS: bool})
        rate = max((run[OPERATIONS] / run[TIME] for run in timed.where(status="ok")), default=None)
        chosen = {}
        for run in searches.where(self.where):
            steps, merit = run.get("stats.estimated_steps"), 2 * (run["status"] == "ok")
            if run.get("problem") == "search_size":
                if not (steps and rate):
                    continue
                run, merit = {**run, TIME: steps / rate, OPERATIONS: steps, "estimated": True}, 1
            chosen[merit, run.get("dataset.n"), run.get("k"), run.get("seed")] = run
        by_merit = sorted(chosen, key=lambda key: key[0])
        return Runs({key[1:]: chosen[key] for key in by_merit}.values())


@dataclass(frozen=True)
class Ratio(Quantity):
    """Seed by seed, so that both sides are on the same instance."""

    top: Quantity
    bottom: Quantity

    @property
    def label(self) -> str:  # type: ignore[override]
        sides = self.top, self.bottom
        top, bottom = (
            f"({it.label.removesuffix(',')})" if isinstance(it, Ratio) else it.label for it in sides
        )
        return f"{top}, divided by that of {bottom},"

    def runs(self, study: Study) -> Runs:
        return Runs([*self.top.runs(study), *self.bottom.runs(study)])

    def logs(self, study: Study, over: str, of: str) -> Logs:
        above, below = (side.logs(study, over, of) for side in (self.top, self.bottom))
        pairs = {
            at: {
                seed: (low - below[at][seed][1], high - below[at][seed][0])
                for seed, (low, high) in above[at].items()
                if seed in below[at]
            }
            for at in above
            if at in below
        }
        return {at: seeds for at, seeds in pairs.items() if seeds}
