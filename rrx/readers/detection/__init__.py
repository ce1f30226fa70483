"""Detection: it looks at a file, and proposes the keys that the user has left unset.

It builds no graph, and the strict reader never calls it. Where a file could be read in two ways,
it raises an error that names the key to set. Its reasons go into the notes of the table.
"""

import re
from dataclasses import replace

import numpy as np
import polars as pl

from rrx.errors import RrxError
from rrx.readers.detection.columns import with_columns
from rrx.readers.detection.layout import with_layout
from rrx.readers.files import File, check_keys
from rrx.readers.formats.authors import is_authors
from rrx.readers.keys import WARNING, Column, Keys
from rrx.readers.tables.label_checks import need_keys
from rrx.readers.tables.layout import Line
from rrx.readers.tables.table import MISSING, Table
from rrx.readers.text import Text, shown

_PARQUET = rb"PAR1[\x00-\x1f]"
_KONECT = re.compile(rb"\s*% *(sym|asym|bip)\b[ \t]*(\w*)")
_MATRIX = re.compile(rb"%%MatrixMarket.*?(\S+) *\n(?:\s*%.*\n)*\s*(\d+)\s+(\d+)")
_UNDIRECTED = re.compile(
    rb"(?i)(?:[#%].*\n)*?[#%]+ *(undirected( graph| network|\s*\n)|directed *[:=] *(false|no|0)\b)"
)
_NO_TABLES = {
    "XML, as GEXF and GraphML are": rb"<[?!]|<[\w:]+\s+[\w:]+=|<(gexf|graphml|graph|html)>",
    "JSON": rb"""\{\s*"|\[\s*[\[{]|[\[{]\s*\n""",
    "a Pajek network": rb"(?i)(%.*\n)*\*(vertices|network)\b",
    "GML or DOT": rb"""(Creator .*\n)?(strict )?(di)?graph(\s+[\w"]+)?\s*[\[{]""",
}


def proposed_keys(file: File, given: Keys) -> Keys:
    """The `given` keys, and all others that the strict reader needs for the edges in `file`."""
    keys = replace(given, format=given.format or _format(file))
    check_keys(keys)
    if keys.format in ("gtfs", "authors"):
        return keys
    removals, head = None, b"" if keys.format == "parquet" else file.text.head
    for kind, start in _NO_TABLES.items():
        if re.match(start, head[:4096].lstrip()):
            raise RrxError(f"{file.text.name} is {kind}; read it into a frame or a NetworkX graph")
    if keys.format == "konect":
        sides, weights = match.groups() if (match := _KONECT.match(head)) else (b"asym", b"")
        keys = keys.with_defaults(directed=sides == b"asym", bipartite=sides == b"bip")
        keys = replace(keys, header=False, comments=True)
        removals = 2 if weights == b"dynamic" else None
    elif matrix := _MATRIX.match(head[: 2**16]):
        keys = keys.with_defaults(bipartite=matrix[2] != matrix[3])
        keys = keys if matrix[1].lower() == b"general" else keys.with_defaults(directed=False)
    elif _UNDIRECTED.match(head[:4096]):
        keys = keys.with_defaults(directed=False)

    table, keys, size = _opened(file, keys)
    if (manifest := file.manifest) is not None:
        keys = keys.with_defaults(directed=manifest.directed, time_format="decimal_point")
        keys = keys.with_defaults(missing="keep", numeric_labels=False)
        if manifest.duration and keys.arrival is None:
            keys = keys.with_defaults(duration="duration")
        if manifest.attributes:  # whatever their names and values, they have no other purpose
            keys = keys.with_defaults(source_column=1, target_column=2, time_column=3)
            keys = keys.with_defaults(attributes=list(manifest.attributes), removals="keep")
    elif head.startswith(b"source,target,time\n") and keys.header and len(table.used) == 3:
        keys = _as_first_release(table, keys)
    keys = with_columns(table, keys, removals)
    if size is not None:
        _check_size(file.text, table, size)
    if head and keys.format != "konect" and not given.given("header", "skip_lines"):
        _check_first_row(table, keys)
    return keys


def vertex_table(file: File, color: Column | None) -> Table:
    """The vertex table in `file`, in the format and the layout that it seems to have."""
    return _opened(file, Keys(format="parquet" if _is_parquet(file) else None, color=color))[0]


def _format(file: File) -> str | None:
    """The format, as far as the members or the first bytes tell it."""
    if file.feed is not None:
        return "gtfs"
    if _is_parquet(file):
        return "parquet"
    if is_authors(file.text):
        return "authors"
    return "konect" if _KONECT.match(file.text.head) else None


def _is_parquet(file: File) -> bool:
    return file.parts is not None or bool(re.match(_PARQUET, next(file.content.blocks(), b"")))


def _opened(file: File, keys: Keys) -> tuple[Table, Keys, Line | None]:
    """The table, the `keys` with those of its layout, and any line that claims its size."""
    size, notes = None, list[str]()
    if keys.format != "parquet":
        keys = replace(keys, delimiter="comma") if file.is_workbook else keys
        keys, size = with_layout(file.text, keys, file.kind, notes)
    table = file.table(keys)
    table.notes += notes
    return table, keys, size


def _check_size(text: Text, table: Table, size: Line) -> None:
    """Refuses a line that was taken for the size, but does not give the number of rows."""
    rows = len(next(iter(table.loaded.values())).lines)
    if str(rows) not in size.fields:
        raise text.error(
            size.number,
            f"{shown(size.text)} is no row, nor the size of the {rows:,} rows below; "
            "mend it, or set dataset.header=true to skip it",
        )


def _check_first_row(table: Table, keys: Keys) -> None:
    """Refuses a first row that is the size of the rest: `n n m`, or `n m` and the last time."""
    if table.names is not None or len(table.used) != 3:
        return
    fields = {purpose: table.loaded[at] for purpose, at in table.positions(keys).items()}
    columns = [
        fields[each].column.stored for each in ("source", "target", "time") if each in fields
    ]
    if any(column.dtype != pl.Int64 for column in columns) or len(columns) < 3:
        return
    (n, second, third), rows = (column[0] for column in columns), len(columns[0]) - 1
    if rows < 3 or rows not in (second, third):
        return
    top, last = (max(np.max(c[1:].to_numpy()) for c in part) for part in (columns[:2], columns[2:]))
    if (n == second >= top and third == rows) or (
        second == rows and n - top in (0, 1) and third == last
    ):
        raise RrxError(
            f"{fields['source'].place} {fields['source'].lines[0]} may be an edge or the size of "
            f"the {rows:,} rows below; set dataset.header=true to skip it, or false to read it"
        )


def _as_first_release(table: Table, keys: Keys) -> Keys:
    """The keys for a table with the header that rrx 0.1.0 wrote.

    If it is in order of time too, it may be that release's file, in which `NA` is a label.
    """
    *ends, time = (fields.column for fields in table.load([0, 1, 2]).values())
    if keys.missing or all(end.stored.dtype == pl.Int64 for end in ends):
        return keys
    for times in (time.sample(1000), time.values):
        numbers = times.cast(pl.Float64, strict=False)
        if not (times if numbers.has_nulls() else numbers).is_sorted():
            return keys
    distinct = (end.stored.unique() if end.words is None else end.words for end in ends)
    labels = pl.concat(each.cast(pl.String) for each in distinct).drop_nulls()
    marks = labels.filter(labels.str.contains(MISSING))
    among_numbers = labels.cast(pl.Int64, strict=False).null_count() == len(marks)
    if among_numbers or not need_keys(labels) or (keys.given("numeric_labels") and not len(marks)):
        return keys
    advice = "one like 1e+05 is text; dataset.numeric_labels=true makes it a number"
    if len(marks):
        advice = f"{shown(marks[0])} is a vertex; dataset.missing=skip drops its rows"
    table.notes.append(
        f"{WARNING}{table.name} looks as if rrx 0.1.0 wrote it, so its labels are taken as "
        f"written: {advice}"
    )
    return keys.with_defaults(missing="keep", numeric_labels=False)
