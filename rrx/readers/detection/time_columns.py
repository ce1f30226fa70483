"""Finds the columns that together give the time, and refuses to drop one that could reorder it.

A column's kind comes from its values: a `date`, a `clock` (a time of day), a `stamp` (both), `unix`
time, or a `suffix` (PM, +01:00). Only a small number needs its name, to be a `year` or an `hour`.
"""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from rrx.errors import RrxError
from rrx.readers.detection import names
from rrx.readers.detection.values import unix_scale
from rrx.readers.keys import Keys
from rrx.readers.tables.table import DATE_LIKE, MISSING, MONTH, Column, Fields, Table, is_time_like
from rrx.readers.timing.components import COUNTS, MIDNIGHT, OTHER_CLOCK, SECONDS, read_components

Components = dict[str, int]  # positions by kind

_DAY = 86400
_SAMPLE_RUNS, _RUN_ROWS = 25, 2000
_SHAPES = {
    "clock": rf"\d{{1,3}}:\d\d(?!(:\w\w){{3}})|{OTHER_CLOCK}",
    "stamp": DATE_LIKE,
    "suffix": r"(?i)([ap]\.?m\.?|[-+][01]\d:[0-5]\d)$",
    "cycle": rf"(?i)((mon|tue|wed|thu|fri|sat|sun)([a-z]{{0,3}}day)?|{MONTH} \d\d?|\d\d?.{MONTH})$",
    "month": rf"(?i)(?=...$|.*(ary|rch|ril|ne|ly|ust|ber)$){MONTH}$",
}
_DAYTIMES = r"(?i)(morning|midday|noon|afternoon|evening|night|[ap]\.?m\.?)$"
_CALENDAR = ("year", "month", "day", "hour", "minute", "second")
_LENGTHS = {"year": 365 * _DAY, "month": 28 * _DAY, "cycle": _DAY, "date": _DAY} | SECONDS
_DATED = ("stamp", "unix", "date", "year")
_ZONE = r"(Z|[-+]\d\d:?\d\d)$"


class _Times(NamedTuple):
    """A sample of the times that some columns give."""

    seconds: NDArray[np.float64]
    form: str  # dated, a time of day, or a number
    step: float  # the longest share of a day of which all are multiples


def kind_of(name: str, values: pl.Series) -> str:
    """The kind of a column with this `name` and these few `values`; or `number`, or `text`."""
    if isinstance(values.dtype, pl.Duration):
        return "number"
    texts = [text for text in values.cast(pl.String).drop_nulls() if not re.match(MISSING, text)]

    def mostly(pattern: str) -> bool:
        return 2 * sum(re.match(pattern, text) is not None for text in texts) > len(texts)

    kind = next((kind for kind, shape in _SHAPES.items() if mostly(shape)), None)
    if kind is None and any(re.match(_DAYTIMES, text) for text in texts):
        return "cycle"
    if kind == "stamp" and not any(":" in re.sub(MIDNIGHT, "", text) for text in texts):
        return "date"
    if kind is None and mostly(r"(19[5-9]|20[0-4])\d(0[1-9]|1[0-2])[0-3]\d$"):
        return "date"
    if kind is None and mostly(r"\d{9}") and unix_scale(values):
        return "unix"
    numeric = 2 * sum(map(is_time_like, texts)) > len(texts)
    component = names.component(name)
    if component in COUNTS and not numeric:
        component = "cycle"
    return kind or component or ("number" if numeric else "text")


def listed(table: Table, positions: list[int], keys: Keys) -> Components:
    """The components that a key lists. A number of unknown name is the next finer component."""
    components: Components = {}
    for at in positions:
        kind = kind_of(table.name_of(at), table.head(at))
        if isinstance(table.head(at).dtype, pl.Duration):
            kind = "ns"
        elif kind in ("number", "text", "cycle"):
            last = next(reversed(components), None)
            after = {
                "date": "hour",
                "clock": "second",
                None: "day" if len(positions) < 3 else "year",
            }
            kind = (after | dict(pairwise(_CALENDAR))).get(last, kind)
            if components and at == positions[-1]:
                kind = next(
                    (component for component, unit in COUNTS.items() if unit == keys.unit), kind
                )
        if kind in components:
            raise RrxError(
                f"{table.name}: {table.title(components[kind])} and {table.title(at)} are not two "
                "components of one time; list them from the coarsest to the finest, or give one"
            )
        components[kind] = at
    return components


class TimeCandidates:
    """The columns among `free` that may tell the time, or a component of it."""

    def __init__(self, table: Table, free: list[int], named: list[int], keys: Keys) -> None:
        self._table, self._keys = table, keys
        heads = {at: table.head(at).head(40) for at in free if not self._mentions(at, "never")}
        kinds = {at: kind_of(table.name_of(at), head) for at, head in heads.items()}
        # A number of unknown name matters only as a component, so beside a column that lacks some.
        lacks = not named or any(kinds.get(at) in ("date", "clock", *_CALENDAR) for at in named)
        self.kinds = {
            at: kind
            for at, kind in kinds.items()
            if (kind in ("date", "clock", "stamp") or not self._mentions(at, "length"))
            and (
                kind not in ("number", "text")
                or self._mentions(at, "time", "zone")
                or (kind == "number" and lacks and not self._mentions(at, "other"))
            )
        }
        self._ends = {
            at
            for at in self.kinds
            if self._mentions(at, "end") or (kinds[at] == "clock" and self._mentions(at, "length"))
        }
        self._samples: dict[int, Fields] = {}

    def sample(self, loaded: dict[int, Fields]) -> None:
        """Takes runs of rows, since neighbours are the likeliest to share a time."""
        count = len(next(iter(loaded.values())).lines)
        starts = np.arange(0, count, max(count // _SAMPLE_RUNS, _RUN_ROWS))
        rows = (starts[:, None] + np.arange(_RUN_ROWS)).ravel()
        rows = rows[rows < count]
        for at, fields in loaded.items():
            column = Column(fields.column.stored.gather(rows), fields.column.words)
            if isinstance(column.stored.dtype, pl.Duration):
                column = Column(column.stored.dt.total_minutes() // 60)
            self._samples[at] = replace(fields, column=column, lines=fields.lines.gather(rows))
            if at in self.kinds and not isinstance(fields.column.stored.dtype, pl.Duration):
                self.kinds[at] = kind_of(self._table.name_of(at), column.sample(200))

    def joined(self, named: list[int]) -> Components:
        """The time's components, given the columns whose names fit it best; none if unclear."""
        if whole := [at for at in named if self.kinds.get(at) not in ("date", "clock", *_CALENDAR)]:
            return {self.kinds.get(whole[0], "number"): whole[0]}
        components = self._pick("date", named) or self._calendar(named) or self._pick("day", named)
        if "year" not in components or "day" in components:
            components |= self._pick("clock", named)
            for kind in () if "clock" in components else _CALENDAR[3:]:
                if not (finer := self._pick(kind, named)) and components:
                    break
                components |= finer
        if "clock" in components and (suffix := self._pick("suffix", named)):
            values = self._samples[suffix["suffix"]].values
            components |= suffix if values.n_unique() > 1 or ":" not in str(values[0]) else {}
        if len(components) > 1 or (
            components.keys() & {"date", "clock"} and self._table.names and len(self.kinds) > 1
        ):
            return components
        return {self.kinds[at]: at for at in named[:1]}

    def completed(self, end: Components) -> Components:
        """An arrival's date with the one time of day that is named as an end, or the reverse."""
        for kind, other in (("date", "clock"), ("clock", "date")):
            fits = [at for at, k in self.kinds.items() if k == other and self._mentions(at, "end")]
            if list(end) == [kind] and len(fits) == 1:
                return end | {other: fits[0]}
        return end

    def checked(self, components: Components, free: list[int], named: list[int]) -> Components:
        """The `components`, or a finer column of the same time. Raises if `free` has another."""
        for at in (at for at in free if at in self.kinds):
            kind, is_coarse = self.kinds[at], _is_coarse(components)
            is_plain = kind in ("number", "text") and not self._mentions(at, "time", "zone")
            is_end = at in self._ends and bool(components.keys() & {kind, *_DATED})
            if (is_end or (is_plain and list(components) != ["clock"])) and not is_coarse:
                continue
            *own, other = _complete([self._samples[each] for each in (*components.values(), at)])
            if other.values.n_unique() < (1 if at in named else 2):
                continue
            extra = None
            with suppress(RrxError):
                extra = self._series({kind: other}, self._keys)
            time = self._own_series(dict(zip(components, own, strict=True)), extra)
            pairs = pl.DataFrame({"time": time.seconds, "other": other.values})
            splits = pairs.n_unique() > pairs["time"].n_unique()  # it orders rows of one time
            is_named = self._mentions(at, "time")
            if extra is not None and time.form == extra.form == "dated":
                gaps, finer = extra.seconds - time.seconds, extra.step < time.step
                near = bool(np.median(abs(gaps)) < 2 * _DAY)
                same = near and np.ptp(gaps) <= max(time.step, extra.step)
                if same and finer and not is_end and (is_named or kind not in components):
                    components = {kind: at}
                    continue
                # A long number of unknown name and another range is an id.
                unclear = at in named and not same
                unclear |= finer and splits and (kind != "unix" or is_named or near)
            elif kind == "suffix" or self._mentions(at, "zone"):
                zoned = "unix" in components or re.search(_ZONE, str(own[-1].values[0]))
                halves = splits and re.match(_DAYTIMES, str(other.values[0])) is not None
                unclear = halves if is_coarse else not zoned
            elif is_plain and is_coarse:
                is_year = list(components) == ["year"]
                unclear = splits and (
                    self._mentions(at, "order")
                    or _may_be_hours(other.values, 1 if is_year else 5)
                    or (is_year and _may_be_days_of_a_year(other.values))
                )
            elif is_plain:
                unclear = extra is not None and _may_be_days(extra.seconds, time.seconds)
            else:
                unclear = self._reorders(time, extra, at, splits)
                unclear |= at in named and (kind == "number" or time.form != "dated")
            if unclear:
                raise self._ambiguity(list(components.values()), at)
        return components

    def _reorders(self, time: _Times, extra: _Times | None, at: int, splits: bool) -> bool:
        """Whether a column that is on another clock than `time` may be a component of it."""
        kind = self.kinds[at]
        length = extra.step if extra and kind == "clock" else _LENGTHS.get(kind, 0)
        if time.form == "dated" or (time.form == "time" and length < _DAY and kind not in _DATED):
            # Only a finer component can be missing. A cycle that varies within one day is finer.
            length = 0 if kind == "cycle" else length
            sure = kind in _DATED or names.is_known(self._table.name_of(at), ("time",))
            return splits and time.step > (length or (59 if sure else _DAY - 1))
        if kind in ("number", "text", "unix"):
            return splits and (time.step == _DAY or bool(extra and _follows(extra, time)))
        return time.form == "time" or splits or extra is None or not _follows(time, extra)

    def _own_series(self, components: dict[str, Fields], extra: _Times | None) -> _Times:
        """Another column of the same time tells whether the day or the month comes first."""
        for order in ("day_first", "month_first") if extra and not self._keys.time_format else ():
            with suppress(RrxError):
                time = self._series(components, replace(self._keys, time_format=order))
                if (
                    extra
                    and extra.form == "dated"
                    and (abs(time.seconds - extra.seconds) < 2 * _DAY).all()
                ):
                    return time
        return self._series(components, self._keys)

    def _series(self, components: dict[str, Fields], keys: Keys) -> _Times:
        if list(components) == ["date"] and components["date"].values.dtype.is_integer():
            keys = replace(keys, time_format=keys.time_format or "%Y%m%d")
        amounts = read_components(components, keys, self._table.delimiter)
        seconds = amounts.ticks / 10.0**amounts.clock.decimals
        form = "dated" if amounts.clock.kind.startswith("date") else amounts.clock.kind
        if "unix" in components:
            seconds, form = seconds / (unix_scale(pl.Series(seconds)) or 1), "dated"
        micros = np.round(seconds % _DAY * 1e6).astype(np.int64)
        step = np.gcd.reduce(micros, initial=_DAY * 10**6) / 1e6
        return _Times(seconds, form, _DAY if _is_coarse(components) else step)

    def _pick(self, kind: str, named: list[int]) -> Components:
        timed = {at for at, own in self.kinds.items() if own not in ("number", "text")}
        ends = self._ends - set(named) if timed - self._ends else set()
        fits = [at for at, own in self.kinds.items() if own == kind and at not in ends]
        fits = [at for at in fits if at in named] or fits
        fits = [at for at in fits if self._mentions(at, "start")] or fits
        if len(fits) > 1:
            raise self._ambiguity(fits[:1], fits[1])
        return {kind: fits[0]} if fits else {}

    def _calendar(self, named: list[int]) -> Components:
        """A year, a month and a day: by their names, else as neighbours with fitting values."""
        components = (
            self._pick("year", named) | self._pick("month", named) | self._pick("day", named)
        )

        def holds(at: int, kind: str, low: int, high: int) -> bool:
            if self.kinds.get(at) not in (kind, "number") or (self._table.names is None and at < 2):
                return False
            numbers = self._samples[at].values.cast(pl.Float64, strict=False).drop_nulls()
            return len(numbers) > 0 and (numbers.is_between(low, high) & (numbers % 1 == 0)).all()

        for year in self.kinds if len(components) < 3 else ():
            orders = [(year + 1, year + 2), (year - 1, year - 2), (year - 2, year - 1)]
            if holds(year, "year", 1900, 2100):
                fits = [
                    (m, d) for m, d in orders if holds(m, "month", 1, 12) and holds(d, "day", 1, 31)
                ]
                if len(fits) > 1:
                    raise self._ambiguity([year, fits[0][0]], fits[0][1])
                for month, day in fits:
                    return {"year": year, "month": month, "day": day}
        return components if components.keys() >= {"year", "month"} else {}

    def _mentions(self, at: int, *purposes: str) -> bool:
        return any(names.mentions(self._table.name_of(at), purpose) for purpose in purposes)

    def _ambiguity(self, own: list[int], other: int) -> RrxError:
        table = self._table
        both = sorted(
            [*own, other], key=lambda at: self.kinds.get(at) not in ("date", "year", "month", "day")
        )
        return RrxError(
            f"{table.name}: the time may be {' with '.join(map(table.title, own))}, but "
            f"{table.title(other)} could change the order of the rows; set dataset.time_column to "
            f"one column, or to the components of one time from the coarsest on, as in "
            f"[{','.join(str(at + 1) for at in both)}]"
        )


def _complete(columns: list[Fields]) -> list[Fields]:
    """The rows that have a value in all `columns`."""
    lacking = pl.repeat(False, len(columns[0].lines), eager=True)
    for values in (column.values for column in columns):
        lacking |= (
            values.str.contains(MISSING).fill_null(True)
            if values.dtype == pl.String
            else values.is_null()
        )
    return [column.only(~lacking) for column in columns]


def _is_coarse(components: Mapping[str, object]) -> bool:
    return bool(components.keys() & {"date", "day", "year"}) and not components.keys() & {
        "clock",
        "hour",
    }


def _follows(fine: _Times, coarse: _Times) -> bool:
    """Whether `coarse` rises with `fine`; or seldom falls, as the hour of a running time does."""
    falls = np.diff(coarse.seconds[np.lexsort((-coarse.seconds, fine.seconds))]) < 0
    return bool(falls.sum() <= len(falls) // 50)


def _may_be_hours(values: pl.Series, small: int) -> bool:
    """Whether the numbers are like 7 and 23, 23.15 or 0700; not `small` ones, as flags are."""
    texts, numbers = values.cast(pl.String), values.cast(pl.Float64, strict=False).drop_nulls()
    if not len(numbers) or (numbers < 0).any() or (numbers <= small).all():
        return False
    if (numbers <= 24).all():
        return (numbers % 0.25 == 0).all() or texts.str.contains(r"\.[0-5]\d$").all()
    clocks = (
        texts.str.contains(r"^([01]?\d|2[0-4])?([0-5]?\d|([0-5]\d){2})$").all()
        and (numbers > 600).any()
    )
    many = numbers.n_unique() >= 30
    seconds = many and (numbers <= _DAY).all() and numbers.median() > _DAY / 3  # type: ignore[operator]
    return bool(seconds or (clocks and (many or texts.str.starts_with("0").any())))


def _may_be_days_of_a_year(values: pl.Series) -> bool:
    numbers = values.cast(pl.Int64, strict=False).drop_nulls()
    return bool(numbers.is_between(0, 366).all() and (numbers > 1).any())


def _may_be_days(numbers: NDArray[np.float64], clock: NDArray[np.float64]) -> bool:
    """Whether these are a spreadsheet's dates, or count up just where the `clock` runs back."""
    rises, back = np.diff(numbers), np.diff(clock) < 0
    counts = back.any() and (rises >= 0).all() and (rises[back] == 1).all()
    return bool(
        counts or (((numbers > 25_000) & (numbers < 55_000)).all() and np.ptp(numbers) < 4000)
    )
