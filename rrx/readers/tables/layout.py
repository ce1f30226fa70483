"""The layout of a text table: its names, width and first rows, where the keys say they are."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import polars as pl

from rrx.errors import RrxError
from rrx.readers import limits
from rrx.readers.keys import Keys
from rrx.readers.tables import dialect
from rrx.readers.tables.table import HEAD_ROWS, is_time_like
from rrx.readers.text import Text, shown

_SAMPLE_LINES = 20_000
_SAMPLE_CHARACTERS = 2**19
_COMMENT = re.compile(dialect.COMMENT)
_LONG_FIELD = re.compile(rb'("[^"]{1000})[^"]*(?=")|([^",;|\t]{1000})[^",;|\t]*')
_SURE_COMMENT = re.compile(r'[ \t]*"?(?:[#%]+|//|```\w*)(\s|$)')


@dataclass(frozen=True)
class TableKind:
    """A kind of table, edges or vertices, and what its rows look like."""

    name: str
    least: int  # fields in a row
    is_row: Callable[[list[str]], bool]  # true of a row, and of no header


EDGES = TableKind("edges", 3, lambda fields: any(map(is_time_like, fields)))


class Line(NamedTuple):
    """One of the first lines of a text, and its fields."""

    number: int
    text: str
    fields: list[str]

    @property
    def filled(self) -> list[str]:
        return [field for field in self.fields if field]


@dataclass(frozen=True)
class Layout:
    """Where the rows of a text table begin, and which columns they have."""

    delimiter: str
    width: int
    used: list[int]
    names: list[str] | None
    header_line: str | None  # as written
    first_line: int  # of the rows
    rows: list[Line]  # the first ones
    may_end_early: bool  # whether a row may lack its last fields

    def head(self, position: int) -> pl.Series:
        """The first rows' fields at that position."""
        fields = ("".join(row.fields[position : position + 1]) or None for row in self.rows)
        return pl.Series(list(fields), dtype=pl.String)


def layout_of(text: Text, keys: Keys, kind: TableKind) -> Layout:
    """The layout that `keys` give: after `skip_lines` comes the `header`, if any, then the rows."""
    delimiter = dialect.named_delimiter(keys.delimiter or ",")
    rows = split_lines(text, uncommented(first_lines(text, keys), keys, kind), delimiter)
    header = rows.pop(0) if keys.header else None
    if not rows:
        raise RrxError(f"{text.name} has no rows below its header {shown(header and header.text)}")
    given = keys.column_names or (None if header is None else header.fields)
    names = None if given is None else ["" if name is None else str(name) for name in given]
    width = usual_width(rows) if names is None else len(names)
    if width > limits.MAX_COLUMNS:
        raise RrxError(f"{text.name} has more than the limit of {limits.MAX_COLUMNS:,} columns")
    seen = [names or [], *(row.fields for row in rows)]
    used = [at for at in range(width) if any(any(fields[at : at + 1]) for fields in seen)]
    used = [at for at in used if given is None or given[at] is not None]
    # Spreadsheets leave out empty fields at the end. But if a number stands last, or spaces part
    # the fields, a short row may as well have lost its time.
    last = [field for row in rows for field in row.fields[used[-1] : used[-1] + 1]] if used else []
    loose = kind.least == 1 or not (delimiter[0] == " " or any(map(is_time_like, last)))
    skipped, written = (keys.skip_lines or 0, None) if header is None else header[:2]
    return Layout(delimiter, width, used, names, written, skipped + 1, rows, loose)


def first_lines(text: Text, keys: Keys) -> dict[int, str]:
    """The first lines that are not blank, by number, up to some rows beyond `skip_lines`."""
    skipped, lines, rows, characters = keys.skip_lines or 0, {}, 0, 0
    most = min(skipped, len(text.head)) + _SAMPLE_LINES
    for number, data in enumerate(text.head.split(b"\n", most)[:-1], 1):
        # Long fields are shortened, so that those after them are seen.
        data = _LONG_FIELD.sub(rb"\1\2", data) if len(data) > _SAMPLE_CHARACTERS else data
        line = data[:_SAMPLE_CHARACTERS].decode(errors="ignore")
        if line.strip():
            lines[number] = line
            if number > skipped and not _is_comment(line, keys, _SURE_COMMENT):
                rows, characters = rows + 1, characters + len(line)
            if rows == HEAD_ROWS or characters >= _SAMPLE_CHARACTERS:
                break
    return lines


def uncommented(lines: dict[int, str], keys: Keys, kind: TableKind) -> dict[int, str]:
    """The `lines` that are neither comments nor skipped."""
    plain = {
        number: line
        for number, line in lines.items()
        if not _is_comment(line, keys) or (keys.comments is None and _is_quoted_row(line, kind))
    }
    if len(plain) < 2:  # every label may begin with a comment's mark
        plain = {n: line for n, line in lines.items() if not _is_comment(line, keys, _SURE_COMMENT)}
    return {number: line for number, line in plain.items() if number > (keys.skip_lines or 0)}


def split_lines(text: Text, lines: dict[int, str], delimiter: str) -> list[Line]:
    """Those of the `lines` of `text` that have a filled field; there must be one."""
    split = (Line(number, line, dialect.split(line, delimiter)) for number, line in lines.items())
    if not (filled := [line for line in split if line.filled]):
        raise RrxError(f"{text.name} has no rows")
    return filled


def usual_width(rows: list[Line]) -> int:
    """The number of fields that most `rows` have."""
    return Counter(len(row.fields) for row in rows).most_common(1)[0][0]


def _is_comment(line: str, keys: Keys, pattern: re.Pattern[str] = _COMMENT) -> bool:
    pattern = _COMMENT if keys.comments else pattern
    return keys.comments is not False and pattern.match(line) is not None


def _is_quoted_row(line: str, kind: TableKind) -> bool:
    """Whether a comment's mark is the start of a quoted label, as in `"#cats",b,1`."""
    match = re.match(r'\s*"([#%/`]+[^\s"][^"]*)"(.*)', line)
    fields = [match[1], *re.findall(r'[^",;|\s]+', match[2])] if match else []
    return len(fields) >= kind.least and kind.is_row(fields)
