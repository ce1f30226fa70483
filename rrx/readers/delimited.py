"""Streams the rows of a text table into compact columns.

polars parses a block that is regular. Any other goes through `csv`, which can name a line.
"""

import csv
import io
import re
from collections.abc import Iterator

import polars as pl

from rrx.errors import RrxError
from rrx.readers import dialect, limits
from rrx.readers.keys import Keys
from rrx.readers.layout import Expected, Layout, find_layout
from rrx.readers.table import Table, as_integers, is_time_like, trimmed
from rrx.readers.text import Block, Text, shown

_COMMENT = re.compile(rb'\n[ \t]*"?([#%]+|//)(.*)')


def delimited_table(text: Text, keys: Keys, expected: Expected) -> Table:
    layout = find_layout(text, keys, expected)
    notes = list(layout.notes)
    rows = _Rows(text, layout, keys.comments, expected, notes)
    return Table(text.name, layout.names, layout.used, rows.fetch, notes, "line", layout.delimiter)


class _Rows:
    def __init__(
        self,
        text: Text,
        layout: Layout,
        comments: bool | None,
        expected: Expected,
        notes: list[str],
    ) -> None:
        self._text, self._layout, self._comments = text, layout, comments
        self._expected, self._notes = expected, notes
        self._schema = {str(at): pl.String for at in range(layout.width)}
        self._first_short: int | None = None

    def fetch(self, positions: list[int]) -> tuple[pl.Series, list[pl.Series]]:
        categories = pl.Categorical(pl.Categories.random())
        lines: list[pl.Series] = []
        columns: list[list[pl.Series]] = [[] for _ in positions]
        count = 0
        for block in self._blocks():
            data, mark = dialect.regular(block.data, self._layout.delimiter)
            rows = self._regular_rows(block.line, data, mark)
            if rows is None:
                rows = self._any_rows(block.line, data, mark)
            padded = not data.isascii() or any(
                blank in data for blank in (b" ", b"\t", b'"') if blank != mark.encode()
            )
            if padded:
                rows = rows.with_columns(trimmed(rows[name]) for name in self._schema)
            if all(rows[name].has_nulls() for name in self._schema):
                rows = rows.filter(pl.any_horizontal(pl.exclude("line").is_not_null()))
            limits.check_rows(self._text.name, count := count + len(rows))
            lines.append(rows["line"])
            for parts, at in zip(columns, positions, strict=True):
                parts.append(_compact(rows[str(at)], categories))
        if not count:
            raise RrxError(f"{self._text.name} has no rows")
        self._notes += self._text.notes
        if self._first_short:
            self._notes.append(f"rows end early, first in line {self._first_short}")
        return pl.concat(lines), [_joined(parts, categories) for parts in columns]

    def _blocks(self) -> Iterator[Block]:
        """The text from the first row on, with comments and repeated headers made blank."""
        header = f"\n{self._layout.header_line}\n".encode()
        for line, data in self._text.blocks():
            if line == 1:
                line = self._layout.first_line
                data = data.split(b"\n", line - 1)[-1]
                self._check_comments_above(line)
            data = b"\n" + data
            if self._layout.header_line and header[1:2] in data:
                data = data.replace(header, b"\n\n")
            yield Block(line, self._without_comments(line, data)[1:])

    def _check_comments_above(self, first_line: int) -> None:
        if self._layout.names is None:
            above = self._text.head.split(b"\n", first_line - 1)[:-1]
            self._without_comments(1, b"\n".join([b"", *above]))

    def _without_comments(self, line: int, data: bytes) -> bytes:
        if self._comments is False or not (b"#" in data or b"%" in data or b"/" in data):
            return data

        def blank(match: re.Match[bytes]) -> bytes:
            if self._comments is None and match[2][:1].strip():
                cells = dialect.split(match[0][1:].decode(), self._layout.delimiter)
                if len(cells) == self._layout.width and self._expected.is_row(cells):
                    raise self._text.error(
                        line + data.count(b"\n", 0, match.start()),
                        f"{shown(match[0][1:])} may be a comment or a row; set dataset.comments "
                        "to true to skip such lines, or to false to read them",
                    )
            return b"\n"

        return _COMMENT.sub(blank, data)

    def _regular_rows(self, line: int, data: bytes, mark: str) -> pl.DataFrame | None:
        """The rows, if each is one line with every cell."""
        if b'"' in data and not _plainly_quoted(data, mark):
            return None
        header = mark.join(f'"{name}"' for name in self._schema).encode() + b"\n"
        try:
            rows = pl.read_csv(header + data, separator=mark, schema=self._schema)
        except pl.exceptions.PolarsError:
            return None
        rows = rows.with_row_index("line", line)
        if rows[:, -1].has_nulls():
            blank = len(re.findall(rb"\n(?=\n)", b"\n" + data))
            marks = (self._layout.width - 1) * (len(rows) - blank)
            if re.sub(rb'"[^"]*"', b"", data).count(mark.encode()) != marks:
                return None
        return rows

    def _any_rows(self, first_line: int, data: bytes, mark: str) -> pl.DataFrame:
        width, line = self._layout.width, first_line
        if mark != " ":
            data = re.sub(rb'" +(?=\n|' + re.escape(mark.encode()) + rb")", b'"', data)
        stream = io.StringIO(data.decode(), newline="\n")
        reader = csv.reader(stream, delimiter=mark, skipinitialspace=mark != " ", strict=True)
        rows = []
        try:
            for cells in reader:
                if any(map(str.strip, cells)):
                    if len(cells) != width:
                        cells = self._fitted(line, cells)
                    rows.append([line, *(cell or None for cell in cells)])
                line = first_line + reader.line_num
        except csv.Error as error:
            raise self._text.error(line, f"a quote is not closed properly ({error})") from None
        return pl.DataFrame(rows, {"line": pl.UInt32, **self._schema}, orient="row")

    def _fitted(self, line: int, cells: list[str]) -> list[str]:
        width = self._layout.width
        # Spreadsheets leave out empty cells at the end; between spaces, any may be missing.
        loose = self._layout.delimiter.startswith(" ") and self._expected.least > 1
        too_few = len(cells) < (width if loose else min(width, self._expected.least))
        if too_few or any(map(str.strip, cells[width:])):
            raise self._text.error(line, f"{len(cells)} cells, but the table has {width} columns")
        if len(cells) < width:
            self._first_short = self._first_short or line
        return (cells + [""] * width)[:width]


def _plainly_quoted(data: bytes, mark: str) -> bool:
    """Whether quotes only ever enclose a whole cell on one line."""
    between = f"\\x{ord(mark):02x}"
    cell = f'(?:"(?:[^"\\n]|"")*"|[^"\\n{between}]*)'
    return bool(pl.Series([data.decode()]).str.contains(f"^(?:{cell}[\\n{between}])*$")[0])


def _compact(values: pl.Series, categories: pl.Categorical) -> pl.Series:
    """The same cells in less memory. Times seldom repeat, so they stay text."""
    numbers = as_integers(values)
    if numbers is not None:
        return numbers
    first = values.drop_nulls()[0]
    repeats = values.head(2000).n_unique() < 500
    return values if is_time_like(first) and not repeats else values.cast(categories)


def _joined(parts: list[pl.Series], categories: pl.Categorical) -> pl.Series:
    kinds = {part.dtype for part in parts}
    if len(kinds) > 1:
        common = pl.String() if pl.String() in kinds else categories
        for at, part in enumerate(parts):
            if part.dtype != common:
                parts[at] = part.cast(pl.String).cast(common)
    return pl.concat(parts)
