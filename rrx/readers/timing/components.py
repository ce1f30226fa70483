"""Reads a time that is written in several columns: its components."""

import re
from dataclasses import replace
from decimal import Decimal

import polars as pl

from rrx.clock import UNITS, Clock
from rrx.errors import RrxError
from rrx.readers.keys import Keys
from rrx.readers.tables.table import Fields
from rrx.readers.timing.dates import read_dates
from rrx.readers.timing.numbers import TickColumn, read_numbers, too_large
from rrx.readers.timing.times import read_instants

# The components that count something, and the seconds in one of it.
COUNTS = {"day": "d", "hour": "h", "minute": "m", "second": "s", "ms": "ms", "us": "us", "ns": "ns"}
SECONDS = {component: Decimal(UNITS[unit]) for component, unit in COUNTS.items()}
MIDNIGHT = r"(?i)[T ,]+(0?0:00(:00(\.0+)?)?|12:00(:00)? ?am)$"
OTHER_CLOCK = r"(?i:(\d\d?)(?: ?h ?([0-5]\d)|( ?[ap]m)))$"  # 23h15, 11 PM
_WRITTEN = ({"date"}, {"year", "month"}, {"year", "month", "day"}, {"stamp"}, {"unix"}, set[str]())


def read_components(components: dict[str, Fields], keys: Keys, delimiter: str | None) -> TickColumn:
    """The time that these `components` give together, each under its kind."""
    first, *others = (component.filled() for component in components.values())
    if not others:
        return read_instants(first, keys, delimiter)
    whole = replace(
        first, title=" with ".join(component.title for component in components.values())
    )
    if re.search("%[-_0]?[HIRT]", keys.time_format or ""):
        texts = {kind: component.values.cast(pl.String) for kind, component in components.items()}
        if "hour" in texts and "%H%M" in str(keys.time_format):
            texts["hour"] = texts["hour"].str.zfill(6 if "%M%S" in str(keys.time_format) else 4)
        return read_dates(whole.holding(_spaced(list(texts.values()))), keys)
    counts = [
        kind
        for kind in COUNTS
        if kind in components and not (kind == "day" and "month" in components)
    ]
    written = components.keys() - {*counts, "clock", "suffix"}
    if written not in _WRITTEN or (
        "suffix" in components and not components.keys() & {"clock", "stamp"}
    ):
        raise RrxError(
            f"{whole.place} {whole.lines[0]}: {whole.title} make no time; dataset.time_format "
            "takes a pattern for them, parted by spaces, as in '%Y %j %H%M'"
        )
    total = _written(
        whole, {k: component for k, component in components.items() if k not in counts}, keys
    )
    room = Decimal(
        60 if components.keys() & {"clock", "stamp", "unix"} else 86400 if written else "inf"
    )
    for kind in counts:
        if isinstance((values := components[kind].values).dtype, pl.Duration):
            values = values.dt.total_nanoseconds()
        count = read_numbers(components[kind].holding(values), keys, delimiter)
        if kind != "day" or written:
            fits = (count.ticks >= 0) & (count.ticks <= float(room / SECONDS[kind]) * _scale(count))
            problem = (
                f"which is no {kind} of that time; dataset.unit or time_format says what it is"
            )
            components[kind].require(pl.Series(fits), problem)
        total, room = _sum(total, count, SECONDS[kind]), SECONDS[kind]
    return total


def _written(whole: Fields, components: dict[str, Fields], keys: Keys) -> TickColumn:
    """The components that read as one text, such as a date and a time of day; zero if none."""
    if not components:
        return TickColumn(
            whole, pl.zeros(len(whole.lines), pl.Int64, eager=True).to_numpy(), Clock("time")
        )
    texts = {kind: component.values.cast(pl.String) for kind, component in components.items()}
    if "%" in (keys.time_format or "") and "date" in components:
        days = read_dates(components["date"], keys)
        texts["date"], keys = (
            days.clock.restore(days.ticks).cast(pl.String),
            replace(keys, time_format=None),
        )
    if "date" in components:
        texts["date"] = texts["date"].str.replace(MIDNIGHT, "")
    if "clock" in components and re.match(OTHER_CLOCK, texts["clock"][0]):
        clocks = texts["clock"].str.replace(f"^{OTHER_CLOCK}", "${1}:${2}${3}")
        texts["clock"] = clocks.str.replace(r":(\D)", ":00${1}")
    if "year" in components:
        year, month, day = (texts.pop(kind, None) for kind in ("year", "month", "day"))
        assert year is not None and month is not None  # noqa: PT018
        components["year"].require(
            year.str.contains(r"^\d{4}(\.0)?$"), "which is no year of four digits"
        )
        date = year + "-" + month + "-" + ("1" if day is None else day)
        texts["date"] = date.str.replace_all(r"\.0\b", "")
    order = ("date", "stamp", "unix", "clock", "suffix")
    whole = whole.holding(_spaced([texts[kind] for kind in order if kind in texts]))
    return read_numbers(whole, keys, None) if "unix" in components else read_dates(whole, keys)


def _spaced(texts: list[pl.Series]) -> pl.Series:
    return pl.select(pl.concat_str(*texts, separator=" ")).to_series()


def _scale(amounts: TickColumn) -> int:
    return int(10**amounts.clock.decimals)


def _sum(total: TickColumn, count: TickColumn, seconds: Decimal) -> TickColumn:
    decimals = max(total.clock.decimals, count.clock.decimals - min(seconds.adjusted(), 0))
    factor = int(seconds.scaleb(decimals - count.clock.decimals))
    sizes = abs(total.at(decimals) * 1.0) + abs(count.ticks * float(factor))
    count.fields.require(pl.Series((sizes < 9e18) & (decimals <= 9)), too_large(decimals))
    kind = "datetime" if total.clock.kind == "date" else total.clock.kind
    ticks = total.at(decimals) + count.ticks * factor
    return TickColumn(total.fields, ticks, replace(total.clock, kind=kind, decimals=decimals))
