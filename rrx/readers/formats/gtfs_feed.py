"""The tables of a GTFS feed, in a zip file or a folder, with their values checked."""

from codecs import BOM_UTF8
from pathlib import Path, PurePosixPath

import polars as pl

from rrx.errors import MemoryLimitError, RrxError
from rrx.readers.text import Text, shown
from rrx.readers.unpack import Package
from rrx.resources import machine

_MEMORY_PER_BYTE = 5  # of a table's text, while it is parsed

_text = pl.col("value")
_clock = _text.str.extract_groups(r"^([0-9]{1,4}):([0-5][0-9])(?::([0-5][0-9]))?$").struct
_hours, _minutes, _seconds = (_clock.field(group).cast(pl.Int64) for group in "123")
_integer = _text.cast(pl.Int64, strict=False)

# How each kind of value is parsed, to null if it is bad, and how a message describes it.
_KINDS = {
    "id": (_text, "an id"),
    "time": (3600 * _hours + 60 * _minutes + _seconds.fill_null(0), "a time as in 25:10:00"),
    "date": (
        _text.str.extract(r"^([0-9]{8})$").str.to_date("%Y%m%d", strict=False).cast(pl.Int64),
        "a date as in 20240301",
    ),
    "count": (pl.when(_integer >= 0).then(_integer), "a whole number"),
    "positive": (pl.when(_integer > 0).then(_integer), "a positive whole number"),
    "flag": (pl.when(_integer.is_in([0, 1])).then(_integer), "0 or 1"),
    "exception": (pl.when(_integer.is_in([1, 2])).then(_integer), "1 or 2"),
}


class Feed:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._package = Package(path)
        if self._package.members is None:
            raise RrxError(f"{path} is not a GTFS feed, which is a zip file or a folder")

    def table(self, name: str, required: bool = True, **kinds: str) -> pl.DataFrame:
        """The columns asked for, and `line`. A kind that ends in `?` may be empty or absent.

        Times become seconds, and dates days since 1970.
        """
        rows = self._texts(name, required, kinds)
        columns = [rows["line"]]
        for column, kind in kinds.items():
            parse, wanted = _KINDS[kind.removesuffix("?")]
            texts = rows[column].alias("value")
            values = texts.to_frame().select(parse).to_series()
            bad = values.is_null() & (texts.is_not_null() | (not kind.endswith("?")))
            for row in bad.arg_true().head(1):
                problem = f"{column} must be {wanted}, not {shown(texts[row] or '')}"
                raise self.error(name, rows["line"][row], problem)
            columns.append(values.alias(column))
        return pl.DataFrame(columns)

    def refuse(self, name: str, bad_rows: pl.DataFrame, problem: str) -> None:
        """Raises for the first of `bad_rows`, if there is one."""
        if len(bad_rows):
            raise self.error(name, bad_rows["line"].min(), problem)

    def error(self, name: str, line: object, problem: str) -> RrxError:
        return RrxError(f"{self.path}: {name}, line {line}: {problem}")

    def _texts(self, name: str, required: bool, kinds: dict[str, str]) -> pl.DataFrame:
        content = self._content(name)
        if not content:
            if required:
                raise RrxError(f"{self.path} is not a GTFS feed: it has no {name}")
            content = ",".join(kinds).encode()
        try:
            rows = pl.read_csv(content, infer_schema=False, truncate_ragged_lines=True)
        except pl.exceptions.PolarsError:
            raise RrxError(f"{self.path}: {name} is not valid CSV; check its quotes") from None
        spelled = {column.strip().lower(): column for column in rows.columns}
        for column, kind in kinds.items():
            if column not in spelled and not kind.endswith("?"):
                raise self.error(name, 1, f"the column {column} is missing")
        cells = {
            column: rows[spelled[column]].str.strip_chars().replace("", None)
            if column in spelled
            else pl.repeat(None, len(rows), dtype=pl.String, eager=True)
            for column in kinds
        }
        numbered = pl.DataFrame(cells).with_row_index("line", 2)
        return numbered.filter(pl.any_horizontal(pl.col(*kinds).is_not_null()))

    def _content(self, name: str) -> bytes:
        """Nothing if the table is absent or empty. An archive may hold the feed in a folder."""
        found = [each for each in self._package.members or () if PurePosixPath(each).name == name]
        if len(found) > 1:
            raise RrxError(f"{self.path} holds several feeds; unpack the one to read")
        if not found:
            return b""
        content = self._package.content(found[0])
        if not next(content.blocks(), b"").removeprefix(BOM_UTF8).strip():
            return b""
        blocks, size = [], 0
        for block in Text(content, None).blocks():
            blocks.append(block.data)
            size += len(block.data)
            if _MEMORY_PER_BYTE * size > machine.available_memory():
                raise MemoryLimitError(f"{content.name} is too large for this machine's memory")
        return b"".join(blocks)
