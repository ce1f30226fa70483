"""Confidence intervals for a mean, from observations that may be known only within bounds."""

import math
import statistics
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from scipy.special import betaincinv, stdtrit

from rrx.experiments.rendering.wording import number

CONFIDENCE = 0.95
Bounds = tuple[float, float]  # the least and the most that one observation can be
UNKNOWN: Bounds = (-math.inf, math.inf)


@dataclass(frozen=True)
class Interval:
    value: float
    low: float
    high: float

    @property
    def is_known(self) -> bool:
        return math.isfinite(self.value)

    def within(self, least: float | None, most: float | None) -> bool | None:
        """None if it lies on both sides of a threshold."""
        least, most = -math.inf if least is None else least, math.inf if most is None else most
        if self.high < least or self.low > most:
            return False
        return True if least <= self.low and self.high <= most else None

    def exp(self) -> "Interval":
        ends = self.value, self.low, self.high
        return Interval(*(math.inf if end > 700 else math.exp(end) for end in ends))

    def text(self, form: Callable[[float], str] = number) -> str:
        if not self.is_known:
            return "unknown"
        if not math.isfinite(self.high):
            return f"≥ {form(self.value)}" + f" (from {form(self.low)})" * (0 < self.low < math.inf)
        low, high = form(self.low), form(self.high)
        return form(self.value) + f" ({low} to {high})" * (low != high)


def of_mean(sample: Sequence[Bounds], alone: float = math.inf, together: int = 1) -> Interval:
    """Student's interval. Its lower end rests on the lower bounds, and so for the upper.

    A single observation is taken to be within `alone` of the mean. With `together`, that many
    intervals all hold at the stated confidence (Bonferroni).
    """
    tail = (1 - CONFIDENCE) / (2 * together)
    ends = []
    for sign, values in zip((-1, 1), zip(*sample, strict=True), strict=True):
        if not all(map(math.isfinite, values)):
            ends.append((math.nan, sign * math.inf))
            continue
        mean, margin = statistics.fmean(values), alone
        if (count := len(values)) > 1:
            margin = float(stdtrit(count - 1, 1 - tail)) * statistics.stdev(values) / count**0.5
        ends.append((mean, mean + sign * margin))
    (least, low), (most, high) = ends
    return Interval(most if math.isnan(least) else least, low, high)


def of_values(values: Iterable[float], together: int = 1) -> Interval:
    return of_mean([(float(value), float(value)) for value in values], together=together)


def of_share(count: int, total: int) -> Interval:
    """Clopper and Pearson's, which also holds where `count` is none or all of `total`."""
    tail = (1 - CONFIDENCE) / 2
    low = float(betaincinv(count, total - count + 1, tail)) if count else 0
    high = float(betaincinv(count + 1, total - count, 1 - tail)) if count < total else 1
    return Interval(count / total, low, high)


def at_least(needed: int, answers: Sequence[bool | None]) -> bool | None:
    """None if it turns on the answers that are not known."""
    if answers.count(True) >= needed:
        return True
    return False if len(answers) - answers.count(False) < needed else None
