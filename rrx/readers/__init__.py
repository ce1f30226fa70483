"""Reads temporal graphs from files and from Python objects; docs/data.md is the manual."""

import os
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from rrx.errors import RrxError, file_path, one_of
from rrx.graph import Graph
from rrx.process import forks
from rrx.readers.cache import cached
from rrx.readers.keys import COLUMN_KEYS, Keys


def read_graph(source: Any = None, *, vertices: Any = None, **keys: Any) -> Graph:
    """The graph as it is written; `rrx.read_graph` lists the keys, and adds the options."""
    path = keys.pop("path", None)
    if (source is None) == (path is None):
        raise RrxError("read_graph needs one path, frame, set of arrays or NetworkX graph")
    source = path if source is None else source
    for key in keys:
        one_of("key", key, [field.name for field in fields(Keys)] + ["vertices"])
    how = Keys(**keys)
    file = _as_path(source)
    if file is not None and vertices is None and how.color is None:
        return cached(file, how, lambda: _read_file(file, how))
    forks.require_polars_threads("reading a graph")
    # The formats are slow to import, and a graph from the cache needs none.
    from rrx.readers.files import vertex_table
    from rrx.readers.formats import objects
    from rrx.readers.tables.vertices import expected_vertices, with_vertices

    if how.color is not None and vertices is None and not objects.is_networkx(source):
        raise RrxError("color picks a column of the vertex table, so it needs vertices")
    if file is not None:
        graph = cached(file, how, lambda: _read_file(file, how))
    else:
        graph = _read_object(source, how, has_vertices=vertices is not None)
    if (table_file := _as_path(vertices)) is not None:
        with vertex_table(table_file, how, expected_vertices(graph)) as table:
            return with_vertices(graph, table, how)
    if vertices is not None:
        return with_vertices(graph, objects.object_table(vertices, "the vertex table"), how)
    return graph


def _as_path(source: object) -> Path | None:
    return file_path("path", source) if isinstance(source, str | os.PathLike) else None


def _read_file(path: Path, keys: Keys) -> Graph:
    from rrx.readers.files import read_file

    forks.require_polars_threads("reading a graph")
    return read_file(path, keys)


def _read_object(source: Any, keys: Keys, has_vertices: bool) -> Graph:
    from rrx.readers.formats import objects
    from rrx.readers.tables.edges import graph_of_table
    from rrx.readers.tables.vertices import with_vertices

    keys.allow_only("a Python object", *COLUMN_KEYS)
    if keys.format in ("authors", "gtfs", "parquet"):
        raise RrxError(f"format={keys.format} needs a path")
    if not objects.is_networkx(source):
        table = objects.object_table(source, f"the {type(source).__name__}")
        if (
            table.names is None
            and len(table.used) == 3
            and not keys.given("format", *COLUMN_KEYS[:3])
        ):
            keys = replace(keys, source_column=1, target_column=2, time_column=3)
        return graph_of_table(table, keys)
    directed = source.is_directed() if keys.directed is None else keys.directed
    ends = replace(keys, directed=directed, source_column="source", target_column="target")
    graph = graph_of_table(objects.networkx_edges(source), ends)
    own = replace(keys, color=None) if has_vertices else keys
    return with_vertices(graph, objects.networkx_nodes(source, own.color), own)
