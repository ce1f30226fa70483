"""The kinds of criterion. Each words itself from its own thresholds, so the two cannot part.

A time that was cut off is an interval, from the limit up. A criterion decides only if the whole
interval is on one side of it.
"""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from rrx.experiments.claims import Claim, Outcome
from rrx.experiments.rendering import wording
from rrx.experiments.rendering.study import Study
from rrx.experiments.rendering.wording import number, text
from rrx.experiments.runs import TIME, Estimate, Runs, Where

Scope = Literal["every", "most", "some", "largest"]

# Below these, a measurement is mostly the interpreter's.
NOISE = {TIME: 0.01, "work_gb": 0.02}
_NOUNS = {TIME: "time", "work_gb": "memory beyond loading", "spread": "spread"}
_SPREAD_REPEATS = 3
_NO_RUNS = Outcome(None, "no run has that setting")


@dataclass(frozen=True)
class Pick:
    """Some runs of a study, and how to make one number of their repeats."""

    label: str
    where: Where
    aggregate: str = "median"

    def runs(self, study: Study) -> Runs:
        return study.runs.where(self.where).where(status=lambda it: it != "missing_data")

    def narrowed(self, where: Where, words: str = "") -> "Pick":
        return Pick(f"{self.label} {words}".strip(), {**self.where, **where}, self.aggregate)


def slope(finding: str, pick: Pick, x: str, least: float | None, most: float) -> Claim:
    """Time grows as a power of x."""
    criterion = (
        f"The slope of log {pick.aggregate} time of {pick.label} against log {wording.symbol(x)} "
        f"is {_range(least, most)}, over 3 or more values that span a factor of 4."
    )

    def check(study: Study) -> Outcome:
        return fitted_slope(_curve(pick, study, x), least, most, _at(pick.runs(study), x))

    return Claim(finding, criterion, check)


def fitted_slope(
    curve: dict[Any, Estimate], least: float | None, most: float, setting: str
) -> Outcome:
    points = _certain(curve)
    if len(points) < 3 or max(points) < 4 * min(points):
        return _too_few(len(points), curve, setting)
    logs = [[math.log(value) for value in values] for values in (points, points.values())]
    fit = statistics.linear_regression(*logs).slope
    passed = (least is None or least <= fit) and fit <= most
    return _unless_cut(Outcome(passed, f"slope {fit:.2f} ({setting})"), curve)


def doubling(finding: str, pick: Pick, least: float, most: float) -> Claim:
    """Time grows by a factor with each step of k."""
    criterion = (
        f"A line fitted to log {pick.aggregate} time of {pick.label} against k gives a factor "
        f"{_range(least, most)} for each step of k, over 4 or more values."
    )

    def check(study: Study) -> Outcome:
        curve = _curve(pick, study, "k")
        points, setting = _certain(curve), _at(pick.runs(study), "n")
        if len(points) < 4:
            return _too_few(len(points), curve, setting)
        logs = [math.log(time) for time in points.values()]
        factor = math.exp(statistics.linear_regression(list(points), logs).slope)
        outcome = Outcome(least <= factor <= most, f"factor {factor:.2f} ({setting})")
        return _unless_cut(outcome, curve)

    return Claim(finding, criterion, check)


def ratio(
    finding: str,
    top: Pick,
    bottom: Pick,
    *,
    least: float | None = None,
    most: float | None = None,
    over: str = "dataset.n",
    scope: Scope = "every",
    points: int = 1,
    of: str = TIME,
) -> Claim:
    """One set of runs against another, at equal k and equal values of `over`."""
    names = [
        pick.label if of == "spread" else f"{pick.label} ({pick.aggregate})"
        for pick in (top, bottom)
    ]
    criterion = (
        f"The {_NOUNS[of]} of {names[0]} divided by that of {names[1]} is {_range(least, most)} "
        f"{_scope(scope, over, points)}.{_definition(of)}"
    )

    def check(study: Study) -> Outcome:
        return verdict_on(ratios(study, top, bottom, over, of), least, most, scope, points, over)

    return Claim(finding, criterion, check)


def ratios(
    study: Study, top: Pick, bottom: Pick, over: str, of: str = TIME
) -> dict[tuple[Any, ...], Estimate]:
    """By (value of `over`, k). A pair that is all noise is left out."""
    above, below = (pick.runs(study).by(over, "k") for pick in (top, bottom))
    pairs = {}
    for at in filter(below.__contains__, above):
        if not (_is_noise(above[at], of) and _is_noise(below[at], of)):
            quotient = _measure(above[at], top, of) / _measure(below[at], bottom, of)
            pairs[at] = quotient
    return pairs


def steady(finding: str, pick: Pick, most: float, over: str = "dataset.n") -> Claim:
    criterion = (
        f"The spread of {pick.label} is {_range(None, most)} {_scope('every', over, 2)}."
        + _definition("spread")
    )

    def check(study: Study) -> Outcome:
        groups = pick.runs(study).by(over, "k").items()
        spreads = {at: _spread(runs) for at, runs in groups if not _is_noise(runs, TIME)}
        return verdict_on(spreads, None, most, "every", 2, over)

    return Claim(finding, criterion, check)


def budget(
    finding: str,
    pick: Pick,
    seconds: float,
    gigabytes: float | None = None,
    *,
    over: str = "dataset.n",
    points: int = 1,
) -> Claim:
    """A published running time, which only the published setting can test."""
    memory = "" if gigabytes is None else f" and {number(gigabytes)} GB"
    scope = f", {_scope('every', over, points)}" if points > 1 else ""
    criterion = (
        f"Every run of {pick.label} takes at most {number(seconds)} s{memory}{scope}. "
        "The machine is not the paper's."
    )

    def check(study: Study) -> Outcome:
        groups = pick.runs(study).by(over, "k")
        limits = [(TIME, seconds, "s")] + ([("peak_gb", gigabytes, "GB")] if gigabytes else [])
        outcomes, texts = [], []
        for key, limit, unit in limits:
            worst = {at: runs.estimate(key, "max") for at, runs in groups.items()}
            outcome = verdict_on(worst, None, limit, "every", points, over, f" {unit}")
            outcomes.append(outcome.passed)
            texts.append(outcome.measured)
        return Outcome(all_of(outcomes), ". ".join(texts)) if groups else _NO_RUNS

    return Claim(finding, criterion, check)


def never_ends(finding: str, pick: Pick, hours: float) -> Claim:
    criterion = f"No run of {pick.label} ends within {number(hours)} hours."

    def check(study: Study) -> Outcome:
        groups = pick.runs(study).by("k").items()
        quickest = {(k, k): runs.estimate(TIME, "min") for (k,), runs in groups}
        outcome = verdict_on(quickest, hours * 3600, None, "every", 1, "k", " s")
        return outcome if quickest else _NO_RUNS

    return Claim(finding, criterion, check)


def verdict_on(
    values: dict[tuple[Any, ...], Estimate],
    least: float | None,
    most: float | None,
    scope: Scope,
    points: int,
    over: str = "dataset.n",
    unit: str = "",
) -> Outcome:
    """Judges values that are keyed by (value of `over`, k)."""
    if scope == "largest" and values:
        largest = max(values, key=lambda at: (at[0], at[1] or 0))
        values = {largest: values[largest]}
    if not values:
        return Outcome(None, "no run has that setting and is long enough to measure")
    ks = ", ".join(dict.fromkeys(text(k) for _, k in values))
    measured = "; ".join(
        f"{wording.setting(over, at)}: {text(it) or 'unknown'}{unit * (it.value is not None)}"
        for (at, _), it in values.items()
    )
    measured += f" (k = {ks})" * (over != "k")
    if len(values) < points:
        return Outcome(None, f"too few points: {measured}")
    answers = [within(value, least, most) for value in values.values()]
    needed = {"most": len(answers) // 2 + 1, "some": 1}.get(scope, len(answers))
    return Outcome(at_least(needed, answers), measured)


def within(value: Estimate, least: float | None, most: float | None) -> bool | None:
    if value.value is None or value.failures:
        return None
    low, high = value.interval
    least, most = -math.inf if least is None else least, math.inf if most is None else most
    if high < least or low > most:
        return False
    return True if least <= low and high <= most else None


def at_least(needed: int, answers: Sequence[bool | None]) -> bool | None:
    """None if it turns on the answers that are not known."""
    if answers.count(True) >= needed:
        return True
    return False if len(answers) - answers.count(False) < needed else None


def all_of(answers: Sequence[bool | None]) -> bool | None:
    return at_least(len(answers), answers) if answers else None


def _measure(runs: Runs, pick: Pick, of: str) -> Estimate:
    return _spread(runs) if of == "spread" else runs.estimate(of, pick.aggregate)


def _spread(runs: Runs) -> Estimate:
    if len(runs) < _SPREAD_REPEATS:
        return Estimate(None, failures=("too_few_repeats",))
    return runs.estimate(TIME, "max") / runs.estimate(TIME, "min")


def _is_noise(runs: Runs, of: str) -> bool:
    key = TIME if of == "spread" else of
    return runs.estimate(key).interval[1] < NOISE[key]


def _curve(pick: Pick, study: Study, x: str) -> dict[Any, Estimate]:
    runs = pick.runs(study)
    if x != "k" and len(runs.values("k")) > 1:
        runs = runs.where(k=max(runs.values("k")))
    groups = runs.by(x).items()
    return {
        at: it.estimate(TIME, pick.aggregate) for (at,), it in groups if not _is_noise(it, TIME)
    }


def _certain(curve: dict[Any, Estimate]) -> dict[float, float]:
    intervals = {x: point.interval for x, point in curve.items() if x}
    return {x: low for x, (low, high) in intervals.items() if low == high and low > 0}


def _unless_cut(outcome: Outcome, curve: dict[Any, Estimate]) -> Outcome:
    """The slowest points are the ones that go missing, so a fit of the rest proves nothing."""
    if lost := len(curve) - len(_certain(curve)):
        return Outcome(None, f"{lost} point(s) did not finish; the rest give {outcome.measured}")
    return outcome


def _too_few(count: int, curve: dict[Any, Estimate], setting: str) -> Outcome:
    if not setting and not curve:
        return _NO_RUNS
    return Outcome(
        None, f"too few or too close points: {count} finished and measurable ({setting})"
    )


def _at(runs: Runs, key: str) -> str:
    return wording.settings(runs, ["k", key])


def _range(least: float | None, most: float | None) -> str:
    if least is not None and most is not None:
        return f"from {number(least)} to {number(most)}"
    return f"at most {text(most)}" if least is None else f"at least {number(least)}"


def _scope(scope: Scope, over: str, points: int) -> str:
    if over == "dataset":
        share = {"every": "all", "most": "more than half", "some": "one"}[scope]
        return f"on {share} of the data sets that were run" + f" ({points} or more)" * (points > 1)
    which = {"every": "every", "most": "most", "some": "some", "largest": "the largest"}[scope]
    return f"at {which} {wording.symbol(over)} that was run" + f" ({points} or more)" * (points > 1)


def _definition(of: str) -> str:
    words = f" Spread is the longest of {_SPREAD_REPEATS} or more repeats over the shortest."
    return words if of == "spread" else ""
