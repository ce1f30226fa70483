"""Reads a column of points in time or of lengths of time, whichever way it is written."""

import re
from collections.abc import Callable
from decimal import Decimal

import numpy as np
import polars as pl

from rrx.arrays import Ticks
from rrx.clock import NO_LIMIT, Clock
from rrx.errors import RrxError
from rrx.readers.keys import Keys
from rrx.readers.tables.table import DATE_LIKE, MISSING, Fields
from rrx.readers.timing.dates import read_dates
from rrx.readers.timing.numbers import TickColumn, read_numbers, with_decimal_point

_NO_LIMIT = ("inf", "infinity", "∞")


def read_instants(fields: Fields, keys: Keys, delimiter: str | None) -> TickColumn:
    """The points in time in one column, be they numbers, dates or times of day."""
    values = fields.filled().values
    if values.dtype.is_temporal() or "%" in (keys.time_format or ""):
        return read_dates(fields, keys)
    head = values.head(100).cast(pl.String)
    if 2 * head.str.contains(DATE_LIKE).sum() >= len(head):
        return read_dates(fields, keys)
    if head.str.contains(r"^<?[\[(].*[\])]>?$").any():
        raise fields.error(
            head.str.contains(r"^<?[\[(]").arg_true()[0],
            "which is how Gephi writes intervals and sets of times; give each its own row, with "
            "the start in dataset.time_column and any end in dataset.until",
        )
    if keys.time_format is None and (pattern := compact_date_pattern(values)):
        # 20240301 follows 20240229 by a day or by 72, so Δ depends on which is meant.
        settle = f"set dataset.time_format to {pattern}, or to decimal_point for numbers"
        raise fields.error(0, f"which may be a date; {settle}")
    return read_numbers(fields, keys, delimiter)


def compact_date_pattern(values: pl.Series) -> str | None:
    """The pattern by which all of these integers are dates, if there is one."""
    day = r"^(19[5-9]|20[0-4])\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])"
    for pattern, shape in (("%Y%m%d", "$"), ("%Y%m%d%H%M%S", r"[0-2]\d[0-5]\d[0-5]\d$")):
        if values.dtype.is_integer() and all(
            part.cast(pl.String).str.contains(day + shape).all()
            for part in (values.head(100), values)
        ):
            return pattern
    return None


def read_durations(fields: Fields, clock: Clock, keys: Keys, delimiter: str | None) -> TickColumn:
    """Travel times, exactly: they may need finer ticks than the departures do."""
    fields.filled()
    if clock.kind == "number":
        durations = read_numbers(fields.holding(_as_text(fields.values)), keys, delimiter)
        fields.require(pl.Series(durations.ticks >= 0), "but a travel time cannot be negative")
        return durations
    places = 9 if keys.decimals is None else min(keys.decimals, 9)
    ticks = _each(
        fields, keys, delimiter, lambda text: round(_length(text, clock, keys).scaleb(places))
    )
    fields.require(pl.Series(ticks < NO_LIMIT), "which is beyond the limit of 292 years")
    while places and not (ticks % 10).any():
        ticks, places = ticks // 10, places - 1
    return TickColumn(fields, ticks, Clock(clock.kind, places))


def read_waits(
    fields: Fields, clock: Clock, keys: Keys, delimiter: str | None, least: bool
) -> Ticks:
    """Waiting limits, with -1 for an empty field.

    Every real wait is a whole number of ticks, so rounding a maximum down and a minimum up
    changes no answer.
    """
    if fields.values.dtype == pl.Int64 and clock == Clock():
        fields.require((fields.values >= 0).fill_null(True), "but a wait cannot be negative")
        return fields.values.fill_null(-1).to_numpy()

    def ticks(text: str) -> int:
        if re.match(MISSING, text) or (text.lower() in _NO_LIMIT and not least):
            return -1
        return clock.ticks(_length(text, clock, keys), up=least)

    return _each(fields, keys, delimiter, ticks)


def _length(text: str, clock: Clock, keys: Keys) -> Decimal:
    if clock.kind != "number" and text.replace(".", "", 1).isdigit() and float(text):
        if keys.unit is None:
            raise RrxError("it needs a unit with dates, as in 90s, 15m or 2d; or set dataset.unit")
        text += keys.unit
    length = clock.length("it", text)
    if length.is_infinite():
        raise RrxError("it must be finite")
    return min(length, Decimal(NO_LIMIT))


def _as_text(values: pl.Series) -> pl.Series:
    if isinstance(values.dtype, pl.Duration):
        return values.to_physical().cast(pl.String) + values.dtype.time_unit
    return values if values.dtype.is_integer() else values.cast(pl.String)


def _each(
    fields: Fields, keys: Keys, delimiter: str | None, convert: Callable[[str], int]
) -> Ticks:
    """Converts each distinct value once; an empty field gives -1."""
    texts = with_decimal_point(fields.holding(_as_text(fields.values)), keys, delimiter).values
    distinct, ticks = texts.drop_nulls().unique(maintain_order=True), []
    for text in distinct:
        try:
            ticks.append(min(convert(text), NO_LIMIT))
        except ValueError as error:
            raise fields.error((texts == text).arg_true()[0], f"but {error}") from None
    converted = texts.replace_strict(distinct, pl.Series(ticks, dtype=pl.Int64), default=-1)
    return np.asarray(converted.to_numpy(), np.int64)
