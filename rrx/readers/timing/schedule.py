"""Puts a table's departures, travel times and intervals on one clock.

An interval arc, as in Cauvi and Viennot, may be taken at any time from its start to its end. It
becomes one arc for each step.
"""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from rrx.arrays import Offsets, Ticks, ranges
from rrx.clock import NO_LIMIT, UNITS, Clock
from rrx.errors import RrxError
from rrx.readers import limits
from rrx.readers.keys import MAX_DECIMALS, Keys
from rrx.readers.tables.table import DATE_LIKE, Fields
from rrx.readers.timing.numbers import Amounts
from rrx.readers.timing.times import read_durations, read_instants


@dataclass(frozen=True)
class Schedule:
    clock: Clock
    times: Ticks
    durations: Ticks | None
    rows: Offsets | slice  # the table's row of each arc


def read_schedule(fields: dict[str, Fields], keys: Keys, delimiter: str | None) -> Schedule:
    start = read_instants(_departures(fields), keys, delimiter)
    columns: dict[str, Amounts] = {
        role: _later(read_instants(fields[role], keys, delimiter), start)
        for role in ("arrival", "until")
        if role in fields
    }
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
    lengths = {role: column.at(decimals) for role, column in columns.items()}
    for role in lengths.keys() - {"duration"}:
        ends, lengths[role] = lengths[role], lengths[role] - times
        fields[role].require(pl.Series(ends >= times), f"which is before {start.fields.title}")
        fields[role].require(pl.Series(lengths[role] >= 0), "which is over 64 bits after the start")
    durations = lengths.get("duration", lengths.get("arrival"))
    rows: Offsets | slice = slice(None)
    if "until" in lengths:
        step = _step(clock, keys.step)
        counts = _counts(fields["until"], lengths["until"], step)
        rows = np.repeat(np.arange(len(times)), counts)
        times = times[rows] + ranges(np.zeros_like(counts), counts) * step
        durations = None if durations is None else durations[rows]
    if clock.kind == "date":
        day = 86400 * 10**decimals
        if (times % day).any() or (durations is not None and (durations % day).any()):
            clock = replace(clock, kind="datetime")
    return Schedule(clock.fitted(times, durations), times, durations, rows)


def _departures(fields: dict[str, Fields]) -> Fields:
    """The time, joined to the date if that has a column of its own."""
    time = fields["time"].filled()
    if "date" not in fields:
        return time
    day, hour = (column.filled().values.cast(pl.String) for column in (fields["date"], time))
    if not (day.str.contains(DATE_LIKE)[0] and hour.str.contains(r"^\d\d?:\d\d")[0]):
        raise RrxError(
            f"{time.place} {time.lines[0]}: the time may be {fields['date'].title} or "
            f"{time.title}; set dataset.time_column"
        )
    return replace(time, values=day + " " + hour, title=f"{fields['date'].title} with {time.title}")


def _later(column: Amounts, start: Amounts) -> Amounts:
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
