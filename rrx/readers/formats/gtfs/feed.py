"""The tables of a GTFS feed, with their fields checked."""

from codecs import BOM_UTF8
from collections.abc import Iterable
from pathlib import PurePosixPath

import polars as pl

from rrx.errors import MemoryLimitError, RrxError
from rrx.readers.formats.gtfs import quotes
from rrx.readers.tables.table import MISSING
from rrx.readers.text import Text, shown
from rrx.readers.unpack import Package
from rrx.resources import machine

_MEMORY_PER_BYTE = 5  # of a table's text, while it is parsed

_text = pl.col("value")
_clock = _text.str.extract_groups(r"^([0-9]{1,4}):([0-5][0-9])(?::([0-5][0-9]))?$").struct
_hours, _minutes, _seconds = (_clock.field(group).cast(pl.Int64) for group in "123")
_integer = _text.str.strip_suffix(".0").cast(pl.Int64, strict=False)  # as pandas writes them
_digits = _text.str.replace(r"^([0-9]{4})[-/]([0-9]{2})[-/]([0-9]{2})([ T]00:00:00)?$", "$1$2$3")


def _between(least: int, most: int) -> pl.Expr:
    return pl.when(_integer.is_between(least, most)).then(_integer)


def reference(column: str, listed: pl.Series) -> pl.Expr:
    """An optional `column` of ids, mended where a data frame has rewritten one that is `listed`.

    R writes an empty field as NA, and pandas then writes the id 7 as 7.0. Some feeds write 0.
    """
    text, known = pl.col(column), listed.implode()
    whole = text.str.strip_suffix(".0")
    return (
        pl.when(text.is_in(known))
        .then(text)
        .when(whole.is_in(known))
        .then(whole)
        .when(~_is_missing(text) & (whole != "0"))
        .then(text)
    )


def _is_missing(text: pl.Expr) -> pl.Expr:
    return text.is_null() | text.str.contains(MISSING)


# How each kind of field is parsed, to null if it is bad, and how a message describes it.
_KINDS = {
    "id": (_text, "an id"),
    "time": (3600 * _hours + 60 * _minutes + _seconds.fill_null(0), "a time as in 25:10:00"),
    "date": (
        _digits.str.extract(r"^([0-9]{8})$").str.to_date("%Y%m%d", strict=False).cast(pl.Int64),
        "a date as in 20240301 or 2024-03-01",
    ),
    "count": (pl.when(_integer >= 0).then(_integer), "a whole number"),
    "positive": (pl.when(_integer > 0).then(_integer), "a positive whole number"),
    "seconds": (_between(0, 10**8), "a whole number of seconds"),
    "flag": (_between(0, 1), "0 or 1"),
    "exception": (_between(1, 2), "1 or 2"),
    "pickup": (_between(0, 3), "0, 1, 2 or 3"),
    "transfer": (_between(0, 5), "from 0 to 5"),
}


class Feed:
    """The tables among `members` of a package. `notes` names those that could not be read."""

    def __init__(self, package: Package, members: Iterable[str], encoding: str | None) -> None:
        self.path = package.path
        self.notes: list[str] = []
        self._package, self._encoding = package, encoding
        self._members = {PurePosixPath(member).name: member for member in members}

    def table(self, name: str, required: bool = True, **kinds: str) -> pl.DataFrame:
        """As `unchecked`, but the first bad field is refused."""
        rows = self.unchecked(name, required, **kinds)
        for row in rows.drop_nulls("fault").head(1).iter_rows(named=True):
            raise self.error(name, row["row"], row["fault"])
        return rows.drop("fault")

    def unchecked(self, name: str, required: bool = True, **kinds: str) -> pl.DataFrame:
        """The columns asked for, with `row`, the line in the file, and its `fault` or null.

        A kind that ends in `?` may be absent or empty, and unless it is an id, `NA` or the like.
        Times become seconds, and dates days since 1970.
        """
        content = self._content(name)
        if required and not content:
            cause = f"its {name} is empty" if name in self._members else f"it has no {name}"
            raise RrxError(f"{self.path} is not a GTFS feed: {cause}")
        return self._parsed(name, content, kinds)

    def descriptions(self, name: str, *columns: str, required: bool = False) -> pl.DataFrame:
        """Text columns, each optional, one row for each value of the first.

        Unless it is `required`, the graph does not depend on the table, so a fault is a note.
        """
        kinds = dict.fromkeys(columns, "id?")
        try:
            rows = self.unchecked(name, required, **kinds)
        except RrxError as error:
            if required:
                raise
            lost = ", and with it the transfer rules of stations" * ("parent_station" in columns)
            self.notes.append(f"{name} left out{lost}: {error}")
            rows = self._parsed(name, b"", kinds)
        return rows.select(columns).unique(columns[0], keep="first", maintain_order=True)

    def has_rows(self, name: str) -> bool:
        """Whether the table `name` has more than a header."""
        return len(self._start(name).splitlines()) > 1

    def error(self, name: str, line: object, problem: str) -> RrxError:
        """The error for a `problem` in that `line` of the table `name`."""
        return RrxError(f"{self.path}: {name}, line {line}: {problem}")

    def _parsed(self, name: str, content: bytes, kinds: dict[str, str]) -> pl.DataFrame:
        rows = self._texts(name, content or ",".join(kinds).encode(), kinds)
        faults = pl.repeat(None, len(rows), dtype=pl.String, eager=True)
        for column, kind in kinds.items():
            parse, wanted = _KINDS[kind.removesuffix("?")]
            texts = rows[column].alias("value")
            values = texts.to_frame().select(parse).to_series()
            bad = values.is_null()
            if kind.endswith("?") and bad.any():
                bad &= ~texts.to_frame().select(_is_missing(_text)).to_series()
            if len(at := (bad & faults.is_null()).arg_true()):
                found = texts.gather(at).fill_null("")
                said = {
                    text: f"{column} must be {wanted}, not {shown(text)}" for text in set(found)
                }
                faults.scatter(at, found.replace_strict(said))
            rows = rows.with_columns(values.alias(column))
        return rows.with_columns(fault=faults)

    def _texts(self, name: str, content: bytes, kinds: dict[str, str]) -> pl.DataFrame:
        content, stray = quotes.mended(content)
        try:  # after a stray quote, a surplus field may be a comma that was meant to be quoted
            rows = pl.read_csv(content, infer_schema=False, truncate_ragged_lines=stray is None)
        except pl.exceptions.PolarsError:
            where = "" if stray is None else f", as in line {stray}"
            raise RrxError(
                f"{self.path}: {name} is not valid CSV; check its quotes{where}"
            ) from None
        note = f"{name}: stray quotes are read as text, as in line {stray}"
        if stray is not None and note not in self.notes:
            self.notes.append(note)
        spelled = {column.strip().lower(): column for column in rows.columns}
        absent = [column for column in kinds if column not in spelled]
        for column in absent:
            if not kinds[column].endswith("?") or len(absent) == len(kinds):
                hint = "; GTFS parts its fields by commas" if rows.width == 1 else ""
                raise self.error(name, 1, f"the column {column} is missing{hint}")
        fields = {
            column: rows[spelled[column]].str.strip_chars().replace("", None)
            if column in spelled
            else pl.repeat(None, len(rows), dtype=pl.String, eager=True)
            for column in kinds
        }
        numbered = pl.DataFrame(fields).with_row_index("row", 2)
        return numbered.filter(pl.any_horizontal(pl.col(*kinds).is_not_null()))

    def _start(self, name: str) -> bytes:
        if name not in self._members:
            return b""
        blocks = self._package.content(self._members[name]).blocks()
        return next(blocks, b"").removeprefix(BOM_UTF8).strip()

    def _content(self, name: str) -> bytes:
        """Nothing if the table is absent or empty."""
        if not self._start(name):
            return b""
        content = self._package.content(self._members[name])
        return joined(
            content.name, (block.data for block in Text(content, self._encoding).blocks())
        )


def joined(name: str, blocks: Iterable[bytes]) -> bytes:
    """The `blocks` of the file `name` as one, if there is memory to parse them."""
    kept, size = [], 0
    for block in blocks:
        kept.append(block)
        size += len(block)
        if _MEMORY_PER_BYTE * size > machine.available_memory():
            raise MemoryLimitError(f"{name} is too large for this machine's memory")
    return b"".join(kept)
