"""Streams the rows of a text table into compact columns.

polars parses a block that is regular. Any other goes through `csv`, which can name a line.
"""

import csv
import io
import re
import threading
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor

import numpy as np
import polars as pl

from rrx.errors import RrxError
from rrx.readers import limits
from rrx.readers.keys import Keys
from rrx.readers.tables import dialect
from rrx.readers.tables.layout import Expected, Layout, find_layout
from rrx.readers.tables.table import Table, as_integers, is_time_like, trimmed
from rrx.readers.tables.vocabulary import Vocabulary
from rrx.readers.text import Block, Text, shown

_COMMENT = re.compile(rb'\n[ \t]*"?([#%]+|//|```)(.*)')
_SURVEY_BYTES = 2**16  # so that the temporaries stay in the cache
_INLINE_BYTES = 12  # polars keeps longer texts in a separate buffer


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
        self._schema: dict[str, pl.DataType] = {str(at): pl.String() for at in range(layout.width)}
        self._first_short: int | None = None
        self._short_lock = threading.Lock()

    def fetch(self, positions: list[int]) -> tuple[pl.Series, list[pl.Series]]:
        vocabulary = Vocabulary(pl.String())
        lines: list[pl.Series] = []
        columns: list[list[pl.Series]] = [[] for _ in positions]
        count = 0
        for rows in self._parsed(positions):
            limits.check_rows(self._text.name, count := count + len(rows))
            lines.append(rows["line"])
            for parts, at in zip(columns, positions, strict=True):
                parts.append(_compact(rows[str(at)], vocabulary))
                if self._text.is_guessed and rows[str(at)].dtype == pl.String:
                    self._check_code_page(rows["line"], rows[str(at)])
        if not count:
            raise RrxError(f"{self._text.name} has no rows")
        self._notes += self._text.notes
        if self._first_short:
            self._notes.append(f"rows end early, first in line {self._first_short}")
        return pl.concat(lines), [_joined(parts) for parts in columns]

    def _parsed(self, positions: list[int]) -> Iterator[pl.DataFrame]:
        """The rows of each block, in order. Two are parsed while the next is read."""
        blocks = self._blocks()
        yield (rows := self._rows(next(blocks), self._schema))
        # What begins as integers likely goes on so, and is parsed much faster as such.
        whole = [str(at) for at in positions if as_integers(rows[str(at)]) is not None]
        schema = self._schema | dict.fromkeys(whole, pl.Int64())
        # A thread reads its own block, and of what they share writes only `_first_short`.
        with ThreadPoolExecutor(2) as pool:
            pending: deque[Future[pl.DataFrame]] = deque()
            for block in blocks:
                pending.append(pool.submit(self._rows, block, schema))
                if len(pending) > 2:
                    yield pending.popleft().result()
            yield from (future.result() for future in pending)

    def _rows(self, block: Block, likely: dict[str, pl.DataType]) -> pl.DataFrame:
        data, mark = dialect.regular(block.data, self._layout.delimiter)
        padded, canonical = _survey(data, mark)
        rows = None
        if canonical and not padded and likely != self._schema:
            rows = self._regular_rows(block.line, data, mark, likely)
        if rows is None:
            rows = self._regular_rows(block.line, data, mark, self._schema)
        if rows is None:
            rows, padded = self._any_rows(block.line, data, mark), True
        if padded:
            rows = rows.with_columns(trimmed(rows[name]) for name in self._schema)
        if all(rows[name].has_nulls() for name in self._schema):
            return rows.filter(pl.any_horizontal(pl.exclude("line").is_not_null()))
        return rows

    def _check_code_page(self, lines: pl.Series, values: pl.Series) -> None:
        """Western words have few accents in a row; other scripts read as Western have many."""
        if len(foreign := lines.filter(values.str.contains(r"[^\x00-\x7f]{3}"))):
            problem = "neither UTF-8 nor Western text; set dataset.encoding, as to cp1251 or gbk"
            raise self._text.error(foreign[0], problem)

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
        if self._comments is False or not any(mark in data for mark in b"#%/`"):
            return data

        def blank(match: re.Match[bytes]) -> bytes:
            if self._comments is None and match[2][:1].strip():
                fields = dialect.split(match[0][1:].decode(), self._layout.delimiter)
                if len(fields) == self._layout.width and self._expected.is_row(fields):
                    raise self._text.error(
                        line + data.count(b"\n", 0, match.start()),
                        f"{shown(match[0][1:])} may be a comment or a row; set dataset.comments "
                        "to true to skip such lines, or to false to read them",
                    )
            return b"\n"

        return _COMMENT.sub(blank, data)

    def _regular_rows(
        self, line: int, data: bytes, mark: str, schema: dict[str, pl.DataType]
    ) -> pl.DataFrame | None:
        """The rows, if each is one line with every field."""
        if b'"' in data and not _plainly_quoted(data, mark):
            return None
        header = mark.join(f'"{name}"' for name in self._schema).encode() + b"\n"
        try:
            rows = pl.read_csv(header + data, separator=mark, schema=schema)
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
            for fields in reader:
                if any(map(str.strip, fields)):
                    if len(fields) != width:
                        fields = self._fitted(line, fields)
                    rows.append([line, *(field or None for field in fields)])
                line = first_line + reader.line_num
        except csv.Error as error:
            raise self._text.error(line, f"a quote is not closed properly ({error})") from None
        return pl.DataFrame(rows, {"line": pl.UInt32, **self._schema}, orient="row")

    def _fitted(self, line: int, fields: list[str]) -> list[str]:
        width = self._layout.width
        whole = max(self._layout.used, default=0) + 1
        least = min(whole, self._expected.least) if self._layout.may_end_early else whole
        if len(fields) < least or any(map(str.strip, fields[width:])):
            raise self._text.error(
                line, f"the table has {width} columns, but this row {len(fields)}"
            )
        if len(fields) < whole:
            with self._short_lock:
                self._first_short = min(self._first_short or line, line)
        return (fields + [""] * width)[:width]


def _survey(data: bytes, mark: str) -> tuple[bool, bool]:
    """Whether a field may have space around it; and whether none begins as +7, 07 or -0 do."""
    if b'"' in data or not data.isascii():
        return True, False
    whole = np.frombuffer(b"\n" + data + b"\n", np.uint8)
    padded = odd = False
    signed = b"+" in data or b"-" in data
    for start in range(0, len(data), _SURVEY_BYTES):
        text = whole[start : start + _SURVEY_BYTES + 2]
        edge = (text == ord(mark)) | (text == ord("\n"))
        inner = ~edge
        blank = (text <= ord(" ")) & inner
        if blank.any():
            padded |= bool((blank[1:] & edge[:-1]).any() or (blank[:-1] & edge[1:]).any())
        first, second = text[1:-1], text[2:]
        if (zero := edge[:-2] & (first == ord("0"))).any():
            odd |= bool((zero & (second >= ord("0")) & inner[2:]).any())
        if signed:
            sign = (first == ord("+")) | ((first == ord("-")) & (second == ord("0")))
            odd |= bool((edge[:-2] & sign).any())
    return padded, not odd


def _plainly_quoted(data: bytes, mark: str) -> bool:
    """Whether quotes only ever enclose a whole field on one line."""
    between = f"\\x{ord(mark):02x}"
    field = f'(?:"(?:[^"\\n]|"")*"|[^"\\n{between}]*)'
    return bool(pl.Series([data.decode()]).str.contains(f"^(?:{field}[\\n{between}])*$")[0])


def _compact(values: pl.Series, vocabulary: Vocabulary) -> pl.Series:
    """The same fields in less memory: as integers, or with one copy of each long label."""
    numbers = values if values.dtype == pl.Int64 else as_integers(values)
    if numbers is not None:
        return numbers
    longest = values.head(100).str.len_bytes().fill_null(0).to_numpy().max()
    if values.has_nulls() or longest <= _INLINE_BYTES or is_time_like(values[0]):
        return values
    ids = vocabulary.add(values)
    return vocabulary.words.gather(ids)


def _joined(parts: list[pl.Series]) -> pl.Series:
    mixed = len({part.dtype for part in parts}) > 1
    return pl.concat(part.cast(pl.String) if mixed else part for part in parts)
