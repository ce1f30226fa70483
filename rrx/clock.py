"""Converts between the user's times and the 64-bit integer ticks that solvers see."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime, time, timedelta, timezone
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import Literal, Self

import numpy as np
import polars as pl

from rrx.arrays import Ticks
from rrx.errors import RrxError

NO_LIMIT = 2**63 - 1

Time = float | Decimal | str | date | time | timedelta  # a point or a length, as a user gives it

# In seconds.
UNITS = {"ns": "1e-9", "us": "1e-6", "ms": "1e-3", "s": "1", "m": "60", "min": "60"}
UNITS |= {"h": "3600", "d": "86400", "w": "604800"}
_WORDS = {"sec": "s", "second": "s", "minute": "m", "hr": "h", "hour": "h", "day": "d", "week": "w"}
_SPAN = re.compile(r"\s*(-?[\d.]+)\s*([a-z]+)\s*")
_CLOCK = re.compile(r"(?:(\d{1,9}) days?,? )?(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:\.\d{1,9})?))?")
_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_FLOAT_TICKS = 2**52  # below it, distinct ticks are distinct floats that print as they were written
_LAST_DATE = 60 * 10**9  # seconds from 1970, either way, that stay within Python's years
_DAY = 86400


@dataclass(frozen=True)
class Origin:
    """What time 0 stands for, where times are plain numbers."""

    seconds: Fraction  # from 1970 for a date, and from midnight for a time of day
    kind: Literal["datetime", "time"]
    zone: str | None = None
    midnight: Fraction | None = Fraction(0)  # of the day that `08:00` means, if any
    shown: bool = False  # whether answers have dates, or times of day, in place of the numbers


UNIX = Origin(Fraction(0), "datetime", "UTC", None)


def unit_of(key: str, value: object) -> str:
    """The seconds in a unit such as `h` or `20s`, as `Clock.unit` has them."""
    text = value.strip() if isinstance(value, str) else ""
    seconds = _seconds_in(key, f"1{text}" if text.isalpha() else text)
    if seconds is None or not Decimal("1e-18") <= seconds < NO_LIMIT:
        raise RrxError(
            f"{key} must be one of {', '.join(UNITS)}, or a length as in 20s, not {value!r}"
        )
    return str(seconds)


@dataclass(frozen=True)
class Clock:
    """A tick is `10**-decimals` of the data's unit: a second, for dates and times of day.

    Plain numbers may have a `unit` and an `origin`. These say what `2h` and a date mean, and leave
    the ticks as they are, so they do not count when clocks are compared. Nor do the `offsets`
    from UTC at which dates were written, which say what a date without one means.
    """

    kind: Literal["number", "datetime", "date", "time"] = "number"
    decimals: int = 0
    zone: str | None = None
    beyond_floats: bool = False  # times have more digits than a float keeps
    unit: str | None = field(default=None, compare=False)  # in seconds
    origin: Origin | None = field(default=None, compare=False)
    ranks: bool = field(default=False, compare=False)  # the times are only numbered in order
    split: int = 1  # ticks are this much finer still, for a query whose times lie between them
    offsets: Sequence[Sequence[int]] = field(default=(), compare=False)  # see `at_offsets`

    @classmethod
    def at_offsets(cls, spans: Sequence[Sequence[int]]) -> Self:
        """The clock of dates written with offsets from UTC.

        Each of `spans` is an offset and the first and last time that has it, all in seconds.
        Answers are at the data's offset if it has one of whole hours, and else in UTC.
        """
        hours, rest = divmod(spans[0][0], 3600)
        if len(spans) > 1 or rest or not -12 <= hours <= 14:
            return cls("datetime", zone="UTC", offsets=spans)
        return cls("datetime", zone=f"Etc/GMT{-hours:+d}" if hours else "UTC")  # counts westwards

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

    def with_origin(self, origin: object, extremes: Ticks) -> Self:
        """This clock, set to show its time 0 as `origin`. `extremes` must fit in its dates."""
        key = "dataset.origin"
        if self.kind != "number":
            raise RrxError(
                f"{key} dates plain numbers, but the data's times are {self.description}"
            )
        if self.unit is None:
            raise RrxError(f"{key} needs dataset.unit, the length of one unit of time, as in s")
        offsets = self.offsets
        if _CLOCK.fullmatch(text := str(origin).strip()):
            zero = Origin(Fraction(Clock("time").length(key, text)), "time", shown=True)
        else:
            when = _datetime(key, origin)
            calendar = _calendar_of(when)
            offsets = calendar.offsets
            seconds = Fraction(calendar._seconds(key, origin))
            midnight = Fraction(calendar._seconds(key, datetime.combine(when, time())))
            zero = Origin(seconds, "datetime", calendar.zone, midnight, shown=True)
        clock = replace(self, origin=zero, offsets=offsets)
        shown, factor, offset = clock._shown()
        most = _LAST_DATE * 10**6 if shown.decimals <= 6 else NO_LIMIT
        step = 10 ** (shown._places - shown.decimals)
        if any(abs(tick * factor + offset) * step >= most for tick in extremes.tolist()):
            raise RrxError(f"{key} and dataset.unit put the data's times beyond the range of dates")
        return clock

    def of_bins(self, width: int, zero: int) -> "Clock":
        """The clock of bins of `width` ticks, of which number 0 begins at the tick `zero`."""
        if (tick := self._seconds_per_tick) is None:
            return Clock()
        origin = self.origin or Origin(Fraction(0), "time")
        if self.kind in ("date", "datetime"):
            origin = Origin(Fraction(0), "datetime", self.zone, None)
        unit = tick * width
        return Clock(
            unit=str(Decimal(unit.numerator) / unit.denominator),
            origin=replace(origin, seconds=origin.seconds + tick * zero),
            offsets=self.offsets,
        )

    def length(self, key: str, value: object) -> Decimal:
        """A length of time in the data's unit. With dates it needs a unit, as in `15m`."""
        amount, unit = self._length(key, value)
        return amount if unit == 1 else amount / unit

    def ticks(self, length: Decimal, up: bool = False) -> int:
        """Rounded down, or up; NO_LIMIT at most."""
        return min((math.ceil if up else math.floor)(_fraction(length) * self._rate), NO_LIMIT)

    def exact_span(self, key: str, value: object) -> Fraction:
        """A `length` in ticks, not rounded; NO_LIMIT at most."""
        amount, unit = self._length(key, value)
        return min(_fraction(amount) / Fraction(unit) * self._rate, Fraction(NO_LIMIT))

    def span(self, key: str, value: object) -> int:
        """A `length` rounded down to ticks. As every wait is whole ticks, a limit stays exact."""
        return math.floor(self.exact_span(key, value))

    def exact_instant(self, key: str, value: object) -> Fraction:
        """A point in time in ticks, not rounded."""
        if self.kind == "time":
            amount = _fraction(self.length(key, str(value)))
        elif self.kind == "number":
            amount = self._in_units(key, value)
        else:
            amount = Fraction(self._seconds(key, value))
        if abs(ticks := amount * self._rate) > NO_LIMIT - 1:
            raise RrxError(f"{key}: {value} is beyond the 64-bit range of times")
        return ticks

    def day_of(self, key: str, value: object) -> tuple[Fraction, Fraction] | None:
        """The ticks at which the day of a bare date begins and ends; None for any other value."""
        if not _DATE.fullmatch(str(value).strip()):
            return None
        midnight = self.exact_instant(key, value)
        return midnight, midnight + self.exact_span(key, "1d")

    def instant(self, key: str, value: object) -> int:
        """A point in time, which must fall on a tick."""
        ticks = self.exact_instant(key, value)
        if ticks % self.split:
            raise RrxError(f"{key}: {value} is finer than the data's times")
        return int(ticks)

    def restore(self, ticks: Ticks) -> pl.Series:
        """Points in time as the user gave them."""
        if self.split > 1:
            return replace(self, split=1).restore(ticks // self.split)
        if self.shows_origin:
            shown, factor, offset = self._shown()
            return shown.restore(ticks * factor + offset)
        series = pl.Series(ticks, dtype=pl.Int64)
        if self.kind == "number":
            return self.restore_spans(ticks)
        if self.kind == "time":
            return self._times_of_day(series)
        unit, scaled = self._polars_units(series)
        if self.kind == "date":
            return scaled.cast(pl.Datetime(unit)).dt.date()
        return scaled.cast(pl.Datetime(unit, self.zone))

    def restore_spans(self, ticks: Ticks) -> pl.Series:
        """Lengths of time, in the terms of `restore`."""
        if self.split > 1:
            return replace(self, split=1).restore_spans(ticks // self.split)
        if self.shows_origin:
            shown, factor, _ = self._shown()
            return shown.restore_spans(ticks * factor)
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

    def printed(self, times: pl.Series) -> pl.Series:
        """Restored times as a reader wants them: Unix times as dates in UTC, others as they are."""
        if self.origin != UNIX or not times.dtype.is_numeric():
            return times
        step = 10**6 * float(self.unit or 1)
        return (times.cast(pl.Float64) * step).cast(pl.Int64).cast(pl.Datetime("us", "UTC"))

    def exactly(self, ticks: Ticks) -> pl.Series:
        """Ticks in the data's unit, as decimals."""
        digits = pl.Series(ticks, dtype=pl.Int64).cast(pl.String)
        return (digits + f"e-{self.decimals}").cast(self._decimal)

    @property
    def shows_origin(self) -> bool:
        """Whether plain numbers come back as dates or times of day."""
        return self.origin is not None and self.origin.shown

    @property
    def _rate(self) -> int:
        """Ticks per unit."""
        return int(10**self.decimals * self.split)

    @property
    def _seconds_per_tick(self) -> Fraction | None:
        unit = self.unit if self.kind == "number" else 1
        return None if unit is None else Fraction(unit) / self._rate

    def _shown(self) -> tuple["Clock", int, int]:
        """The clock in which answers come, and the factor and offset that give its ticks."""
        origin, tick = self.origin, self._seconds_per_tick
        assert origin is not None
        assert tick is not None
        in_days = origin.kind == "datetime" and origin.zone is None
        in_days &= not (tick % _DAY or origin.seconds % _DAY)
        for decimals in range(10):
            factor, offset = tick * 10**decimals, origin.seconds * 10**decimals
            if factor.denominator == offset.denominator == 1:
                clock = Clock("date" if in_days else origin.kind, decimals, origin.zone)
                return clock, int(factor), int(offset)
        raise RrxError("dataset.origin needs times in whole nanoseconds; set dataset.decimals")

    def _length(self, key: str, value: object) -> tuple[Decimal, Decimal]:
        """An amount, and how much of it makes one unit of the data."""
        if isinstance(value, timedelta):
            value = f"{value // timedelta(microseconds=1)}us"
        amount, unit = _seconds_in(key, value) if isinstance(value, str) else None, Decimal(1)
        if amount is None:
            plain = self.kind == "number" and self.unit is None
            amount = _number(
                key, value, "a number" if plain else "a length such as 15m or 01:30:00"
            )
            if self.kind != "number" and amount != 0 and amount.is_finite():
                raise RrxError(f"{key}={value} needs a unit with dates, as in 90s, 15m or 2d")
        elif self.kind == "number":
            if self.unit is None:
                raise RrxError(
                    f"{key}={value} has a unit, but the data's times are plain numbers; "
                    "dataset.unit gives them one, unless dataset.rank=true has made them ranks"
                )
            unit = Decimal(self.unit)
        if amount < 0:
            raise RrxError(f"{key} must not be negative, but is {value}")
        return amount, unit

    def _in_units(self, key: str, value: object) -> Fraction:
        """A point in time among plain numbers: a number, `21h` after 0, `08:00`, or a date."""
        text, origin = str(value).strip(), self.origin or Origin(Fraction(0), "time")
        of_day = not isinstance(value, timedelta) and _CLOCK.fullmatch(text)
        if not of_day and not _DATE.match(text):
            if isinstance(value, timedelta) or _seconds_in(key, text) is not None:
                return self.exact_span(key, value) / self._rate
            wanted = "a number" if self.unit is None else "a number, a time as in 08:00, or a date"
            return _fraction(_number(key, value, wanted))
        if of_day:
            if origin.midnight is None:
                raise RrxError(f"{key}: {value} needs a day, as in 2024-03-01T09:30:00")
            seconds = origin.midnight + Fraction(self._length(key, text)[0])
        elif origin.kind == "datetime":
            seconds = Fraction(replace(self, zone=origin.zone)._seconds(key, value))
        else:
            needed = "dataset.origin" if self.unit else "dataset.unit and dataset.origin"
            raise RrxError(
                f"{key}={value} is a date, but the data's times are plain numbers; set {needed}"
            )
        return (seconds - origin.seconds) / Fraction(self.unit or 1)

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
            _zero_padded(part, 2) for part in (seconds // 3600, seconds // 60 % 60, seconds % 60)
        )
        sign = pl.Series(["", "-"]).gather((ticks < 0).cast(pl.UInt32))
        text: pl.Series = sign + hour + ":" + minute + ":" + second
        if self.decimals:
            text = text + "." + _zero_padded(size % 10**self.decimals, self.decimals)
        return text

    def _polars_units(self, ticks: pl.Series) -> tuple[Literal["us", "ns"], pl.Series]:
        return "ns" if self._places == 9 else "us", ticks * 10 ** (self._places - self.decimals)

    def _seconds(self, key: str, value: object) -> Decimal:
        text = value.isoformat() if isinstance(value, date) else str(value)
        when = _datetime(key, text)
        if when.tzinfo is not None and self.zone is None:
            raise RrxError(f"{key}: {value} has a time zone, but the data's dates have none")
        if when.tzinfo is None and self.offsets:
            when = self._at_own_offset(key, when)
        elif when.tzinfo is None:
            zone = pl.Series([0]).cast(pl.Datetime("us", self.zone))[0].tzinfo
            when = when.replace(tzinfo=zone or UTC)
        if when.utcoffset() != when.replace(fold=1).utcoffset():
            raise RrxError(f"{key}: {value} needs an offset, as the clocks changed in {self.zone}")
        microseconds = (when - datetime(1970, 1, 1, tzinfo=UTC)) // timedelta(microseconds=1)
        finer = re.search(r"[.,]\d{6}(\d+)", text)  # than Python's dates go
        return (microseconds + Decimal(f"0.{finer[1] if finer else 0}")).scaleb(-6)

    def _at_own_offset(self, key: str, when: datetime) -> datetime:
        """A date with no offset, given the one that the data has at that time."""
        local = (when - datetime(1970, 1, 1)).total_seconds()
        offsets, firsts, lasts = zip(*self.offsets, strict=True)
        fits = [
            offset
            for offset, first, last in self.offsets
            if first <= min(max(local - offset, min(firsts)), max(lasts)) <= last
        ]
        # Offsets further apart than summer time are those of several places.
        if len(fits) != 1 or max(offsets) - min(offsets) > 3600:
            example = when.replace(tzinfo=timezone(timedelta(seconds=offsets[0]))).isoformat()
            raise RrxError(f"{key} needs a time zone, as in {example}, for the data has several")
        return when.replace(tzinfo=timezone(timedelta(seconds=fits[0])))


def _zero_padded(numbers: pl.Series, width: int) -> pl.Series:
    """The numbers as text of at least `width` digits. polars' `zfill` hangs after a fork."""
    zeros = pl.Series(["0" * count for count in reversed(range(width))])
    further_digits = np.searchsorted(10 ** np.arange(1, width), numbers.to_numpy(), "right")
    return zeros.gather(further_digits) + numbers.cast(pl.String)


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


def _fraction(number: Decimal) -> Fraction:
    """Held within 10^±60, which changes no tick, as 1e999999999 would fill the memory."""
    size = min(max(number.copy_abs(), Decimal("1e-60")), Decimal("1e60"))
    return Fraction(size.copy_sign(number)) if number else Fraction(0)


def _datetime(key: str, value: object) -> datetime:
    if isinstance(value, datetime):
        return value
    try:
        return datetime.fromisoformat(str(value))
    except ValueError:
        raise RrxError(f"{key}: write {value!r} as in 2024-03-01T09:30:00") from None


def _calendar_of(when: datetime) -> Clock:
    """The clock of dates in the time zone of `when`."""
    if (offset := when.utcoffset()) is None or hasattr(when.tzinfo, "key"):
        return Clock("datetime", zone=getattr(when.tzinfo, "key", None))
    return Clock.at_offsets([(int(offset.total_seconds()), 0, 0)])
