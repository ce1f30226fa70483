"""Reads dates and times of day, as text or as polars types, to the nanosecond."""

import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import date, datetime

import numpy as np
import polars as pl

from rrx.arrays import Ticks
from rrx.clock import NO_LIMIT, Clock
from rrx.errors import RrxError
from rrx.readers.keys import Keys
from rrx.readers.tables.table import SLICE_ROWS, Fields
from rrx.readers.timing.numbers import TickColumn, too_large

_COMPONENTS = (
    r"(?i)^(?:(?<day>.*?[0-9])(?:T|,? +(?:at )?|_))??"
    r"(?<hour>[0-9]{1,3}):(?<minute>[0-5][0-9])"
    r"(?::(?<second>[0-5][0-9])(?:[.,](?<fraction>[0-9]{1,9})0*)?)?"
    r"\s*(?:(?<half>[ap])\.?m\.?)?\s*"
    r"(?<zone>Z|UTC|GMT|(?:UTC|GMT)?[-+](?:[01][0-9]|2[0-3])(?::?[0-5][0-9])?)?$"
)
_ISO = r"^[0-9]{4}-[0-9]{2}-[0-9]{2}[T ][0-9]{2}:[0-9]{2}:[0-5][0-9](?:\.[0-9]{1,9})?"
_NUMERIC = re.compile(r"([0-9]{1,2})([-/.]) ?([0-9]{1,2})\2 ?([0-9]{4}|[0-9]{2})")
_SPELLED: tuple[str, ...] = (
    "%Y %m %d",
    "%Y%m%d",
    "%d %b %Y",
    "%d %B %Y",
    "%b %d %Y",
    "%B %d %Y",
    "%d %b %y",
)
_SPELLED += ("%Y %b %d", "%Y %B %d")
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ", re.I)
_NOT_A_DATE = "which is no date of a known form; dataset.time_format takes one like %d.%m.%Y"
_PER_SECOND = {"ms": 10**3, "us": 10**6, "ns": 10**9}


def read_dates(fields: Fields, keys: Keys) -> TickColumn:
    """The dates or times of day in `fields`, in ticks as fine as they need."""
    if keys.time_format and "%" in keys.time_format and not fields.values.dtype.is_temporal():
        fields = fields.holding(_by_pattern(fields, keys.time_format))
    if fields.values.dtype.is_temporal():
        seconds, nanos, clock = _typed(fields)
    elif (usual := _usual_seconds(fields)) is not None:
        zone = "UTC" if fields.values[0].endswith("Z") else None
        seconds, nanos, clock = usual, np.zeros(1, np.int64), Clock("datetime", zone=zone)
    else:
        seconds, nanos, clock = _DateParser(fields, keys).read()
    decimals = next(places for places in range(10) if not (nanos % 10 ** (9 - places)).any())
    decimals = min(decimals, 9 if keys.decimals is None else keys.decimals)
    unit = 10 ** (9 - decimals)
    # Answers hold microseconds, or nanoseconds if they are needed.
    limit = NO_LIMIT // 10 ** (9 if decimals > 6 else 6) - 1
    fields.require(pl.Series((seconds > -limit) & (seconds < limit)), too_large(decimals))
    if decimals or nanos.any():
        seconds = seconds * 10**decimals + (nanos + unit // 2) // unit
    return TickColumn(fields, seconds, replace(clock, decimals=decimals))


def _usual_seconds(fields: Fields) -> Ticks | None:
    """The seconds from 1970, parsed quickly, if all values are like 2024-03-01 09:30:00."""
    first = str(fields.values[0])
    if not (form := re.fullmatch(r"\d{4}-\d\d-\d\d([T ])\d\d:\d\d:\d\d(Z?)", first)):
        return None
    pattern, seconds = f"%Y-%m-%d{form[1]}%H:%M:%S{form[2]}", np.empty(len(fields.values), np.int64)

    def convert(start: int) -> bool:
        texts = fields.values.slice(start, SLICE_ROWS)
        datetimes = texts.str.to_datetime(pattern, time_unit="ms", strict=False, cache=False)
        if datetimes.has_nulls() or (texts.str.len_bytes() != len(first)).any():
            return False
        seconds[start : start + SLICE_ROWS] = datetimes.to_physical().to_numpy() // 1000
        return True

    with ThreadPoolExecutor(2) as pool:  # no lock: each call writes its own slice of `seconds`
        return seconds if all(pool.map(convert, range(0, len(seconds), SLICE_ROWS))) else None


def _by_pattern(fields: Fields, pattern: str) -> pl.Series:
    texts = fields.values.cast(pl.String)
    try:
        if not re.search("%[-_0]?[dejDFvxcs+mbBYy]", pattern):
            datetimes = texts.str.to_time(pattern, strict=False)
        elif re.search("%[-_0]?[HIklRTXrcs+]", pattern):
            unit = "ns" if re.search(r"%\.?9?f", pattern) else "us"
            datetimes = texts.str.to_datetime(pattern, time_unit=unit, strict=False)  # type: ignore[arg-type]
        else:
            datetimes = texts.str.to_date(pattern, strict=False)
    except pl.exceptions.PolarsError:
        raise RrxError(f"dataset.time_format={pattern} is not a pattern for dates") from None
    fields.require(datetimes.is_not_null(), f"which does not fit dataset.time_format={pattern}")
    return datetimes


def _typed(fields: Fields) -> tuple[Ticks, Ticks, Clock]:
    dtype, counts = fields.values.dtype, fields.values.to_physical().cast(pl.Int64).to_numpy()
    if dtype == pl.Date:
        return counts * 86400, np.zeros(1, np.int64), Clock("date")
    per_second = _PER_SECOND[getattr(dtype, "time_unit", "ns")]
    seconds, rest = np.divmod(counts, per_second)
    clock = Clock("datetime", zone=dtype.time_zone) if isinstance(dtype, pl.Datetime) else None
    return seconds, rest * (10**9 // per_second), clock or Clock("time")


class _DateParser:
    """A parser of dates in any usual form. It splits each into a day, a time and a zone."""

    def __init__(self, fields: Fields, keys: Keys) -> None:
        self._fields, self._keys = fields, keys

    def read(self) -> tuple[Ticks, Ticks, Clock]:
        fields = self._fields
        categories = pl.Categorical(pl.Categories.random())
        components = pl.concat(self._components(piece, categories) for piece in fields.slices())
        for name, what in (("day", "a date"), ("zone", "a time zone")):
            given = components[name].is_not_null()
            fields.require(given == given[0], f"but only some rows have {what}")
        seconds = components["second"].fill_null(0).to_numpy().astype(np.int64)
        nanos = components["nanos"].to_numpy()
        if components["day"][0] is None:
            fields.require(components["zone"].is_null(), "which has a time zone but no date")
            return seconds, nanos, Clock("time")
        fields.require(pl.Series(seconds <= 86400), "which is past the end of the day")
        _add(seconds, components["day"], self._midnights(components["day"]))
        if components["zone"][0] is None:
            timeless = components["second"].null_count() == len(components)
            return seconds, nanos, Clock("date" if timeless else "datetime")
        offsets = {zone: _offset(zone) for zone in components["zone"].unique()}
        _add(seconds, components["zone"], {zone: -offset for zone, offset in offsets.items()})
        spans = (
            components.select("zone", first=seconds, last=seconds)
            .group_by(pl.col("zone").replace_strict(offsets, return_dtype=pl.Int64))
            .agg(pl.min("first"), pl.max("last"))
        )
        return seconds, nanos, Clock.at_offsets(spans.sort("first", "zone").rows())

    def _components(self, piece: Fields, categories: pl.Categorical) -> pl.DataFrame:
        text = pl.col("text")
        rows = piece.values.cast(pl.String).to_frame("text")
        if rows["text"].str.contains(_ISO + r"(?:Z|[-+][01][0-9]:[0-5][0-9])?$").all():
            rows = rows.select(_iso_fields(text))  # slicing is ten times as fast as capturing
        else:
            rows = rows.select(text, text.str.extract_groups(_COMPONENTS).struct.unnest())
            rows = rows.with_columns(
                day=pl.when(pl.col("hour").is_null()).then(text).otherwise("day")
            )
        hour, minute, second = (
            pl.col(name).cast(pl.Int32) for name in ("hour", "minute", "second")
        )
        half = pl.col("half").str.to_lowercase()
        piece.require(rows.select(half.is_null() | (hour <= 12)).to_series(), "which is no time")
        hour = pl.when(half.is_null()).then(hour).otherwise(hour % 12 + 12 * (half == "p"))
        return rows.select(
            pl.col("day", "zone").cast(categories),
            second=(hour * 3600 + minute * 60 + second.fill_null(0)).cast(pl.Int32),
            nanos=pl.col("fraction").str.pad_end(9, "0").cast(pl.Int32).fill_null(0),
        )

    def _midnights(self, days: pl.Series) -> dict[str, int]:
        texts = days.unique(maintain_order=True).to_list()
        numeric = [match for text in texts if (match := _NUMERIC.fullmatch(text))]
        day_first = self._is_day_first(days, numeric) if numeric else True
        numbers = {}
        for text in texts:
            if (day := _day(text, day_first)) is None:
                raise self._fields.error((days.cast(pl.String) == text).arg_true()[0], _NOT_A_DATE)
            numbers[text] = (day - date(1970, 1, 1)).days * 86400
        return numbers

    def _is_day_first(self, days: pl.Series, numeric: list[re.Match[str]]) -> bool:
        if self._keys.time_format in ("day_first", "month_first"):
            return self._keys.time_format == "day_first"
        settle = "set dataset.time_format to day_first or month_first"
        if len(numeric[0][4]) == 2:
            problem = f"whose year may come first or last; {settle}, or to one like %y-%m-%d"
            self._fields.require(days.cast(pl.String) != numeric[0][0], problem)
        for match in numeric:
            if max(int(match[1]), int(match[3])) > 12:
                return int(match[1]) > 12
        for match in numeric:
            # No country writes the month first with points.
            if match[2] != "." and int(match[1]) != int(match[3]):
                problem = f"where day or month may be first; {settle}"
                self._fields.require(days.cast(pl.String) != match[0], problem)
        return True


def _iso_fields(text: pl.Expr) -> list[pl.Expr]:
    tail = text.str.slice(19)
    zone = tail.str.strip_chars_start(".0123456789")
    digits = (tail.str.len_bytes().cast(pl.Int32) - zone.str.len_bytes() - 1).clip(0)
    return [
        text.str.slice(0, 10).alias("day"),
        text.str.slice(11, 2).alias("hour"),
        text.str.slice(14, 2).alias("minute"),
        text.str.slice(17, 2).alias("second"),
        pl.when(digits > 0).then(tail.str.slice(1, digits)).alias("fraction"),
        pl.lit(None, pl.String).alias("half"),
        pl.when(zone != "").then(zone).alias("zone"),
    ]


def _add(seconds: Ticks, categories: pl.Series, amounts: dict[str, int]) -> None:
    """Adds to each row the amount of its category, in place."""
    codes = pl.Series(list(amounts)).cast(categories.dtype).to_physical().to_numpy()
    table = np.zeros(codes.max() + 1, np.int64)
    table[codes] = list(amounts.values())
    for start in range(0, len(seconds), SLICE_ROWS):
        rows = slice(start, start + SLICE_ROWS)
        seconds[rows] += table[categories[rows].to_physical().to_numpy()]


def _day(text: str, day_first: bool) -> date | None:
    patterns = _SPELLED
    if match := _NUMERIC.fullmatch(text):
        patterns = (("%d %m " if day_first else "%m %d ") + ("%Y" if match[4][2:] else "%y"),)
    text = re.sub(r"(?<=\d)(st|nd|rd|th)\b|(?<=[Ss]ep)t\b", "", _WEEKDAY.sub("", text))
    words = re.sub(r"[-/., ]+", " ", text)
    for pattern in patterns:
        try:
            if pattern != "%Y%m%d" or len(words) == 8:
                return datetime.strptime(words, pattern).date()
        except ValueError:
            continue
    return None


def _offset(zone: str) -> int:
    digits = re.sub(r"\D", "", zone).ljust(4, "0")
    return (-1 if "-" in zone else 1) * (int(digits[:2]) * 3600 + int(digits[2:]) * 60)
