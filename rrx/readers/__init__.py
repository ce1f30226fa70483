"""Reads temporal graphs from files and from Python objects; docs/data.md is the manual.

Reading has two steps. `detection` proposes the keys that the user has left unset. The strict
reader (`files` and `tables`) then does what the keys say.
"""

import os
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from rrx.errors import RrxError, file_path, one_of
from rrx.graph import Graph
from rrx.process import forks
from rrx.readers.cache import cached
from rrx.readers.keys import TABLE_KEYS, Keys

# The functions below import the formats late, as a graph from the cache needs none of them.


def read_graph(source: Any = None, *, vertices: Any = None, **keys: Any) -> Graph:
    """The graph as it is written, read with the `keys` of `Keys`. `rrx.read_graph` adds options."""
    path = keys.pop("path", None)
    if (source is None) == (path is None):
        raise RrxError("read_graph needs one path, frame, set of arrays or NetworkX graph")
    source = path if source is None else source
    for key in keys:
        one_of("key", key, [field.name for field in fields(Keys)] + ["vertices"])
    how, is_networkx = Keys(**keys), hasattr(source, "is_multigraph")
    if how.color is not None and vertices is None and not is_networkx:
        raise RrxError("color picks a column of the vertex table, so it needs vertices")
    if isinstance(source, str | os.PathLike):
        file = file_path("path", source)
        graph = cached(file, how, lambda: read_file(file, how))
    else:
        graph = _read_object(source, how, is_networkx)
    if is_networkx:
        graph = _with_vertices(graph, source, how if vertices is None else replace(how, color=None))
    return graph if vertices is None else _with_vertices(graph, vertices, how)


def read_file(path: Path, keys: Keys) -> Graph:
    """The graph in a file, by detection and then the strict reader, without the cache."""
    from rrx.readers.detection import proposed_keys
    from rrx.readers.files import File, read_strictly

    forks.require_polars_threads("reading a graph")
    file = File(path, keys)
    return read_strictly(file, proposed_keys(file, keys))


def _read_object(source: Any, keys: Keys, is_networkx: bool) -> Graph:
    from rrx.readers.detection.columns import with_columns
    from rrx.readers.formats import objects
    from rrx.readers.tables.edges import graph_of_table

    forks.require_polars_threads("reading a graph")
    keys.allow_only("a Python object", *TABLE_KEYS)
    if keys.format in ("authors", "gtfs", "parquet"):
        raise RrxError(f"format={keys.format} needs a path")
    if is_networkx:
        table = objects.networkx_edges(source)
        keys = keys.with_defaults(directed=source.is_directed())
        keys = replace(keys, source_column="source", target_column="target")
    else:
        table = objects.object_table(source, f"the {type(source).__name__}")
        is_bare = table.names is None and len(table.used) == 3
        if is_bare and not keys.given("format", "source_column", "target_column", "time_column"):
            keys = replace(keys, source_column=1, target_column=2, time_column=3)
    return graph_of_table(table, with_columns(table, keys))


def _with_vertices(graph: Graph, source: Any, keys: Keys) -> Graph:
    """The `graph` with the vertex table in a file, a Python object or a NetworkX graph."""
    from rrx.readers.detection import vertex_table
    from rrx.readers.detection.vertices import vertex_positions
    from rrx.readers.files import File
    from rrx.readers.formats import objects
    from rrx.readers.tables.vertices import vertices_of, with_vertices

    forks.require_polars_threads("reading a graph")
    if isinstance(source, str | os.PathLike):
        # The same label must decode the same in both files, unless this one is marked.
        file = File(file_path("path", source), Keys(encoding=keys.encoding), vertices_of(graph))
        table = vertex_table(file, keys.color)
    elif hasattr(source, "is_multigraph"):
        table = objects.networkx_nodes(source, keys.color)
    else:
        table = objects.object_table(source, "the vertex table")
    return with_vertices(graph, table, vertex_positions(table, keys), keys)
