"""Rows and columns from any source, which remember where each row came from."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Self

import polars as pl

from rrx.errors import RrxError, suggestion
from rrx.readers.text import shown

SLICE_ROWS = 2**19  # text is converted in slices, to bound the temporaries
MISSING = ("na", "n/a", "#n/a", "nan", "<na>", "null", "none", "-", "\\n")  # in lower case

# A number, a date or a time of day, loosely: enough to tell a row from a header.
_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
DATE_LIKE = (
    r"(?i)^([a-z]{3,9},? )?(\d{1,4}[-/.]\d\d?[-/]\d{1,4}|\d{1,4}\. ?\d\d?\. ?\d{1,4}([ T,]|$)"
    rf"|\d\d?:\d\d|\d{{8}}T\d|\d\d?(st|nd|rd|th|\.)?[- ]?{_MONTH},?[- ]?\d|{_MONTH} +\d\d?\D+\d)"
)
NUMBER_LIKE = r"^[-+−]?[.,]?\d[\d.,'’ \x{a0}\x{202f}]*([eE][-+]?\d+)?$"
_TIME_LIKE = re.compile(
    DATE_LIKE + "|" + NUMBER_LIKE.replace(r"\x{a0}\x{202f}", "\xa0\u202f"), re.ASCII
)


def is_time_like(text: str) -> bool:
    return _TIME_LIKE.match(text) is not None


@dataclass(frozen=True)
class Fields:
    """One column's values."""

    values: pl.Series
    title: str
    lines: pl.Series
    place: str  # as in "edges.csv, line"

    def holding(self, values: pl.Series) -> Self:
        return replace(self, values=values)

    def slices(self) -> Iterator[Self]:
        for start in range(0, len(self.values), SLICE_ROWS):
            values, lines = (part.slice(start, SLICE_ROWS) for part in (self.values, self.lines))
            yield replace(self, values=values, lines=lines)

    def error(self, row: int, problem: str) -> RrxError:
        value = self.values[row : row + 1]
        value = value if value.dtype.is_temporal() else value.cast(pl.String)
        what = "is empty" if value[0] is None else f"has {shown(value[0])}, {problem}"
        return RrxError(f"{self.place} {self.lines[row]}: {self.title} {what}")

    def require(self, sound: pl.Series, problem: str) -> None:
        """Refuses the first row where `sound` is false or null."""
        if sound.has_nulls() or not sound.all():
            raise self.error((~sound.fill_null(False)).arg_true()[0], problem)

    def filled(self) -> Self:
        self.require(self.values.is_not_null(), "")
        return self


@dataclass
class Table:
    """`fetch` gives the line of each row, and the columns at some positions, from 0."""

    name: str
    names: list[str] | None  # None without a header
    used: list[int]  # the positions that hold anything
    fetch: Callable[[list[int]], tuple[pl.Series, list[pl.Series]]]
    notes: list[str] = field(default_factory=list)
    row_word: str = "line"
    delimiter: str | None = None

    def load(self, positions: list[int]) -> dict[int, Fields]:
        """Can be called once, as text is streamed."""
        positions = sorted(set(positions))
        lines, columns = self.fetch(positions)
        place = f"{self.name}, {self.row_word}"
        return {
            position: Fields(values, self.title(position), lines, place)
            for position, values in zip(positions, columns, strict=True)
        }

    def title(self, position: int) -> str:
        name = self.names[position] if self.names else ""
        return f"column {shown(name) if name else position + 1}"

    def listing(self) -> str:
        if self.names is None:
            return f"{len(self.used)} column{'s' * (len(self.used) != 1)} and no header"
        return "the columns " + ", ".join(shown(self.names[at]) for at in self.used[:12])

    def find(self, key: str, wanted: object) -> int:
        """The position of the column that a key names, or counts from 1."""
        names, text = self.names or [], str(wanted).strip()
        found = [at for at, name in enumerate(names) if name == text]
        found = found or [at for at, name in enumerate(names) if name.lower() == text.lower()]
        if not found and re.fullmatch("[0-9]{1,4}", text) and int(text) - 1 in self.used:
            found = [int(text) - 1]
        if len(found) != 1:
            raise RrxError(
                f"dataset.{key}={wanted} does not name one column of {self.name}, which has "
                f"{self.listing()}; positions count from 1.{suggestion(text, names)}"
            )
        return found[0]


def as_integers(values: pl.Series) -> pl.Series | None:
    """The texts as Int64, if each is written just as that integer prints: `007` is not `7`."""
    if values.head(20).cast(pl.Int64, strict=False).null_count() > values.head(20).null_count():
        return None
    numbers = values.cast(pl.Int64, strict=False)
    if numbers.null_count() > values.null_count():
        return None
    # Signs and zeros sort before "1", so only those few values need printing.
    doubtful = values < "1"
    if (numbers.filter(doubtful).cast(pl.String) == values.filter(doubtful)).all():
        return numbers
    return None


def trimmed(values: pl.Series) -> pl.Series:
    """Text without the space around it, and null where nothing is left."""
    values = values.str.strip_chars()
    return values.replace("", None) if (values == "").any() else values
