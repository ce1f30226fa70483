"""Tables and their columns, from any source. They remember each row's line, for errors."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from operator import itemgetter
from typing import Self, TypeVar

import polars as pl

from rrx.errors import RrxError, suggestion
from rrx.readers.keys import COLUMN_KEYS, Keys, listed_columns
from rrx.readers.text import shown

_T = TypeVar("_T")

SLICE_ROWS = 2**19  # text is converted in slices, to bound the temporaries
HEAD_ROWS = 200
SPREADSHEET_ERROR = r"#(?:N/[A-Z]|NV|Н/Д|[A-Z/0]+[!?])"
_MISSING_WORDS = r"#?n/?a|n\.a\.|na[nt]|<na>|null|[(\[]null[)\]]|none|undefined|unknown|missing"
MISSING = rf"^(?:(?i:{_MISSING_WORDS})|-+|[?.]|\\N|{SPREADSHEET_ERROR})$"

# A number, a date or a time of day, loosely: enough to tell a row from a header.
MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
DATE_LIKE = (
    r"(?i)^([a-z]{3,9},? )?(\d{1,4}[-/.]\d\d?[-/]\d{1,4}|\d{1,4}\. ?\d\d?\. ?\d{1,4}([ T,]|$)"
    rf"|\d\d?:\d\d|\d{{8}}T\d|\d\d?(st|nd|rd|th|\.)?[- ]?{MONTH},?[- ]?\d|{MONTH} +\d\d?\D+\d)"
)
NUMBER_LIKE = r"^[-+−]?[.,]?\d[\d.,'’ \x{a0}\x{202f}]*([eE][-+]?\d+)?$"
_TIME_LIKE = re.compile(
    DATE_LIKE + "|" + NUMBER_LIKE.replace(r"\x{a0}\x{202f}", "\xa0\u202f"), re.ASCII
)


def is_time_like(text: str) -> bool:
    """Whether `text` looks like a number, a date or a time of day."""
    return _TIME_LIKE.match(text) is not None


@dataclass(frozen=True)
class Column:
    """A column's `values`, as they are `stored`: themselves, or as positions in `words`."""

    stored: pl.Series
    words: pl.Series | None = None  # each of them occurs
    quoted: pl.Series | None = None  # None unless it comes from text
    is_text: bool = False  # its source says so, even if it looks like numbers

    @cached_property
    def values(self) -> pl.Series:
        return self.stored if self.words is None else self.words.gather(self.stored)

    def sample(self, rows: int) -> pl.Series:
        """About that many values at most, evenly spread."""
        return Column(self.stored.gather_every(len(self.stored) // rows + 1), self.words).values

    def mapped(self, change: Callable[[pl.Series], pl.Series]) -> Self:
        """The column as text, with each value changed."""
        if self.words is None:
            return replace(self, stored=change(self.stored.cast(pl.String)))
        return replace(self, words=change(self.words))


@dataclass(frozen=True)
class Fields:
    """A column together with its title and its rows' lines, so that errors can name them."""

    column: Column
    title: str
    lines: pl.Series
    place: str  # as in "edges.csv, line"
    is_skippable: bool = False  # whether `missing=skip` drops the rows that lack this field

    @property
    def values(self) -> pl.Series:
        return self.column.values

    def holding(self, values: pl.Series) -> Self:
        """The same rows with other `values`."""
        return replace(self, column=Column(values))

    def only(self, rows: pl.Series) -> Self:
        """The fields where `rows` is true, as integers if that is all that is left."""
        values, quoted = self.values.filter(rows), self.column.quoted
        numbers = as_integers(values) if values.dtype == pl.String else None
        quoted = None if quoted is None else quoted.filter(rows)
        column = Column(values if numbers is None else numbers, quoted=quoted)
        return replace(self, column=column, lines=self.lines.filter(rows))

    def slices(self) -> Iterator[Self]:
        for start in range(0, len(self.values), SLICE_ROWS):
            values, lines = (each.slice(start, SLICE_ROWS) for each in (self.values, self.lines))
            yield replace(self, column=Column(values), lines=lines)

    def error(self, row: int, problem: str) -> RrxError:
        value = self.values[row : row + 1]
        value = value if value.dtype.is_temporal() else value.cast(pl.String)
        what = "is empty" if value[0] is None else f"has {shown(value[0])}, {problem}"
        if self.is_skippable and (value[0] is None or re.match(MISSING, str(value[0]))):
            what += "; set dataset.missing=skip to drop such rows"
        return RrxError(f"{self.place} {self.lines[row]}: {self.title} {what}")

    def require(self, sound: pl.Series, problem: str) -> None:
        """Refuses the first row where `sound` is false or null."""
        if sound.has_nulls() or not sound.all():
            raise self.error((~sound.fill_null(False)).arg_true()[0], problem)

    def filled(self) -> Self:
        """These fields; an empty one is refused."""
        if (stored := self.column.stored).has_nulls():
            raise self.error(stored.is_null().arg_true()[0], "")
        return self


@dataclass
class Table:
    """A table from any source, whose columns are read when they are needed.

    `head` gives the first fields at a position, from 0. `fetch` gives the line of each row, and
    the columns at some positions.
    """

    name: str
    names: list[str] | None  # None without a header
    used: list[int]  # the positions that hold anything
    head: Callable[[int], pl.Series]
    fetch: Callable[[list[int]], tuple[pl.Series, list[Column]]]
    notes: list[str] = field(default_factory=list)
    row_word: str = "line"
    delimiter: str | None = None
    loaded: dict[int, Fields] = field(default_factory=dict, init=False)

    def load(self, positions: list[int]) -> dict[int, Fields]:
        """The columns at `positions`. The first call must ask for all, as text is streamed."""
        if not self.loaded:
            positions = sorted(set(positions))
            lines, columns = self.fetch(positions)
            for at, column in zip(positions, columns, strict=True):
                self.loaded[at] = Fields(
                    column, self.title(at), lines, f"{self.name}, {self.row_word}"
                )
        return {at: self.loaded[at] for at in positions}

    def take(self, positions: dict[str, int]) -> dict[str, Fields]:
        """The columns of each purpose. The table lets go of them, so that memory can be freed."""
        loaded = self.load(list(positions.values()))
        self.loaded = {}
        return {purpose: loaded[at] for purpose, at in positions.items()}

    def description(self, positions: dict[str, int]) -> str:
        """A note on what each column is used for."""
        titles: dict[str, list[str]] = {}
        for purpose, at in sorted(positions.items(), key=itemgetter(1)):
            titles.setdefault(purpose.split()[0].replace("-", " "), []).append(self.title(at))
        further = {use: titles.pop(use) for use in ("kept", "tested") if use in titles}
        uses = [f"{purpose} is {' with '.join(columns)}" for purpose, columns in titles.items()]
        listed = "".join(f"; {use}: {', '.join(columns)}" for use, columns in further.items())
        ignored = [self.title(at) for at in self.used if at not in positions.values()]
        more = f" and {len(ignored) - 6} more" if len(ignored) > 6 else ""
        return (
            ", ".join(uses)
            + listed
            + (f"; ignored: {', '.join(ignored[:6])}{more}" if ignored else "")
        )

    def positions(self, keys: Keys) -> dict[str, int]:
        """The position of each column that `keys` name, by purpose, as in `time` or `time hour`."""
        found = {}
        for purpose, key in COLUMN_KEYS.items():
            columns = listed_columns(getattr(keys, key)) if keys.given(key) else {}
            for part, column in columns.items():
                found[f"{purpose} {part}" if len(columns) > 1 else purpose] = self.find(key, column)
        return found

    def name_of(self, position: int) -> str:
        """The name of a column, which is empty without a header."""
        return self.names[position] if self.names else ""

    def title(self, position: int) -> str:
        """What a message calls a column."""
        name = self.name_of(position)
        return f"column {shown(name) if name else position + 1}"

    def listing(self) -> str:
        """The columns, as a message lists them."""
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


def components_of(by_purpose: dict[str, _T], purpose: str) -> dict[str, _T]:
    """The entries of one purpose, by component: `time hour` is the `hour` of the purpose `time`."""
    split = ((*key.partition(" "), value) for key, value in by_purpose.items())
    return {component: value for own, _, component, value in split if own == purpose}


def as_integers(values: pl.Series) -> pl.Series | None:
    """The texts as Int64, if each is written just as that integer prints: `007` is not `7`."""
    if values.head(20).cast(pl.Int64, strict=False).null_count() > values.head(20).null_count():
        return None
    numbers = values.cast(pl.Int64, strict=False)
    if numbers.null_count() > values.null_count():
        return None
    # Signs and zeros sort before "1", so only those few values need printing.
    odd = values < "1"
    if (numbers.filter(odd).cast(pl.String) == values.filter(odd)).all():
        return numbers
    return None


def trimmed(values: pl.Series) -> pl.Series:
    """Text without the space around it, and null where nothing is left."""
    values = values.str.strip_chars()
    return values.replace("", None) if (values == "").any() else values
