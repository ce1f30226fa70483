"""The strict reader of files. It does what its keys say, and guesses nothing."""

from dataclasses import replace
from functools import cached_property
from pathlib import Path

import polars as pl

from rrx.errors import RrxError
from rrx.graph import Graph
from rrx.readers.formats import parquet
from rrx.readers.formats.authors import read_authors
from rrx.readers.formats.gtfs import find_feed, graph_of_feed
from rrx.readers.formats.gtfs.feed import Feed
from rrx.readers.formats.manifest import CSV_PREFIX, Manifest
from rrx.readers.formats.objects import object_table
from rrx.readers.formats.workbook import sheet_content
from rrx.readers.keys import TABLE_KEYS, TEXT_KEYS, Keys
from rrx.readers.tables.delimited import delimited_table
from rrx.readers.tables.edges import graph_of_table
from rrx.readers.tables.layout import EDGES, TableKind
from rrx.readers.tables.table import Column, Table, trimmed
from rrx.readers.tables.vertices import with_vertices
from rrx.readers.text import Text
from rrx.readers.unpack import Content, Package


class File:
    """A file or folder to read. It opens each of its parts once, for detection and reader alike.

    Of its `keys`, only `format`, `member` and `encoding` count.
    """

    def __init__(self, path: Path, keys: Keys, kind: TableKind = EDGES) -> None:
        self.package, self.kind, self._keys = Package(path), kind, keys
        self._zipped = self.package.members or () if self.package.kind == "zip" else ()
        self.is_workbook = "xl/workbook.xml" in self._zipped
        self.manifest: Manifest | None = None  # known once the table is open
        self._table: Table | None = None

    @cached_property
    def feed(self) -> Feed | None:
        """The GTFS feed in it, if there is one."""
        return find_feed(self.package, self._keys)

    @cached_property
    def parts(self) -> Table | None:
        """The table of a folder of Parquet parts, if it is one."""
        return parquet.parts_table(self.package.path, self._keys.member)

    @cached_property
    def content(self) -> Content:
        """The bytes of the file or of its member; of a sheet, as CSV."""
        if self.is_workbook:
            return sheet_content(self.package.path, self._keys.member, self.kind.name)
        if "META-INF/manifest.xml" in self._zipped:
            raise RrxError(f"{self.package.path} is an OpenDocument file; save it as .xlsx or CSV")
        return self.package.content(self._keys.member)

    @cached_property
    def text(self) -> Text:
        """The content as text."""
        return Text(self.content, "utf-8" if self.is_workbook else self._keys.encoding)

    def table(self, keys: Keys) -> Table:
        """Its table, in the format and the layout that the `keys` of the first call give."""
        if self._table is not None:
            return self._table
        if keys.format != "parquet":
            if self.text.head.startswith(CSV_PREFIX):
                line = self.text.head.split(b"\n", 1)[0]
                self.manifest = Manifest.from_json(self.text.name, line[len(CSV_PREFIX) - 1 :])
            table = delimited_table(self.text, keys, self.kind)
        elif self.parts is not None:
            table = self.parts
        else:
            # polars reads just the needed columns of a file, but a packed one must be in memory.
            data = self.package.path if self.package.is_bare else b"".join(self.content.blocks())
            table, self.manifest = parquet.file_table(self.content.name, data)
        is_guarded = self.manifest is not None and self.manifest.guarded
        self._table = _unguarded(table) if is_guarded else table
        if self.manifest is not None and self.manifest.attributes:
            self._table = _with_attributes(self._table, self.manifest.attributes)
        return self._table


def check_keys(keys: Keys) -> None:
    """Refuses a key that the format has no use for. The reader of GTFS checks its own."""
    if keys.format == "authors":
        keys.allow_only("the authors' format", "member", "encoding")
    elif keys.format == "parquet":
        keys.allow_only("Parquet", "member", *TABLE_KEYS)
    elif keys.format != "gtfs":
        keys.allow_only("a table", "member", "encoding", *TABLE_KEYS, *TEXT_KEYS)


def read_strictly(file: File, keys: Keys) -> Graph:
    """The graph in `file`. The `keys` must give its format; for a table, its layout and columns."""
    check_keys(keys)
    if keys.format == "gtfs":
        assert file.feed is not None
        return graph_of_feed(file.feed, keys)
    if keys.format == "authors":
        return read_authors(file.text, keys.directed)
    graph = graph_of_table(table := file.table(keys), keys)
    if (manifest := file.manifest) is None:
        return graph
    if manifest.zone is not None and graph.clock.zone is not None:
        clock = replace(graph.clock.in_zone(manifest.zone), offsets=manifest.offsets)
        graph = replace(graph, clock=clock)
    if manifest.vertices is not None:
        vertices = object_table(manifest.vertices, f"the description in {table.name}")
        positions = {name: at for at, name in enumerate(vertices.names or ())} | {"vertex": 0}
        as_written = Keys(missing="keep", numeric_labels=False)
        graph = with_vertices(graph, vertices, positions, as_written)
    return replace(graph, defaults=manifest.defaults)


def _with_attributes(table: Table, attributes: dict[str, bool]) -> Table:
    """The `table` whose last columns have the names of `attributes`, and are text if they say."""
    own = (table.names or [])[: -len(attributes)]
    if len(own) < 3:
        raise RrxError(f"{table.name} lacks columns that the description at its start lists")
    are_text = [False] * len(own) + list(attributes.values())

    def fetch(positions: list[int]) -> tuple[pl.Series, list[Column]]:
        lines, columns = table.fetch(positions)
        pairs = zip(positions, columns, strict=True)
        return lines, [replace(each, is_text=True) if are_text[at] else each for at, each in pairs]

    return replace(table, names=[*own, *attributes], fetch=fetch)


def _unguarded(table: Table) -> Table:
    """The `table` without the apostrophes that `write_graph` put before risky labels."""

    def fetch(positions: list[int]) -> tuple[pl.Series, list[Column]]:
        lines, columns = table.fetch(positions)
        return lines, [
            Column(trimmed(column.values.cast(pl.String).str.strip_prefix("'")))
            for column in columns
        ]

    return replace(table, fetch=fetch)
