"""Streams the rows of a text table into compact columns: integers, numbered words, or text."""

import re
import secrets
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from rrx.errors import RrxError
from rrx.native.reading.fields import Texts, split
from rrx.native.reading.vocabulary import Vocabulary
from rrx.readers import limits
from rrx.readers.keys import Keys
from rrx.readers.tables import dialect
from rrx.readers.tables.layout import Layout, TableKind, layout_of
from rrx.readers.tables.table import Column, Table, is_time_like
from rrx.readers.text import Block, Text, shown

_COMMENT = re.compile(rf"\n{dialect.COMMENT}(.*)".encode())
_FALSE = pl.Series([False])
_MANY_ROWS, _RUN_ROWS = 2**14, 2**24


def delimited_table(text: Text, keys: Keys, kind: TableKind) -> Table:
    """The table in `text`, read as `keys` say. Its rows are parsed when they are loaded."""
    layout, notes = layout_of(text, keys, kind), list[str]()
    fetch = _RowReader(text, layout, keys, kind, notes).fetch
    return Table(
        text.name, layout.names, layout.used, layout.head, fetch, notes, "line", layout.delimiter
    )


class _Part(NamedTuple):
    """The rows of one block."""

    lines: pl.Series
    columns: list[pl.Series | Texts]  # words are still to be numbered
    quoted: list[pl.Series]
    first_short: list[int]  # the line of the first row that ends early, if one does


class _Collector:
    """One column of a text table, which is put together as its blocks are parsed."""

    def __init__(self) -> None:
        self._vocabulary = Vocabulary(secrets.randbits(64))
        self._stored: list[pl.Series] = []
        self._words: list[pl.Series] = []
        self._quoted: list[pl.Series] = []
        self._run: NDArray[Any] = np.empty(0, np.bool_)  # the latest numbers, in one piece
        self._filled = 0

    def add(self, values: pl.Series | Texts, quoted: pl.Series) -> None:
        if isinstance(values, Texts):
            ids, firsts = self._vocabulary.add(values)
            if len(firsts) or not self._words:
                self._words.append(_as_text(values.take(firsts)))
            values = (
                _without_empty(pl.Series(ids), values) if ids.min(initial=0) < 0 else pl.Series(ids)
            )
        self._quoted.append(quoted)
        self.extend(values)

    def extend(self, values: pl.Series) -> None:
        """Many numbers go into one array, whose large pages cost far less than many small ones."""
        is_few = len(values) < _MANY_ROWS and not self._filled
        if values.dtype == pl.String or values.has_nulls() or is_few:
            self._end_run()
            return self._stored.append(values)
        numbers = values.to_numpy()
        if self._filled + len(numbers) > len(self._run):
            self._end_run()
            self._run = np.empty(max(_RUN_ROWS, len(numbers)), numbers.dtype)
        self._run[self._filled : self._filled + len(numbers)] = numbers
        self._filled += len(numbers)

    def _end_run(self) -> None:
        if self._filled:
            self._stored.append(pl.Series(self._run[: self._filled]))
            self._run, self._filled = self._run[self._filled :], 0

    def column(self) -> Column:
        self._end_run()
        mixed = len({part.dtype for part in self._stored}) > 1
        stored = pl.concat(part.cast(pl.String) if mixed else part for part in self._stored)
        words = pl.concat(self._words, rechunk=True) if self._words else None
        return Column(stored, words, pl.concat(self._quoted) if self._quoted else None)


@dataclass
class _RowReader:
    """Parses the rows of a text table, block by block, and refuses a faulty one by its line."""

    text: Text
    layout: Layout
    keys: Keys
    kind: TableKind
    notes: list[str]

    def fetch(self, positions: list[int]) -> tuple[pl.Series, list[Column]]:
        collectors = [_Collector() for _ in positions]
        places, count, short = _Collector(), 0, list[int]()
        adding: Iterable[None] = ()
        with ThreadPoolExecutor(2) as pool:  # no lock: a collector gets one part at a time
            for part in self._parts(positions):
                limits.check_rows(self.text.name, count := count + len(part.lines))
                places.extend(part.lines)
                short += part.first_short
                list(adding)
                adding = pool.map(_Collector.add, collectors, part.columns, part.quoted)
            list(adding)
        if not count:
            raise RrxError(f"{self.text.name} has no rows")
        self.notes += self.text.notes
        self.notes += [f"rows end early, first in line {line}" for line in short[:1]]
        lines, columns = places.column().stored, [collector.column() for collector in collectors]
        for each in columns if self.text.is_guessed else ():
            self._check_code_page(lines, each.values)
        return lines, columns

    def _parts(self, positions: list[int]) -> Iterator[_Part]:
        """The rows of each block, in order. Two are parsed while the next is read."""
        heads = [self.layout.head(at).drop_nulls() for at in positions]
        are_words = [2 * sum(map(is_time_like, head)) < len(head) for head in heads]
        with ThreadPoolExecutor(2) as pool:  # no lock: each call writes only its result
            pending: deque[Future[_Part]] = deque()
            for block in self._blocks():
                pending.append(pool.submit(self._part, block, positions, are_words))
                if len(pending) > 2:
                    yield pending.popleft().result()
            while pending:
                yield pending.popleft().result()

    def _part(self, block: Block, positions: list[int], are_words: list[bool]) -> _Part:
        layout = self.layout
        header = f"{layout.header_line}\n".encode() if layout.header_line else b""
        data, mark = dialect.regular(block.data, layout.delimiter)
        found = split(data, ord(mark), positions, dialect.regular(header, layout.delimiter)[0])
        if found[-1]:  # seldom, so the search for comments and headers is not paid for each block
            data = (b"\n" + block.data).replace(b"\n" + header, b"\n\n" if header else b"\n")[1:]
            data, mark = dialect.regular(self._without_comments(block.line, data), layout.delimiter)
            found = split(data, ord(mark), positions)
        (offsets, counts, filled), columns, quoted, broken, _ = found
        lines = offsets.view(np.uint32) + block.line
        whole = max(layout.used, default=0) + 1
        least = min(whole, self.kind.least) if layout.may_end_early else whole
        faulty = (counts < least) | (False if self.keys.extra_fields else filled > layout.width)
        if faulty.any():
            row = faulty.argmax()
            problem = f"the table has {layout.width} columns, but this row {counts[row]}"
            raise self.text.error(lines[row], problem)
        if broken >= 0:
            raise self.text.error(block.line + broken, "a quote is not closed properly")
        return _Part(
            pl.Series(lines),
            [
                texts if words else _typed(texts)
                for texts, words in zip(columns, are_words, strict=True)
            ],
            [
                pl.Series(column) if column.any() else _FALSE.new_from_index(0, len(lines))
                for column in quoted
            ],
            lines[counts < whole][:1].tolist(),
        )

    def _check_code_page(self, lines: pl.Series, values: pl.Series) -> None:
        """Western words have few accents in a row; other scripts read as Western have many."""
        texts = values.cast(pl.String)
        if len(foreign := lines.filter(texts.str.contains(r"[^\x00-\x7f]{3}"))):
            problem = "neither UTF-8 nor Western text; set dataset.encoding, as to cp1251 or gbk"
            raise self.text.error(foreign[0], problem)

    def _blocks(self) -> Iterator[Block]:
        """The text from the first row on."""
        for line, data in self.text.blocks():
            if line == 1:
                line = self.layout.first_line
                data = data.split(b"\n", line - 1)[-1]
            if data:
                yield Block(line, data)

    def _without_comments(self, line: int, data: bytes) -> bytes:
        if self.keys.comments is False or not any(mark in data for mark in b"#%/`"):
            return data

        def blank(match: re.Match[bytes]) -> bytes:
            if self.keys.comments is None and match[1][:1].strip():
                fields = dialect.split(match[0][1:].decode(), self.layout.delimiter)
                if len(fields) == self.layout.width and self.kind.is_row(fields):
                    if match[0].lstrip().startswith(b'"'):
                        return match[0]
                    raise self.text.error(
                        line + data.count(b"\n", 0, match.start()),
                        f"{shown(match[0][1:])} may be a comment or a row; set dataset.comments "
                        "to true to skip such lines, or to false to read them",
                    )
            return b"\n"

        return _COMMENT.sub(blank, b"\n" + data)[1:]


def _typed(texts: Texts) -> pl.Series:
    numbers = texts.integers()
    return _as_text(texts) if numbers is None else _without_empty(pl.Series(numbers), texts)


def _as_text(texts: Texts) -> pl.Series:
    # No text has a NUL or a carriage return by now.
    lines = texts.joined(b"text\0")
    rows = pl.read_csv(lines, separator="\r", eol_char="\0", quote_char=None, infer_schema=False)
    return rows.to_series()


def _without_empty(values: pl.Series, texts: Texts) -> pl.Series:
    empty = texts.empty()
    return values.scatter(np.flatnonzero(empty), None) if empty.any() else values
