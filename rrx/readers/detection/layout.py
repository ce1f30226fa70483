"""Proposes the keys of a text table's layout: its delimiter, the lines above it, its header."""

import re
from collections import Counter
from dataclasses import replace

from rrx.readers import limits
from rrx.readers.detection import names
from rrx.readers.keys import COLUMN_KEYS, Keys, listed_columns
from rrx.readers.tables import dialect
from rrx.readers.tables.dialect import ALIGNED, SPACES
from rrx.readers.tables.layout import (
    Line,
    TableKind,
    first_lines,
    split_lines,
    uncommented,
    usual_width,
)
from rrx.readers.tables.table import is_time_like
from rrx.readers.text import Text, shown


def with_layout(
    text: Text, keys: Keys, kind: TableKind, notes: list[str]
) -> tuple[Keys, Line | None]:
    """The `keys` with those of the layout, and any line above the rows that claims their number."""
    if len(keys.given("delimiter", "skip_lines", "header")) == 3:
        return keys, None
    skips = keys.skip_lines is None  # whether to look for lines to skip
    if declared := re.match(rb'"?sep=([;,|\t])"?[;,|\t ]*\n', text.head):
        keys = keys.with_defaults(delimiter=dialect.NAMES[declared[1].decode()], skip_lines=1)
    sample = first_lines(text, keys)
    texts = list((plain := uncommented(sample, keys, kind)).values())
    if kind.least == 1 and texts and texts[0].isalnum() and names.is_known(texts[0], ("vertex",)):
        keys = keys.with_defaults(delimiter="comma")  # one column, whose labels may hold spaces
    name = keys.delimiter or dialect.NAMES[_delimiter(texts, max(kind.least, 2))]
    lines = split_lines(text, plain, delimiter := dialect.named_delimiter(name))
    # A table that is too narrow still has a header, which the error should show.
    kind = replace(kind, least=min(kind.least, max(len(line.fields) for line in lines)))

    size, skipped = None, keys.skip_lines or 0
    if skips and _is_size(lines, text, keys):
        notes.append(f"line {lines[0].number} skipped as the size: {shown(lines[0].text)}")
        size, skipped, lines = None if keys.header else lines[0], lines[0].number, lines[1:]
        keys = replace(keys, header=False)
    header, start = _header_and_first_row(lines, keys, kind)
    if not skips:
        header, start = (lines[0], 1) if keys.header or header is lines[0] else (None, 0)
    rows, titles = lines[start:], [line for line in lines[:start] if line is not header]
    notes += [f"line {line.number} skipped as a title: {shown(line.text)}" for line in titles[:3]]
    if len(titles) > 3:
        notes.append(f"{len(titles) - 3} more lines above the table skipped")
    skipped = titles[-1].number if titles else skipped
    if header is None and keys.header is None:
        above = [(number, line) for number, line in sample.items() if number < rows[0].number]
        if commented := _commented_header(above, delimiter, usual_width(rows), kind):
            keys = keys.with_defaults(column_names=commented.fields)
            skipped = commented.number if skips else skipped
    keys = replace(keys, delimiter=name, skip_lines=skipped, header=header is not None)
    return _with_rows_unlike_header(keys, header, rows, notes) if header and rows else keys, size


def _with_rows_unlike_header(keys: Keys, header: Line, rows: list[Line], notes: list[str]) -> Keys:
    """The `keys` with those that explain why the `rows` are not as wide as their `header`."""
    named, width = len(header.fields), usual_width(rows)
    delimiter = dialect.named_delimiter(str(keys.delimiter))
    if keys.given("column_names", "extra_fields"):
        return keys
    if delimiter == SPACES and width < named == len(rows[0].text.split()):
        return replace(keys, delimiter="words")
    if width > named and names.mentions(header.fields[-1], "list"):
        notes.append(f"the header's last name stands for {width - named + 1} columns")
    elif width == named + 1 and _begin_with_names(rows, header):
        notes.append("each row begins with its name")
        return replace(keys, column_names=[None, *header.fields])
    elif _have_extra_fields(rows, header, delimiter):
        notes.append(f"the header names the first {named} columns; the rest are ignored")
    else:
        return keys
    return replace(keys, extra_fields=True)


def _delimiter(lines: list[str], least: int) -> str:
    """The delimiter that parts most lines into the same number of fields, `least` or more."""
    agree, reach = {}, {}
    for delimiter in (*"\t;|,", SPACES, ALIGNED):
        widths = Counter(len(dialect.split(line, delimiter)) for line in lines)
        counts = [count for width, count in widths.items() if width >= least]
        agree[delimiter], reach[delimiter] = max(counts, default=0), sum(counts)
    # Spaces occur inside fields and after commas, so they count only if nothing else fits.
    marks = [mark for mark in "\t;|," if 2 * reach[mark] >= max(len(lines), 1)]
    if marks and (mark := max(marks, key=agree.__getitem__)) != "\t":
        return mark
    if marks and 2 * agree["\t"] > len(lines) and not any("\t\t" in line for line in lines):
        return "\t" if reach["\t"] >= reach[SPACES] or agree["\t"] >= agree[SPACES] else SPACES
    fits = max(agree, key=agree.__getitem__)
    if fits == SPACES and agree[ALIGNED] == agree[SPACES]:
        return min(SPACES, ALIGNED, key=lambda mark: len(dialect.split(lines[-1], mark)))
    if agree[fits]:
        return fits
    return _delimiter(lines, 2) if least > 2 else ","


def _is_size(lines: list[Line], text: Text, keys: Keys) -> bool:
    """Whether the first line gives the size, as `n m` does. It is held against the rows later."""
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


def _begin_with_names(rows: list[Line], header: Line) -> bool:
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


def _have_extra_fields(rows: list[Line], header: Line, delimiter: str) -> bool:
    """Whether the rows have columns beyond the header, and not a last one that fell apart."""
    named = len(header.fields)
    beyond = [row.fields[named] for row in rows if any(row.fields[named:])]
    if 2 * len(beyond) <= len(rows):
        return False
    spare = named > 3 and not names.is_known(header.fields[-1], ("source", "target", "time"))
    fractions = all(re.fullmatch(r"-?\d\d?\.\d+", field) for field in beyond)
    if len({row.fields[0] for row in rows}) == len(rows) and not any(
        any(row.fields[named + 1 :]) for row in rows
    ):
        return False  # the first field may as well be the row's name
    return delimiter in "\t;|" or fractions or (spare and all(map(is_time_like, beyond)))


def _is_quoted(line: Line) -> bool:
    return line.text.lstrip().startswith('"')


def _header_and_first_row(
    lines: list[Line], keys: Keys, kind: TableKind
) -> tuple[Line | None, int]:
    """The header, if there is one, and the index of the first row."""
    whole = [at for at, line in enumerate(lines) if len(line.filled) >= kind.least]
    first = next((at for at in whole if kind.is_row(lines[at].fields)), None)
    if keys.header is not False:
        for at in whole[:50]:
            rows_above = (_could_be_row(line, lines[at:], kind) for line in lines[:at])
            if _names_columns(lines[at].fields, keys, kind) and not any(rows_above):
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


def _names_columns(fields: list[str], keys: Keys, kind: TableKind) -> bool:
    """Whether enough of the `fields` are usual names of columns, or names that `keys` give."""
    given = {
        str(column).lower()
        for key in keys.given(*COLUMN_KEYS.values(), "color")
        for column in listed_columns(getattr(keys, key)).values()
    }
    known = [
        field
        for field in fields[: limits.MAX_COLUMNS]
        if not is_time_like(field)
        and (names.is_known(field, names.PURPOSES[kind.name]) or field.lower() in given)
    ]
    if kind.is_row(fields):
        return len(known) > kind.least
    return len(known) >= min(kind.least, 2)


def _could_be_row(line: Line, table: list[Line], kind: TableKind) -> bool:
    """Whether a line above the header `table[0]` is shaped like the rows below that."""
    shapes = {tuple(map(is_time_like, row.filled)) for row in table[1:]}
    shape = tuple(map(is_time_like, line.filled))
    return kind.is_row(line.fields) and (shape in shapes or not shapes)


def _commented_header(
    comments: list[tuple[int, str]], delimiter: str, width: int, kind: TableKind
) -> Line | None:
    """The last of the `comments` that names the columns, without its mark."""
    for number, line in reversed(comments[-20:]):
        bare = re.sub(r'^[ \t]*("?)(?:[#%]+|//) *(?:(?i:columns|fields|format): *)?', r"\1", line)
        for mark in (delimiter, ",", dialect.SPACES):
            fields = dialect.split(bare, mark)
            known = [
                names.is_known(field, names.PURPOSES[kind.name])
                for field in fields[: limits.MAX_COLUMNS]
            ]
            fits = len(fields) == width and sum(known) >= kind.least
            if fits and (kind.least > 1 or known[0]) and not kind.is_row(fields):
                return Line(number, line, fields)
    return None
