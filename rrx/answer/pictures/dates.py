"""The ticks of an axis of dates, on which a day cannot be taken for an hour."""

from collections.abc import Sequence
from datetime import datetime, time
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
from matplotlib import dates, ticker
from matplotlib.axis import Axis

_dates: Any = dates  # which has no annotations
_FEWEST = 6  # with fewer ticks, the locator finds no step for some spans


def mark_dates(axis: Axis, zone: str | None, most_ticks: int, whole_days: bool) -> None:
    """Sets the ticks of `axis`, which has its limits. `whole_days` allows none within a day."""
    tz, most_ticks = ZoneInfo(zone or "UTC"), max(most_ticks, _FEWEST)
    if whole_days and np.ptp(axis.get_view_interval()) < most_ticks:
        axis.set_major_locator(_dates.DayLocator(tz=tz))
    else:
        fewest = 2 if most_ticks < 9 else 3
        axis.set_major_locator(_dates.AutoDateLocator(tz, fewest, most_ticks))
    axis.set_major_formatter(_TwoLines(tz))


class _TwoLines(ticker.Formatter):
    """Labels such as `12:00` or `7 Dec`, with the day or the year below wherever that changes."""

    def __init__(self, zone: ZoneInfo) -> None:
        self._zone = zone

    def __call__(self, x: float, pos: int | None = None) -> str:
        return f"{_dates.num2date(x, self._zone):%Y-%m-%d %H:%M:%S}"

    def format_ticks(self, values: Sequence[float]) -> list[str]:
        moments = [_dates.num2date(value, self._zone) for value in values]
        upper, lower = _formats(moments)
        first, last = sorted(self.axis.get_view_interval())  # type: ignore[union-attr]
        gaps = np.diff(values, append=np.inf)
        step = gaps[:-1].max(initial=0)
        labels, previous = [], None
        for value, moment, gap in zip(values, moments, gaps, strict=True):
            if not first <= value <= last or gap < 0.7 * step:  # as the 31st, before the 1st
                labels.append("")
                continue
            below = lower.format(moment)
            labels.append(upper.format(moment) + f"\n{below}" * (below not in ("", previous)))
            previous = below
        return labels


def _formats(moments: Sequence[datetime]) -> tuple[str, str]:
    """The formats of the two lines, as coarse as these moments allow."""
    if any(moment.time() != time() for moment in moments):
        clock = "%H:%M"
        if any(moment.second or moment.microsecond for moment in moments):
            clock += ":%S.%f" if any(moment.microsecond for moment in moments) else ":%S"
        return f"{{0:{clock}}}", "{0.day} {0:%b %Y}"
    if len(moments) < 2 or any(moment.day != 1 for moment in moments):
        return "{0.day} {0:%b}", "{0:%Y}"
    if any(moment.month != 1 for moment in moments):
        return "{0:%b}", "{0:%Y}"
    return "{0:%Y}", ""
