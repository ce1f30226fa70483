"""Infers from their values which of some unnamed columns is the time.

The two vertex columns share many values but are seldom equal in a row, and files are often sorted
by time. Position decides only where none of this speaks against it.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from rrx.readers.tables.table import DATE_LIKE, NUMBER_LIKE

_SAMPLE_ROWS = 100_000
_UNIX_SECONDS = (3e8, 4.2e9)  # 1979 to 2103
_SOCIOPATTERNS_STEP = 20
_FEW, _MANY = 8, 30  # rows


class _Column:
    """A sample of a column's values, and what kind of values they are."""

    def __init__(self, values: pl.Series) -> None:
        self.sample = values.gather_every(len(values) // _SAMPLE_ROWS + 1)
        self.is_temporal = values.dtype.is_temporal()
        self.texts = (self.sample.to_physical() if self.is_temporal else self.sample).cast(
            pl.String
        )
        self.distinct = self.texts.drop_nulls().unique()

    @cached_property
    def numbers(self) -> pl.Series:
        return self.texts.str.replace(",", ".").cast(pl.Float64, strict=False).drop_nulls()

    @cached_property
    def is_dates(self) -> bool:
        return self.is_temporal or self._mostly(DATE_LIKE)

    @cached_property
    def is_numbers(self) -> bool:
        return not self.is_dates and self._mostly(NUMBER_LIKE)

    @property
    def is_unix(self) -> bool:
        return self.is_numbers and unix_scale(self.numbers) is not None

    @property
    def has_fractions(self) -> bool:
        return self.is_numbers and bool((self.numbers != self.numbers.floor()).any())

    @property
    def rises(self) -> bool:
        return self.is_numbers and len(self.distinct) > 1 and self.numbers.is_sorted()

    def _mostly(self, pattern: str) -> bool:
        head = self.texts.head(1000)
        return 2 * head.str.contains(pattern).sum() >= len(head)


@dataclass
class _Pair:
    """How much two columns look like the two ends of edges."""

    overlap: float  # of their sets of values, from 0 to 1
    shared: int
    loops: int

    @classmethod
    def of(cls, one: _Column, other: _Column) -> "_Pair":
        shared = int(one.distinct.is_in(other.distinct.implode()).sum())
        either = len(one.distinct) + len(other.distinct) - shared
        return cls(shared / max(either, 1), shared, int((one.texts == other.texts).sum()))


def unix_scale(values: pl.Series) -> float | None:
    """How many of their unit make a second, if most of the `values` are Unix times."""
    numbers, (low, high) = values.cast(pl.Float64, strict=False), _UNIX_SECONDS
    for scale in (1, 1e3, 1e6, 1e9):
        if 2 * numbers.is_between(low * scale, high * scale).sum() > len(numbers):
            return scale
    return None


def is_sociopatterns(first: pl.Series, second: pl.Series, third: pl.Series) -> bool:
    """Whether the columns are `t i j`, with most times in steps of 20 s."""
    if not first.dtype.is_integer():
        return False
    times, rows = first.drop_nulls().alias("time").value_counts().sort("time").to_numpy().T
    if len(times) < 3:
        return False
    # Single rows may be off the grid, or the grid may shift when a device is restarted.
    phases, gaps = times % _SOCIOPATTERNS_STEP, np.diff(times)
    usual = phases == np.bincount(phases, rows).argmax()
    whole = gaps % _SOCIOPATTERNS_STEP == 0
    steps = np.append(gaps[whole], np.diff(times[usual]))
    share = max(whole.mean(), rows[usual].sum() / rows.sum())
    if share < (0.75 if len(times) >= _FEW else 1) or np.gcd.reduce(steps) != _SOCIOPATTERNS_STEP:
        return False
    time, one, other = map(_Column, (first, second, third))
    vertices = _Pair.of(one, other).overlap > 2 * _Pair.of(time, one).overlap
    return vertices and (time.rises or len(times) >= 10)


def is_running_time(values: pl.Series) -> bool:
    """Whether the rows are in the order of this column, as they seldom are of a weight."""
    column = _Column(values)
    return column.rises and len(column.distinct) >= 3


def time_among(values: list[pl.Series], ends: int, positional: bool) -> int | None:
    """Which column is the time, when `ends` of the others are vertices; None if it is unclear.

    With `positional`, the last of just enough columns is the time unless the values object.
    """
    columns = [_Column(column) for column in values]
    if len(columns) <= ends:
        return None
    dates = [at for at, column in enumerate(columns) if column.is_dates]
    unix = [at for at, column in enumerate(columns) if column.is_unix]
    numbers = [at for at, column in enumerate(columns) if column.is_numbers]
    just_enough = len(columns) == ends + 1
    if ends < 2:
        sure = dates or unix
        return sure[0] if len(sure) == 1 else ends if positional and just_enough else None

    sure = dates or unix or (numbers if positional and just_enough else [])
    if len(sure) == 1:
        rest = [column for at, column in enumerate(columns) if at != sure[0]]
        if just_enough and (dates or sure[0] == 2):
            return sure[0]
        if _are_vertices(rest):
            return sure[0]
    if not (positional and just_enough) or (numbers and 2 not in numbers and not dates):
        return None
    candidates = [at for at in (0, 1) if at in numbers and _may_be_time(columns, at)]
    return None if candidates or len(dates) > 1 else 2


def _are_vertices(columns: list[_Column]) -> bool:
    """Whether the first two of these are the likeliest pair to be the ends."""
    first = _Pair.of(*columns[:2]).overlap
    if len(columns) == 2:
        return first > 0
    counter = len(columns[0].distinct) == len(columns[0].texts) and columns[0].rises
    others = (_Pair.of(columns[at], columns[2]).overlap for at in (0, 1))
    return first > max(others) and not (counter and _Pair.of(*columns[1:3]).overlap > first / 2)


def _may_be_time(columns: list[_Column], at: int) -> bool:
    """Whether the column `at` of three could well be the time, in place of the last."""
    column, partner, last = columns[at], columns[1 - at], columns[2]
    if column.has_fractions != last.has_fractions:
        return column.has_fractions
    if column.is_unix and not partner.is_unix:
        return True
    usual, other = _Pair.of(column, partner), _Pair.of(partner, last)
    rows = len(last.texts)
    if other.loops > usual.loops + rows / 20 or (usual.loops == 0 and other.loops > 0):
        return False
    if last.rises and not column.rises:
        return False
    alike = other.overlap >= 0.75 * usual.overlap
    sorted_first = at == 0 and column.rises and not last.rises
    if alike and other.loops == 0 and usual.loops >= (1 if sorted_first or rows >= _MANY else 3):
        return True
    numeric = partner.is_numbers and last.is_numbers
    factor = 2 if other.shared else 8
    narrower = numeric and _span(column, partner) > factor * _span(partner, last)
    if narrower and rows < _MANY and other.overlap >= usual.overlap:
        return True
    # In a few rows any two columns can share values by chance, and people list arcs by source.
    closer = other.overlap > (1.25 if rows >= _MANY else 2) * usual.overlap
    if rows < _FEW and numeric:
        return closer and at == 0 and column.rises and other.shared >= 2
    return closer or (alike and sorted_first and other.shared > 0)


def _span(one: _Column, other: _Column) -> float:
    """How wide a range the labels would cover, if these columns were the ends."""
    return float(np.ptp(pl.concat([one.numbers, other.numbers]).to_numpy())) + 1
