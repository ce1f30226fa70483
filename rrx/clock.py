"""Converts between the user's times and the 64-bit integer ticks that solvers see."""

import math
import re
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from decimal import Decimal, InvalidOperation
from typing import Literal, Self

import numpy as np
import polars as pl

from rrx.arrays import Ticks
from rrx.errors import RrxError

NO_LIMIT = 2**63 - 1

# In seconds.
UNITS = {"ns": "1e-9", "us": "1e-6", "ms": "1e-3", "s": "1", "m": "60", "min": "60"}
UNITS |= {"h": "3600", "d": "86400", "w": "604800"}
_WORDS = {"sec": "s", "second": "s", "minute": "m", "hr": "h", "hour": "h", "day": "d", "week": "w"}
_SPAN = re.compile(r"\s*(-?[\d.]+)\s*([a-z]+)\s*")
_CLOCK = re.compile(r"(?:(\d{1,9}) days?,? )?(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:\.\d{1,9})?))?")
_FLOAT_TICKS = 2**52  # below it, distinct ticks are distinct floats that print as they were written


@dataclass(frozen=True)
class Clock:
    """A tick is `10**-decimals` of the data's unit: a second, for dates and times of day."""

    kind: Literal["number", "datetime", "date", "time"] = "number"
    decimals: int = 0
    zone: str | None = None
    beyond_floats: bool = False  # times have more digits than a float keeps

    @property
    def description(self) -> str:
        if self.kind == "number":
            return f"multiples of {10**-self.decimals:g}" if self.decimals else "whole numbers"
        zone = f" in {self.zone}" if self.zone else " with no zone"
        return {"date": "days", "time": "times of day", "datetime": f"dates{zone}"}[self.kind]

    def fitted(self, times: Ticks, durations: Ticks | None) -> Self:
        """This clock, set to give back every one of these times and arrivals exactly."""
        longest = 0 if durations is None else int(durations.max())
        largest = max(-int(times.min()), int(times.max()) + longest, longest)
        if self.kind != "number" and largest * 10 ** (self._places - self.decimals) >= NO_LIMIT:
            raise RrxError("times, and the differences between them, must fit in 64 bits")
        if self.kind != "number" or not self.decimals or largest < _FLOAT_TICKS:
            return self
        printed = self.restore(times).cast(pl.String).cast(self._decimal, strict=False)
        kept = not longest and bool((printed.to_physical() == pl.Series(times)).all())
        return replace(self, beyond_floats=not kept)

    def in_zone(self, zone: str) -> Self:
        clock = replace(self, zone=zone)
        try:
            clock.restore(np.zeros(1, np.int64))
        except (pl.exceptions.PolarsError, TypeError):
            raise RrxError(f"unknown time zone {zone!r:.60}") from None
        return clock

    def length(self, key: str, value: object) -> Decimal:
        """A length of time in the data's unit. With dates it needs a unit, as in `15m`."""
        if isinstance(value, timedelta):
            value = f"{value // timedelta(microseconds=1)}us"
        amount = _seconds_in(key, value) if isinstance(value, str) else None
        if amount is None:
            wanted = "a number" if self.kind == "number" else "a length such as 15m or 01:30:00"
            amount = _number(key, value, wanted)
            if self.kind != "number" and amount != 0 and amount.is_finite():
                raise RrxError(f"{key}={value} needs a unit with dates, as in 90s, 15m or 2d")
        elif self.kind == "number":
            raise RrxError(f"{key}={value} has a unit, but the data's times are plain numbers")
        if amount < 0:
            raise RrxError(f"{key} must not be negative, but is {value}")
        return amount

    def ticks(self, length: Decimal, up: bool = False) -> int:
        """Rounded down, or up; NO_LIMIT at most."""
        if length >= NO_LIMIT:
            return NO_LIMIT
        return min((math.ceil if up else math.floor)(length.scaleb(self.decimals)), NO_LIMIT)

    def span(self, key: str, value: object) -> int:
        """A `length` rounded down to ticks. As every wait is whole ticks, a limit stays exact."""
        return self.ticks(self.length(key, value))

    def instant(self, key: str, value: object) -> int:
        """A point in time, which must fall on a tick."""
        if self.kind == "time":
            amount = self.length(key, str(value))
        else:
            amount = _number(key, value) if self.kind == "number" else self._seconds(key, value)
        if amount.copy_abs() >= NO_LIMIT or abs(ticks := self.ticks(amount)) >= NO_LIMIT:
            raise RrxError(f"{key}: {value} is beyond the 64-bit range of times")
        if ticks != amount.scaleb(self.decimals):
            raise RrxError(f"{key}: {value} is finer than the data's times")
        return ticks

    def restore(self, ticks: Ticks) -> pl.Series:
        """Points in time as the user gave them."""
        series = pl.Series(ticks, dtype=pl.Int64)
        if self.kind == "number":
            return self.restore_spans(ticks)
        if self.kind == "time":
            return self._times_of_day(series)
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
        if self.beyond_floats:
            return self.exactly(ticks)
        # Parsing rounds once; a division would round twice above 2**53 ticks.
        return (series.cast(pl.String) + f"e-{self.decimals}").cast(pl.Float64)

    def exactly(self, ticks: Ticks) -> pl.Series:
        """Ticks in the data's unit, as decimals."""
        digits = pl.Series(ticks, dtype=pl.Int64).cast(pl.String)
        return (digits + f"e-{self.decimals}").cast(self._decimal)

    @property
    def _decimal(self) -> pl.Decimal:
        return pl.Decimal(38, self.decimals)

    @property
    def _places(self) -> int:
        """The decimals of the polars type that holds these dates."""
        return 9 if self.decimals > 6 else 6

    def _times_of_day(self, ticks: pl.Series) -> pl.Series:
        """As text, since a timetable's hours run past 24."""
        size = ticks.abs()
        seconds = size // 10**self.decimals
        hour, minute, second = (
            part.cast(pl.String).str.zfill(2)
            for part in (seconds // 3600, seconds // 60 % 60, seconds % 60)
        )
        sign = (ticks < 0).replace_strict({True: "-", False: ""}, return_dtype=pl.String)
        text: pl.Series = sign + hour + ":" + minute + ":" + second
        if self.decimals:
            text += "." + (size % 10**self.decimals).cast(pl.String).str.zfill(self.decimals)
        return text

    def _polars_units(self, ticks: pl.Series) -> tuple[Literal["us", "ns"], pl.Series]:
        return "ns" if self._places == 9 else "us", ticks * 10 ** (self._places - self.decimals)

    def _seconds(self, key: str, value: object) -> Decimal:
        text = value.isoformat() if isinstance(value, date) else str(value)
        try:
            moment = datetime.fromisoformat(text)
        except ValueError:
            raise RrxError(f"{key}: write {value!r} as in 2024-03-01T09:30:00") from None
        if moment.tzinfo is not None and self.zone is None:
            raise RrxError(f"{key}: {value} has a time zone, but the data's dates have none")
        series = pl.Series([moment])
        if moment.tzinfo is None and self.zone is not None:
            series = series.dt.replace_time_zone(self.zone, ambiguous="null", non_existent="null")
        microseconds = series.dt.epoch("us")[0]
        if microseconds is None:
            raise RrxError(f"{key}: {value} needs an offset, as the clocks changed in {self.zone}")
        finer = re.search(r"[.,]\d{6}(\d+)", text)  # than Python's dates go
        return (microseconds + Decimal(f"0.{finer[1] if finer else 0}")).scaleb(-6)  # type: ignore[no-any-return]


def _seconds_in(key: str, text: str) -> Decimal | None:
    """The seconds in `15m`, `2 days` or `01:30:00`; None if the text has no unit."""
    if clock := _CLOCK.fullmatch(text.strip()):
        days, hours, minutes, seconds = (Decimal(part or 0) for part in clock.groups())
        return ((days * 24 + hours) * 60 + minutes) * 60 + seconds
    if span := _SPAN.fullmatch(text):
        unit = "min" if span[2] == "mins" else _WORDS.get(span[2].removesuffix("s"), span[2])
        if unit in UNITS:
            return _number(key, span[1]) * Decimal(UNITS[unit])
    return None


def _number(key: str, value: object, wanted: str = "a number") -> Decimal:
    try:
        number = Decimal(str(value))
    except InvalidOperation:
        number = Decimal("nan")
    if number.is_nan():
        raise RrxError(f"{key} must be {wanted}, not {value!r}")
    return number
