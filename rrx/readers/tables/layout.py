"""Finds where a text table begins, and its header, below any title and comments."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from rrx.errors import RrxError
from rrx.readers import limits
from rrx.readers.keys import Keys
from rrx.readers.tables import dialect, names
from rrx.readers.tables.table import is_time_like
from rrx.readers.text import Text, shown

_SAMPLE_ROWS = 200
_SAMPLE_LINES = 20_000
_SAMPLE_CHARACTERS = 2**19
_COMMENT = re.compile(r'[ \t]*"?(?:[#%]+|//|```)')
_SURE_COMMENT = re.compile(r'[ \t]*"?(?:[#%]+|//|```\w*)(\s|$)')


@dataclass(frozen=True)
class Expected:
    """What kind of table is sought."""

    least: int  # fields in a row
    roles: tuple[str, ...]
    is_row: Callable[[list[str]], bool]  # true of a row, and of no header


EDGES = Expected(3, names.EDGE_ROLES, lambda fields: any(map(is_time_like, fields)))


@dataclass(frozen=True)
class Layout:
    delimiter: str
    width: int
    used: list[int]
    names: list[str] | None
    header_line: str | None  # as written
    first_line: int  # of the rows
    may_end_early: bool  # whether a row may lack its last fields
    notes: list[str]


class _Line(NamedTuple):
    number: int
    text: str
    fields: list[str]

    @property
    def filled(self) -> list[str]:
        return [field for field in self.fields if field]


def find_layout(text: Text, keys: Keys, expected: Expected) -> Layout:
    sample, delimiter = _sample(text, keys)
    plain = [(number, line) for number, line in sample if not _is_comment(line, keys)]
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

    header, start = _beginning(lines, keys, expected)
    rows, title = lines[start:], [line for line in lines[:start] if line is not header]
    if not rows:
        raise RrxError(f"{text.name} has no rows below its header {shown(lines[-1].text)}")
    width = Counter(len(row.fields) for row in rows).most_common(1)[0][0]
    if header is None and keys.header is not False:
        comments = [(n, line) for n, line in sample if n < rows[0].number]
        header = _commented_header(comments, delimiter, width, expected)
    if header is not None:
        width = len(header.fields)
    if width > limits.MAX_COLUMNS:
        raise RrxError(f"{text.name} has more than the limit of {limits.MAX_COLUMNS:,} columns")
    seen = rows if header is None else [header, *rows]
    used = [at for at in range(width) if any(any(line.fields[at : at + 1]) for line in seen)]
    notes = [f"line {line.number} skipped as a title: {shown(line.text)}" for line in title[:3]]
    if len(title) > 3:
        notes.append(f"{len(title) - 3} more lines above the table skipped")
    # Spreadsheets leave out empty fields at the end. But if a number stands last, or spaces part
    # the fields, a short row may as well have lost its time.
    last = [field for row in rows for field in row.fields[used[-1] : used[-1] + 1]] if used else []
    loose = expected.least == 1 or not (delimiter[0] == " " or any(map(is_time_like, last)))
    if header is None:
        return Layout(delimiter, width, used, None, None, rows[0].number, loose, notes)
    return Layout(
        delimiter, width, used, header.fields, header.text, header.number + 1, loose, notes
    )


def _sample(text: Text, keys: Keys) -> tuple[list[tuple[int, str]], str | None]:
    """The first lines that are not blank, and the delimiter if the keys or the file name one."""
    delimiter = None if keys.delimiter is None else dialect.named_delimiter(keys.delimiter)
    sample, rows, characters = [], 0, 0
    for number, data in enumerate(text.head.split(b"\n", _SAMPLE_LINES)[:-1], 1):
        line = data[:_SAMPLE_CHARACTERS].decode(errors="ignore")
        if number == 1 and (declared := re.fullmatch(r'"?sep=([;,|\t])"?[;,|\t ]*', line)):
            delimiter = delimiter or declared[1]
        elif line.strip():
            sample.append((number, line))
            if not _is_comment(line, keys, _SURE_COMMENT):
                rows, characters = rows + 1, characters + len(line)
            if rows == _SAMPLE_ROWS or characters >= _SAMPLE_CHARACTERS:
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
    if above and first - 1 in whole and len(above.fields) >= len(lines[first].filled):
        if keys.header is False or below.intersection(above.filled):
            return None, first - 1
        if len(above.fields) <= len(lines[first].fields) and len(above.filled) > 1:
            return above, first
    return None, first


def _names_columns(fields: list[str], keys: Keys, expected: Expected) -> bool:
    columns = ("source_column", "target_column", "time_column", "duration", "arrival", "until")
    given = {str(getattr(keys, key)).lower() for key in keys.given(*columns, "color")}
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
