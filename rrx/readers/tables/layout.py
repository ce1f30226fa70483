"""Finds where a text table begins, and its header, below any title and comments."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import polars as pl

from rrx.errors import RrxError
from rrx.readers import limits
from rrx.readers.keys import Keys
from rrx.readers.tables import dialect, names
from rrx.readers.tables.table import HEAD_ROWS, is_time_like
from rrx.readers.text import Text, shown

_SAMPLE_LINES = 20_000
_SAMPLE_CHARACTERS = 2**19
_COMMENT = re.compile(dialect.COMMENT)
_LONG_FIELD = re.compile(rb'("[^"]{1000})[^"]*(?=")|([^",;|\t]{1000})[^",;|\t]*')
_SURE_COMMENT = re.compile(r'[ \t]*"?(?:[#%]+|//|```\w*)(\s|$)')


@dataclass(frozen=True)
class Expected:
    """What kind of table is sought."""

    least: int  # fields in a row
    roles: tuple[str, ...]
    is_row: Callable[[list[str]], bool]  # true of a row, and of no header


EDGES = Expected(3, names.EDGE_ROLES, lambda fields: any(map(is_time_like, fields)))


class _Line(NamedTuple):
    number: int
    text: str
    fields: list[str]

    @property
    def filled(self) -> list[str]:
        return [field for field in self.fields if field]


@dataclass(frozen=True)
class Layout:
    delimiter: str
    width: int
    used: list[int]
    names: list[str] | None
    header_line: str | None  # as written
    first_line: int  # of the rows
    rows: list[_Line]  # the first ones
    size: _Line | None  # a line above them that must give their number
    may_end_early: bool  # whether a row may lack its last fields
    may_go_on: bool  # whether it may have fields beyond the header's
    notes: list[str]

    def head(self, position: int) -> pl.Series:
        """The first rows' fields at that position."""
        fields = ("".join(row.fields[position : position + 1]) or None for row in self.rows)
        return pl.Series(list(fields), dtype=pl.String)


def find_layout(text: Text, keys: Keys, expected: Expected) -> Layout:
    sample, delimiter = _sample(text, keys)
    plain = [
        (number, line)
        for number, line in sample
        if not _is_comment(line, keys) or (keys.comments is None and _is_quoted_row(line, expected))
    ]
    if len(plain) < 2:  # every label may begin with a comment's mark
        plain = [(n, line) for n, line in sample if not _is_comment(line, keys, _SURE_COMMENT)]
    if not plain:
        raise RrxError(f"{text.name} has no rows")
    if expected.least == 1 and names.is_known(plain[0][1], ("vertex",)) and plain[0][1].isalnum():
        delimiter = delimiter or ","  # one column, whose labels may hold spaces
    texts = [line for _, line in plain]
    delimiter = delimiter or dialect.guess_delimiter(texts, max(expected.least, 2))
    lines = [_Line(number, line, dialect.split(line, delimiter)) for number, line in plain]
    if not (lines := [line for line in lines if line.filled]):
        raise RrxError(f"{text.name} has no rows")
    # A table that is too narrow still has a header, which the error should show.
    expected = replace(expected, least=min(expected.least, max(len(line.fields) for line in lines)))

    size, notes = None, []
    if _is_size(lines, text, keys):
        notes.append(f"line {lines[0].number} skipped as the size: {shown(lines[0].text)}")
        size, lines = None if keys.header else lines[0], lines[1:]
        keys = replace(keys, header=False)
    header, start = _beginning(lines, keys, expected)
    rows, title = lines[start:], [line for line in lines[:start] if line is not header]
    if not rows:
        raise RrxError(f"{text.name} has no rows below its header {shown(lines[-1].text)}")
    width = Counter(len(row.fields) for row in rows).most_common(1)[0][0]
    if header is None and keys.header is not False:
        comments = [(n, line) for n, line in sample if n < rows[0].number]
        header = _commented_header(comments, delimiter, width, expected)
    first, may_go_on = 0, False
    if header is not None:
        named = len(header.fields)
        if delimiter == dialect.SPACES and width < named == len(rows[0].text.split()):
            delimiter = dialect.WORDS
            rows = [row._replace(fields=dialect.split(row.text, delimiter)) for row in rows]
        elif may_go_on := width > named and names.mentions(header.fields[-1], "list"):
            notes.append(f"the header's last name stands for {width - named + 1} columns")
        elif width == named + 1 and _begin_with_names(rows, header):
            header, first = header._replace(fields=["", *header.fields]), 1
            notes.append("each row begins with its name")
        elif may_go_on := _go_on(rows, header, delimiter):
            notes.append(f"the header names the first {named} columns; the rest are ignored")
        width = len(header.fields)
    if width > limits.MAX_COLUMNS:
        raise RrxError(f"{text.name} has more than the limit of {limits.MAX_COLUMNS:,} columns")
    seen = rows if header is None else [header, *rows]
    used = [at for at in range(first, width) if any(any(line.fields[at : at + 1]) for line in seen)]
    notes += [f"line {line.number} skipped as a title: {shown(line.text)}" for line in title[:3]]
    if len(title) > 3:
        notes.append(f"{len(title) - 3} more lines above the table skipped")
    # Spreadsheets leave out empty fields at the end. But if a number stands last, or spaces part
    # the fields, a short row may as well have lost its time.
    last = [field for row in rows for field in row.fields[used[-1] : used[-1] + 1]] if used else []
    loose = expected.least == 1 or not (delimiter[0] == " " or any(map(is_time_like, last)))
    first_line = rows[0].number if header is None else header.number + 1
    titles, written = (None, None) if header is None else (header.fields, header.text)
    return Layout(
        delimiter, width, used, titles, written, first_line, rows, size, loose, may_go_on, notes
    )


def _is_size(lines: list[_Line], text: Text, keys: Keys) -> bool:
    """Whether the first line gives the size, as `n m` does. Loading holds it against the rows."""
    first, *rows = lines
    if not rows or not all(re.fullmatch("[0-9]{1,12}", field) for field in first.filled):
        return False
    if text.head.startswith(b"%%MatrixMarket"):
        return True
    if not 1 < len(first.filled) < len(rows[0].filled) or not any(
        map(is_time_like, rows[0].fields)
    ):
        return False
    # The second column holds vertices, wherever the time is.
    vertices = {tuple(row.fields[1:2]) for row in rows}
    return bool(keys.header) or min(map(int, first.filled)) >= len(vertices)


def _begin_with_names(rows: list[_Line], header: _Line) -> bool:
    """Whether the field that the header lacks is the first one, as in R's `write.table`."""
    firsts, seconds, thirds = (
        {"".join(row.fields[at : at + 1]) for row in rows} for at in range(3)
    )
    if len(firsts) < len(rows) or not any(any(row.fields[len(header.fields) :]) for row in rows):
        return False
    counts = firsts == {str(number + 1) for number in range(len(rows))}
    if (_is_quoted(header) and _is_quoted(rows[0])) or (counts and len(rows) >= 8):
        return True
    return not firsts & seconds and (counts or bool(seconds & thirds))


def _go_on(rows: list[_Line], header: _Line, delimiter: str) -> bool:
    """Whether the rows have columns beyond the header, and not a last one that fell apart."""
    named = len(header.fields)
    beyond = [row.fields[named] for row in rows if any(row.fields[named:])]
    if 2 * len(beyond) <= len(rows):
        return False
    spare = named > 3 and not names.is_known(header.fields[-1], names.EDGE_ROLES[:3])
    fractions = all(re.fullmatch(r"-?\d\d?\.\d+", field) for field in beyond)
    if len({row.fields[0] for row in rows}) == len(rows) and not any(
        any(row.fields[named + 1 :]) for row in rows
    ):
        return False  # the first field may as well be the row's name
    return delimiter in "\t;|" or fractions or (spare and all(map(is_time_like, beyond)))


def _is_quoted(line: _Line) -> bool:
    return line.text.lstrip().startswith('"')


def _is_quoted_row(line: str, expected: Expected) -> bool:
    """Whether a comment's mark is the start of a quoted label, as in `"#cats",b,1`."""
    match = re.match(r'\s*"([#%/`]+[^\s"][^"]*)"(.*)', line)
    fields = [match[1], *re.findall(r'[^",;|\s]+', match[2])] if match else []
    return len(fields) >= expected.least and expected.is_row(fields)


def _sample(text: Text, keys: Keys) -> tuple[list[tuple[int, str]], str | None]:
    """The first lines that are not blank, and the delimiter if the keys or the file name one."""
    delimiter = None if keys.delimiter is None else dialect.named_delimiter(keys.delimiter)
    sample, rows, characters = [], 0, 0
    for number, data in enumerate(text.head.split(b"\n", _SAMPLE_LINES)[:-1], 1):
        # Long fields are shortened, so that those after them are seen.
        data = _LONG_FIELD.sub(rb"\1\2", data) if len(data) > _SAMPLE_CHARACTERS else data
        line = data[:_SAMPLE_CHARACTERS].decode(errors="ignore")
        if number == 1 and (declared := re.fullmatch(r'"?sep=([;,|\t])"?[;,|\t ]*', line)):
            delimiter = delimiter or declared[1]
        elif line.strip():
            sample.append((number, line))
            if not _is_comment(line, keys, _SURE_COMMENT):
                rows, characters = rows + 1, characters + len(line)
            if rows == HEAD_ROWS or characters >= _SAMPLE_CHARACTERS:
                break
    return sample, delimiter


def _is_comment(line: str, keys: Keys, pattern: re.Pattern[str] = _COMMENT) -> bool:
    pattern = _COMMENT if keys.comments else pattern
    return keys.comments is not False and pattern.match(line) is not None


def _beginning(lines: list[_Line], keys: Keys, expected: Expected) -> tuple[_Line | None, int]:
    """The header, if there is one, and the index of the first row."""
    whole = [at for at, line in enumerate(lines) if len(line.filled) >= expected.least]
    first = next((at for at in whole if expected.is_row(lines[at].fields)), None)
    if keys.header is not False:
        for at in whole[:50]:
            rows_above = (_could_be_row(line, lines[at:], expected) for line in lines[:at])
            if _names_columns(lines[at].fields, keys, expected) and not any(rows_above):
                return lines[at], at + 1
    if first is None or keys.header:
        at = whole[0] if whole else 0
        return (lines[at], at + 1) if keys.header else (None, at)
    below = {field for line in lines[first:] for field in line.filled}
    for at, line in enumerate(lines[:first]):
        # A faulty first row must be reported, not taken for a title.
        if len(line.filled) > 1 and (line.filled[0] in below or is_time_like(line.filled[0])):
            return None, at
    above = lines[first - 1] if first else None
    # R quotes its header, and leaves out the name of the first column.
    if (
        above
        and first - 1 in whole
        and len(above.fields) + _is_quoted(above) >= len(lines[first].filled)
    ):
        if keys.header is False or below.intersection(above.filled):
            return None, first - 1
        if len(above.fields) <= len(lines[first].fields) and len(above.filled) > 1:
            return above, first
    return None, first


def _names_columns(fields: list[str], keys: Keys, expected: Expected) -> bool:
    columns = ("source_column", "target_column", "time_column", "duration", "arrival", "until")
    values = [getattr(keys, key) for key in keys.given(*columns, "color")]
    given = {
        str(each).lower()
        for value in values
        for each in (value if isinstance(value, tuple) else [value])
    }
    known = [
        field
        for field in fields[: limits.MAX_COLUMNS]
        if not is_time_like(field)
        and (names.is_known(field, expected.roles) or field.lower() in given)
    ]
    if expected.is_row(fields):
        return len(known) > expected.least
    return len(known) >= min(expected.least, 2)


def _could_be_row(line: _Line, table: list[_Line], expected: Expected) -> bool:
    """Whether a line above the header `table[0]` is shaped like the rows below that."""
    shapes = {tuple(map(is_time_like, row.filled)) for row in table[1:]}
    shape = tuple(map(is_time_like, line.filled))
    return expected.is_row(line.fields) and (shape in shapes or not shapes)


def _commented_header(
    comments: list[tuple[int, str]], delimiter: str, width: int, expected: Expected
) -> _Line | None:
    for number, line in reversed(comments[-20:]):
        bare = re.sub(r'^[ \t]*("?)(?:[#%]+|//) *(?:(?i:columns|fields|format): *)?', r"\1", line)
        for mark in (delimiter, ",", dialect.SPACES):
            fields = dialect.split(bare, mark)
            known = [
                names.is_known(field, expected.roles) for field in fields[: limits.MAX_COLUMNS]
            ]
            fits = len(fields) == width and sum(known) >= expected.least
            if fits and (expected.least > 1 or known[0]) and not expected.is_row(fields):
                return _Line(number, line, fields)
    return None
