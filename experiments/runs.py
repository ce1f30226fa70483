"""Stored runs as flat mappings, and their aggregation over repeats."""

import math
import statistics
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

Run = Mapping[str, Any]
Where = Mapping[str, Any]

AGGREGATES: dict[str, Callable[[list[float]], float]] = {
    "median": statistics.median,
    "mean": statistics.fmean,
    "min": min,
    "max": max,
}
TIME, MEMORY, OPERATIONS = "solve_s", "held_gb", "operations"
ANSWER = "answer."  # begins the keys that are measures of a run's answer
SHUFFLE = "dataset.shuffle"  # names the null model of a run, if it has one
_KNOWN_ONCE_LOADED = ("n", "m", "edges", "tau", "load_s")


@dataclass(frozen=True)
class Estimate:
    """One quantity over repeats: the result of `Runs.estimate`, and a valid entry of a table.

    `value` is the aggregate, or None if no run gave one, and `least` and `most` span the repeats.
    `finished` and `timeouts` count runs; one that timed out enters a time as a lower bound.
    Dividing one estimate by another gives a speedup, with the bounds that follow.

    With `at_least` the true value is `value` or more, and with `at_most` that or less. `failures`
    has the status of each run that gave neither value nor bound. It `disagrees` if another exact
    run answered the question of one of these differently. It is `inexact` if it measures answers,
    and one of them is not exact.
    """

    value: float | None
    least: float | None = None
    most: float | None = None
    at_least: bool = False
    at_most: bool = False
    finished: int = 0
    timeouts: int = 0
    failures: tuple[str, ...] = ()
    disagrees: bool = False
    inexact: bool = False

    @property
    def runs(self) -> int:
        """How many runs it stands for, failed ones included."""
        return self.finished + self.timeouts + len(self.failures)

    @property
    def interval(self) -> tuple[float, float]:
        """The least and the most that the value can be."""
        if self.value is None or self.failures:
            return 0.0, math.inf
        return 0.0 if self.at_most else self.value, math.inf if self.at_least else self.value

    def scaled(self, factor: float) -> "Estimate":
        """The value times `factor`, as for another unit."""
        return self / Estimate(1 / factor)

    def __truediv__(self, other: "Estimate") -> "Estimate":
        at_least, at_most = self.at_least or other.at_most, self.at_most or other.at_least
        if self.value is None or not other.value or (at_least and at_most):
            return Estimate(None)
        if self.failures or other.failures:
            return Estimate(None)
        ratio, disagrees = self.value / other.value, self.disagrees or other.disagrees
        return Estimate(ratio, at_least=at_least, at_most=at_most, disagrees=disagrees)


class Runs:
    """`runs`, each a mapping, in the order of their plan.

    A run's keys are the columns of its row, its config by dotted key (`dataset.n`), its
    `stats.NAME`, `edges` (an undirected edge counts once), `peak_gb`, `work_gb` (what solving adds
    to the peak of loading), `held_gb` (the peak without the interpreter), `operations` (products
    or search steps), `answer.rows`, `disagrees` (another exact run gave another answer), and
    `added` (its solver is one of `with_algorithm`).
    """

    def __init__(self, runs: Iterable[Run] = ()) -> None:
        self._runs = tuple(runs)

    def __iter__(self) -> Iterator[Run]:
        return iter(self._runs)

    def __len__(self) -> int:
        return len(self._runs)

    def where(self, conditions: Where | None = None, /, **more: Any) -> "Runs":
        """The runs that meet all `conditions`, which are by key, and `more` of them as keywords.

        A condition is a value, a list of values or a predicate.
        """
        wanted = {**(conditions or {}), **more}.items()
        return Runs(run for run in self if all(_meets(run.get(key), it) for key, it in wanted))

    def by(self, *keys: str) -> dict[tuple[Any, ...], "Runs"]:
        """The runs in groups, each under the tuple of its values of `keys`."""
        groups: dict[tuple[Any, ...], list[Run]] = {}
        for run in self:
            groups.setdefault(tuple(run.get(key) for key in keys), []).append(run)
        return {values: Runs(runs) for values, runs in groups.items()}

    def values(self, key: str) -> list[Any]:
        """The distinct values of `key`, in order and without None."""
        return list(dict.fromkeys(run[key] for run in self if run.get(key) is not None))

    def distinct(self) -> "Runs":
        """The runs with each cell once. A plan may have it at several points, or in two grids."""
        first: dict[object, Run] = {}
        for index, run in enumerate(self):
            first.setdefault(run.get("cell", index), run)
        return Runs(first.values())

    def splitting(self, given: Iterable[str], keys: Iterable[str]) -> list[str]:
        """The `keys` that tell runs apart which `given`, and the keys before, do not."""
        known = list(given)
        found: list[str] = []
        groups = len(self.by(*known))
        for key in keys:
            if (finer := len(self.by(*known, *found, key))) > groups:
                found.append(key)
                groups = finer
        return found

    def estimate(self, key: str = TIME, aggregate: str = "median") -> Estimate:
        """The estimate of `key` over these runs, by the `aggregate` median, mean, min or max."""
        known, bounds, failures = [], [], []
        of_answer, inexact = key.startswith(ANSWER), False
        survives = of_answer or key in _KNOWN_ONCE_LOADED  # a run that does not finish
        for run in self.distinct():
            if (run["status"] == "ok" or survives) and is_number(run.get(key)):
                known.append(run[key])
                inexact |= of_answer and not is_exact(run)
            elif run["status"] == "timeout" and key == TIME and (spent := _time_spent(run)):
                bounds.append(spent)
            else:
                failures.append("no_value" if run["status"] == "ok" else run["status"])
        if not known + bounds:
            return Estimate(None, failures=tuple(failures))
        combine = AGGREGATES[aggregate]
        value = combine(known + bounds)
        return Estimate(
            value,
            min(known + bounds),
            max(known + bounds),
            at_least=combine(known + [math.inf] * len(bounds)) > value,
            finished=len(known),
            timeouts=len(bounds),
            failures=tuple(failures),
            disagrees=key not in _KNOWN_ONCE_LOADED and any(run.get("disagrees") for run in self),
            inexact=inexact,
        )


def is_exact(run: Run) -> bool:
    """Whether the run finished, with an answer that does not say that it is not exact."""
    return run["status"] == "ok" and run.get("exact") is not False


def is_number(value: object) -> bool:
    """Whether `value` is a finite number."""
    return isinstance(value, int | float) and math.isfinite(value)


def _time_spent(run: Run) -> float:
    """0 if the solver was not timed: loading or a cluster's job may end long before its limit."""
    return float(min(run.get(TIME) or 0, run.get("time_limit") or math.inf))


def _meets(value: Any, condition: Any) -> bool:
    if callable(condition):
        return value is not None and bool(condition(value))
    return value in condition if isinstance(condition, list) else bool(value == condition)
