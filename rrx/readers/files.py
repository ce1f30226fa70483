"""Detects the format of a file and hands it to that format's reader."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import polars as pl

from rrx.errors import RrxError
from rrx.graph import Graph
from rrx.readers.formats import manifest
from rrx.readers.formats.authors import is_authors, read_authors
from rrx.readers.formats.gtfs import find_feed, graph_of_feed
from rrx.readers.formats.manifest import Manifest
from rrx.readers.formats.objects import frame_table, object_table
from rrx.readers.formats.workbook import sheet_content
from rrx.readers.keys import COLUMN_KEYS, TEXT_KEYS, Keys
from rrx.readers.tables.delimited import delimited_table
from rrx.readers.tables.edges import graph_of_table
from rrx.readers.tables.layout import EDGES, Expected
from rrx.readers.tables.table import Column, Table, trimmed
from rrx.readers.tables.vertices import with_vertices
from rrx.readers.text import Text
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
    return _graph(delimited_table(text, keys, EDGES), keys, written)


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
    try:
        # polars reads only the columns it needs from a file, but a packed one must be in memory.
        source = package.path.resolve() if package.is_bare else b"".join(content.blocks())
        with source.open("rb") if isinstance(source, Path) else io.BytesIO(source) as file:
            about = pl.read_parquet_metadata(file).get(manifest.PARQUET_KEY)
        written = None if about is None else Manifest.from_json(content.name, about)
        rows = pl.scan_parquet(source, glob=False, hive_partitioning=False)
        yield frame_table(content.name, rows), written
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
        problem = str(error).partition("\n")[0][:200]
        raise RrxError(f"{content.name} is not a sound Parquet file ({problem})") from None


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
        graph = replace(graph, clock=graph.clock.in_zone(written.zone))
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
