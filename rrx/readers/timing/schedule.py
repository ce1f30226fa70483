"""Puts a table's departures, travel times and intervals on one clock.

An interval arc, as in Cauvi and Viennot, may be taken at any time from its start to its end. It
becomes one arc for each step.
"""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from rrx.arrays import Mask, Offsets, Ticks, ranges
from rrx.clock import NO_LIMIT, UNITS, Clock
from rrx.errors import RrxError
from rrx.readers import limits
from rrx.readers.keys import MAX_DECIMALS, Keys
from rrx.readers.tables.table import MISSING, Fields, components_of
from rrx.readers.timing.components import read_components
from rrx.readers.timing.numbers import TickColumn
from rrx.readers.timing.times import read_durations

_NO_START, _NO_END = r"^(?i:-inf(inity)?|-∞)$", rf"^(?i:\+?inf(inity)?|∞)$|{MISSING}"


@dataclass(frozen=True)
class Schedule:
    """When the edges of a table depart, and how long they take."""

    clock: Clock
    times: Ticks  # one for each row, or for each point of its interval
    rows: Offsets | slice  # the table's row of each time
    durations: Ticks | None  # one for each row


def read_schedule(
    fields: dict[str, Fields], keys: Keys, delimiter: str | None, notes: list[str]
) -> Schedule:
    """The times in `fields`, which are keyed by purpose."""
    departures, columns = components_of(fields, "time"), dict[str, TickColumn]()
    if until := components_of(fields, "until"):
        start, no_start = _read_open(departures, _NO_START, keys, delimiter)
        end, no_end = _read_open(until, _NO_END, keys, delimiter)
        if start is None:
            raise next(iter(departures.values())).error(0, "and no interval has a start")
        columns["until"] = start if end is None else _later(end, start)
    else:
        start = read_components(departures, keys, delimiter)
    if arrivals := components_of(fields, "arrival"):
        columns["arrival"] = _later(read_components(arrivals, keys, delimiter), start)
    if "duration" in fields:
        columns["duration"] = read_durations(fields["duration"], start.clock, keys, delimiter)
    clock = start.clock
    if keys.unit is not None and clock.kind == "number":
        clock = replace(clock, unit=UNITS[keys.unit])
    decimals = max(column.clock.decimals for column in (start, *columns.values()))
    if keys.step is not None:
        decimals = max(decimals, _decimals_of_step(clock, keys.step))
    clock = replace(clock, decimals=decimals)
    times = start.at(decimals)
    lengths = {purpose: column.at(decimals) for purpose, column in columns.items()}
    if until and (no_start.any() or no_end.any()):
        known = np.append(times[~no_start], lengths["until"][~no_end])
        times = np.where(no_start, known.min(), times)
        lengths["until"] = np.where(no_end, known.max(), lengths["until"])
        notes.append(f"intervals open to the first or last time: {(no_start | no_end).sum():,}")
    for purpose in lengths.keys() - {"duration"}:
        ends, lengths[purpose], own = (
            lengths[purpose],
            lengths[purpose] - times,
            columns[purpose].fields,
        )
        own.require(pl.Series(ends >= times), f"which is before {start.fields.title}")
        own.require(pl.Series(lengths[purpose] >= 0), "which is over 64 bits after the start")
    durations = lengths.get("duration", lengths.get("arrival"))
    rows: Offsets | slice = slice(None)
    if "until" in lengths:
        step = _step(clock, keys.step)
        if keys.until_included is False:  # but an interval of no length is one point in time
            lengths["until"] = np.maximum(lengths["until"] - ~no_end, 0)
        counts = _counts(columns["until"].fields, lengths["until"], step)
        rows = np.repeat(np.arange(len(times)), counts)
        times = times[rows] + ranges(np.zeros_like(counts), counts) * step
        ending = ", each without its end" if keys.until_included is False else ""
        notes.append(f"{len(counts):,} intervals expanded to {len(times):,} points in time{ending}")
    if clock.kind == "date":
        day = 86400 * 10**decimals
        if (times % day).any() or (durations is not None and (durations % day).any()):
            clock = replace(clock, kind="datetime")
    return Schedule(clock.fitted(times, durations), times, rows, durations)


def _read_open(
    components: dict[str, Fields], unbounded: str, keys: Keys, delimiter: str | None
) -> tuple[TickColumn | None, Mask]:
    """One end of each interval, and where it is `unbounded`; there it has another row's value."""
    values = next(iter(components.values())).values
    is_open = (
        values.is_null() if unbounded == _NO_END else pl.repeat(False, len(values), eager=True)
    )
    if values.dtype == pl.String or values.dtype.is_float():
        is_open |= values.cast(pl.String).str.contains(unbounded).fill_null(False)
    if is_open.all():
        return None, is_open.to_numpy()
    if is_open.any():
        rows = np.where(is_open, is_open.arg_min() or 0, np.arange(len(values)))
        components = {
            kind: component.holding(component.values.gather(rows)).only(is_open | True)
            for kind, component in components.items()
        }
    return read_components(components, keys, delimiter), is_open.to_numpy()


def _later(column: TickColumn, start: TickColumn) -> TickColumn:
    """The `column` on the clock of `start`. A time of day is on that row's date, or the next."""
    if column.clock.kind == "time" and start.clock.kind.startswith("date") and not start.clock.zone:
        decimals = max(column.clock.decimals, start.clock.decimals)
        day, times = 86400 * 10**decimals, start.at(decimals)
        ends = times - times % day + column.at(decimals)
        return TickColumn(column.fields, ends + day * (ends < times), Clock("datetime", decimals))
    kinds = {(c.clock.kind.removesuffix("time"), c.clock.zone is None) for c in (column, start)}
    if len(kinds) > 1:
        raise column.fields.error(0, f"which is not written as {start.fields.title} is")
    return column


def _decimals_of_step(clock: Clock, step: object) -> int:
    length = clock.length("step", step)
    most = MAX_DECIMALS if clock.kind == "number" else 9
    for decimals in range(most + 1):
        if length < NO_LIMIT and 0 < int(length.scaleb(decimals)) == length.scaleb(decimals):
            return decimals
    raise RrxError(f"step must be positive and have at most {most} decimals, not {step}")


def _step(clock: Clock, step: object) -> int:
    if step is not None:
        return clock.span("step", step)
    if clock != Clock():
        raise RrxError(
            "intervals of dates or decimal times need dataset.step, the time between departures"
        )
    return 1


def _counts(until: Fields, lengths: Ticks, step: int) -> Offsets:
    steps = lengths // step
    total = steps.sum(dtype=np.float64) + len(steps)
    if total > limits.MAX_INTERVAL_POINTS:
        raise until.error(
            int(steps.argmax()),
            f"the longest of intervals that make {total:,.0f} arcs in all, more than the limit of "
            f"{limits.MAX_INTERVAL_POINTS:,}; a larger dataset.step makes fewer",
        )
    limits.check_rows(f"the intervals of {until.title}", int(total))
    return steps + 1
