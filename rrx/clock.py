"""Converts between the user's times and the 64-bit integer ticks that solvers see."""

import math
import re
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal, InvalidOperation
from typing import Literal

import polars as pl

from rrx.arrays import Ticks
from rrx.errors import RrxError

NO_LIMIT = 2**63 - 1

_SECONDS = {"ns": "1e-9", "us": "1e-6", "ms": "1e-3", "s": 1, "m": 60, "h": 3600, "d": 86400}
_SECONDS |= {"min": 60, "w": 7 * 86400}
_SPAN = re.compile(r"\s*(-?[\d.]+)\s*([a-z]+)\s*")


@dataclass(frozen=True)
class Clock:
    """A tick is `10**-decimals` of the data's unit: a second, for dates."""

    kind: Literal["number", "datetime", "date"] = "number"
    decimals: int = 0
    zone: str | None = None

    def span(self, key: str, value: object) -> int:
        """A length of time, rounded down to ticks. With dates it needs a unit, as in `15m`."""
        if isinstance(value, timedelta):
            value = f"{value // timedelta(microseconds=1)}us"
        with_unit = _SPAN.fullmatch(value) if isinstance(value, str) else None
        if with_unit and with_unit[2] in _SECONDS:
            if self.kind == "number":
                raise RrxError(f"{key}={value} has a unit, but the data's times are plain numbers")
            amount = _number(key, with_unit[1]) * Decimal(_SECONDS[with_unit[2]])
        else:
            amount = _number(key, value)
            if self.kind != "number" and amount != 0 and amount.is_finite():
                raise RrxError(f"{key}={value} needs a unit with dates, as in 90s, 15m or 2d")
        if amount < 0:
            raise RrxError(f"{key} must not be negative, but is {value}")
        return NO_LIMIT if amount >= NO_LIMIT else min(self._ticks(amount), NO_LIMIT)

    def instant(self, key: str, value: object) -> int:
        """A point in time, which must fall on a tick."""
        amount = _number(key, value) if self.kind == "number" else self._seconds(key, value)
        if abs(amount) >= NO_LIMIT or abs(ticks := self._ticks(amount)) >= NO_LIMIT:
            raise RrxError(f"{key}: {value} is beyond the 64-bit range of times")
        if ticks != amount.scaleb(self.decimals):
            raise RrxError(f"{key}: {value} is finer than the data's times")
        return ticks

    def restore(self, ticks: Ticks) -> pl.Series:
        """Points in time as the user gave them."""
        series = pl.Series(ticks, dtype=pl.Int64)
        if self.kind == "number":
            return self.restore_spans(ticks)
        unit, scaled = self._polars_units(series)
        moments = scaled.cast(pl.Datetime(unit))
        if self.kind == "date":
            return moments.dt.date()
        if self.zone is None:
            return moments
        return moments.dt.replace_time_zone("UTC").dt.convert_time_zone(self.zone)

    def restore_spans(self, ticks: Ticks) -> pl.Series:
        series = pl.Series(ticks, dtype=pl.Int64)
        if self.kind != "number":
            unit, scaled = self._polars_units(series)
            return scaled.cast(pl.Duration(unit))
        if self.decimals == 0:
            return series
        # Parsing rounds once; a division would round twice above 2**53 ticks.
        return (series.cast(pl.String) + f"e-{self.decimals}").cast(pl.Float64)

    def _polars_units(self, ticks: pl.Series) -> tuple[Literal["us", "ns"], pl.Series]:
        if self.decimals > 6:
            return "ns", ticks * 10 ** (9 - self.decimals)
        return "us", ticks * 10 ** (6 - self.decimals)

    def _ticks(self, amount: Decimal) -> int:
        return math.floor(amount.scaleb(self.decimals))

    def _seconds(self, key: str, value: object) -> Decimal:
        try:
            moment = datetime.fromisoformat(
                value.isoformat() if isinstance(value, date) else str(value)
            )
        except ValueError:
            raise RrxError(f"{key}: write {value!r} as in 2024-03-01T09:30:00") from None
        series = pl.Series([moment])
        if moment.tzinfo is None and self.zone is not None:
            series = series.dt.replace_time_zone(self.zone, ambiguous="null", non_existent="null")
        microseconds = series.dt.epoch("us")[0]
        if microseconds is None:
            raise RrxError(f"{key}: {value} needs an offset, as the clocks changed in {self.zone}")
        return Decimal(microseconds).scaleb(-6)


def _number(key: str, value: object) -> Decimal:
    try:
        number = Decimal(str(value))
    except InvalidOperation:
        number = Decimal("nan")
    if number.is_nan():
        raise RrxError(f"{key} must be a number, not {value!r}")
    return number
