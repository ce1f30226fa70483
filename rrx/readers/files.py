"""Detects the format of a file and hands it to that format's reader."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import polars as pl

from rrx.errors import RrxError
from rrx.graph import Graph
from rrx.readers.formats import manifest, parquet
from rrx.readers.formats.authors import is_authors, read_authors
from rrx.readers.formats.gtfs import find_feed, graph_of_feed
from rrx.readers.formats.manifest import Manifest
from rrx.readers.formats.objects import object_table
from rrx.readers.formats.workbook import sheet_content
from rrx.readers.keys import COLUMN_KEYS, TEXT_KEYS, WARNING, Keys
from rrx.readers.tables.delimited import delimited_table
from rrx.readers.tables.doubts import are_doubtful
from rrx.readers.tables.edges import graph_of_table
from rrx.readers.tables.layout import EDGES, Expected
from rrx.readers.tables.table import MISSING, Column, Table, trimmed
from rrx.readers.tables.vertices import with_vertices
from rrx.readers.text import Text, shown
from rrx.readers.unpack import Content, Package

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


def read_file(path: Path, keys: Keys) -> Graph:
    package = Package(path)
    if (feed := find_feed(package, keys)) is not None:
        return graph_of_feed(feed, keys)
    if keys.format in (None, "parquet") and (parts := parquet.parts_in(path, keys.member)):
        keys.allow_only("Parquet", "member", *COLUMN_KEYS)
        with parquet.errors_of(path.name):
            if (whole := parquet.parts_table(path, parts)) is not None:
                return graph_of_table(whole, replace(keys, format="parquet"))
    content, keys = _content(package, keys, "edges")
    if keys.format == "parquet" or (keys.format is None and _is_parquet(content)):
        keys.allow_only("Parquet", "member", *COLUMN_KEYS)
        with _parquet(package, content) as (table, written):
            return _graph(table, replace(keys, format="parquet"), written)
    text = Text(content, keys.encoding)
    if keys.format == "authors" or (keys.format is None and is_authors(text)):
        keys.allow_only("the authors' format", "member", "encoding")
        return read_authors(text, keys.directed)
    keys.allow_only("a table", "member", *COLUMN_KEYS, *TEXT_KEYS)
    for kind, start in _NO_TABLES.items():
        if re.match(start, text.head[:4096].lstrip()):
            raise RrxError(f"{text.name} is {kind}; read it into a frame or a NetworkX graph")
    if keys.format == "konect" or (keys.format is None and _KONECT.match(text.head)):
        return _konect(text, keys)
    written, matrix = None, _MATRIX.match(text.head[: 2**16])
    if matrix and keys.bipartite is None:
        keys = replace(keys, bipartite=matrix[2] != matrix[3])
    if keys.directed is None and (
        matrix[1].lower() != b"general" if matrix else _UNDIRECTED.match(text.head[:4096])
    ):
        keys = replace(keys, directed=False)
    if text.head.startswith(manifest.CSV_PREFIX):
        written = Manifest.from_json(text.name, text.head.split(b"\n", 1)[0][len("# rrx ") :])
    table = delimited_table(text, keys, EDGES)
    if text.head.startswith(b"source,target,time\n") and table.names == [
        "source",
        "target",
        "time",
    ]:
        keys = _as_first_release(table, keys)
    return _graph(table, keys, written)


def _as_first_release(table: Table, keys: Keys) -> Keys:
    """The keys for a table with the header that rrx 0.1.0 wrote.

    If it is in order of time too, it may be that release's file, in which `NA` is a label.
    """
    *ends, time = (fields.column for fields in table.load([0, 1, 2]).values())
    numbers = time.values.cast(pl.Float64, strict=False)
    if keys.missing or not (time.values if numbers.has_nulls() else numbers).is_sorted():
        return keys
    distinct = (end.stored.unique() if end.words is None else end.words for end in ends)
    labels = pl.concat(each.cast(pl.String) for each in distinct).drop_nulls()
    marks = labels.filter(labels.str.contains(MISSING))
    among_numbers = labels.cast(pl.Int64, strict=False).null_count() == len(marks)
    if among_numbers or not are_doubtful(labels):
        return keys
    example = f", so {shown(marks[0])} is a vertex" if len(marks) else ""
    table.notes.append(
        f"{WARNING}{table.name} looks as if rrx 0.1.0 wrote it, and its labels are taken as "
        f"written{example}; dataset.missing=skip drops the rows with a missing value"
    )
    return replace(keys, missing="keep", numeric_labels=bool(keys.numeric_labels))


@contextmanager
def vertex_table(path: Path, keys: Keys, expected: Expected) -> Iterator[Table]:
    package = Package(path)
    content, own = _content(package, Keys(color=keys.color), "vertices")
    if _is_parquet(content):
        with _parquet(package, content) as (table, _):
            yield table
    else:
        # The same label must decode the same in both files, unless this one is marked.
        yield delimited_table(Text(content, keys.encoding), own, expected)


def _content(package: Package, keys: Keys, sought: str) -> tuple[Content, Keys]:
    if package.kind == "zip" and "xl/workbook.xml" in (package.members or ()):
        content = sheet_content(package.path, keys.member, sought)
        return content, replace(keys, delimiter=",", encoding="utf-8")
    if package.kind == "zip" and "META-INF/manifest.xml" in (package.members or ()):
        raise RrxError(f"{package.path} is an OpenDocument file; save it as .xlsx or CSV")
    return package.content(keys.member), keys


def _is_parquet(content: Content) -> bool:
    return re.match(rb"PAR1[\x00-\x1f]", next(content.blocks(), b"")) is not None


@contextmanager
def _parquet(package: Package, content: Content) -> Iterator[tuple[Table, Manifest | None]]:
    with parquet.errors_of(content.name):
        # polars reads only the columns it needs from a file, but a packed one must be in memory.
        source = package.path if package.is_bare else b"".join(content.blocks())
        yield parquet.file_table(content.name, source)


def _konect(text: Text, keys: Keys) -> Graph:
    kind = match[1] if (match := _KONECT.match(text.head)) else b"asym"
    directed = kind == b"asym" if keys.directed is None else keys.directed
    bipartite = kind == b"bip" if keys.bipartite is None else keys.bipartite
    keys = replace(keys, format="konect", header=False, comments=True)
    keys = replace(keys, directed=directed, bipartite=bipartite)
    changes = 2 if match and match[2] == b"dynamic" else None
    return graph_of_table(delimited_table(text, keys, EDGES), keys, changes)


def _graph(table: Table, keys: Keys, written: Manifest | None) -> Graph:
    """The table's graph, with all that `write_graph` recorded beside it."""
    if written is None:
        return graph_of_table(table, keys)
    if keys.directed is None:
        keys = replace(keys, directed=written.directed)
    if written.duration and not keys.given("duration", "arrival"):
        keys = replace(keys, duration="duration")
    keys = replace(keys, time_format=keys.time_format or "decimal_point")
    keys = replace(keys, missing=keys.missing or "keep", numeric_labels=bool(keys.numeric_labels))
    graph = graph_of_table(_unguarded(table) if written.guarded else table, keys)
    if written.zone is not None and graph.clock.zone is not None:
        graph = replace(
            graph, clock=replace(graph.clock.in_zone(written.zone), offsets=written.offsets)
        )
    if written.vertices is not None:
        vertices = object_table(written.vertices, f"the description in {table.name}")
        graph = with_vertices(graph, vertices, Keys(missing="keep", numeric_labels=False))
    return replace(graph, defaults=written.defaults)


def _unguarded(table: Table) -> Table:
    def fetch(positions: list[int]) -> tuple[pl.Series, list[Column]]:
        lines, columns = table.fetch(positions)
        return lines, [
            Column(trimmed(column.values.cast(pl.String).str.strip_prefix("'")))
            for column in columns
        ]

    return replace(table, fetch=fetch)
