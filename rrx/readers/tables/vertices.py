"""Adds what a vertex table says to a graph: colours, waiting limits and vertices with no edge."""

from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from rrx.arrays import Ids, Ticks
from rrx.clock import NO_LIMIT
from rrx.graph import Graph
from rrx.graph.colors import Colors
from rrx.readers.keys import Keys
from rrx.readers.tables.label_checks import check_labels, complete_rows, label_notes, spelled_alike
from rrx.readers.tables.labels import as_labels, numbered
from rrx.readers.tables.layout import TableKind
from rrx.readers.tables.table import Column, Fields, Table, is_time_like
from rrx.readers.text import shown
from rrx.readers.timing.times import read_waits

_UNLIMITED = {"min_wait": 0, "max_wait": NO_LIMIT}


def vertices_of(graph: Graph) -> TableKind:
    """The kind of a vertex table for `graph`, whose rows hold its labels or numbers."""
    labels = graph.labels.cast(pl.String)

    def is_row(fields: list[str]) -> bool:
        filled = [field for field in fields if field]
        return any(map(is_time_like, filled)) or any(field in labels for field in filled[:2])

    return TableKind("vertices", 1, is_row)


def with_vertices(graph: Graph, table: Table, positions: dict[str, int], keys: Keys) -> Graph:
    """The `graph` with what `table` says; `positions` has `vertex`, and any colour and waits."""
    fields = complete_rows(table.take(positions), keys, table.notes)
    labels, (old, ids) = numbered([Column(graph.labels), spelled_alike(fields["vertex"], keys)])
    # Here a mark among words links nothing, so it needs no quotes.
    check_labels(labels, [fields["vertex"].holding(fields["vertex"].values)], keys)
    if graph.n and len(ids) and not np.isin(ids, old).any():
        raise fields["vertex"].error(
            0, f"and no row names a vertex of the edges, such as {shown(graph.labels[0])}"
        )
    n = len(labels)
    extras: dict[str, Any] = {"labels": labels.alias("vertex")}
    if n != graph.n or (old != np.arange(n)).any():
        extras |= {"tails": old[graph.tails], "heads": old[graph.heads]}
    for purpose, unlimited in _UNLIMITED.items():
        if (before := getattr(graph, purpose)) is not None or purpose in fields:
            extras[purpose] = np.full(n, unlimited, np.int64)
            extras[purpose][old] = unlimited if before is None else before
        if purpose in fields:
            waits = read_waits(
                fields[purpose], graph.clock, keys, table.delimiter, purpose == "min_wait"
            )
            _set_waits(extras[purpose], ids, waits, fields[purpose])
    if "color" in fields:
        extras["colors"] = _colors(n, ids, fields["color"])
    elif (colors := graph.colors) is not None:
        extras["colors"] = Colors.from_pairs(n, old[colors.owners], colors.names.gather(colors.ids))

    notes = [f"vertices from {table.name}: {table.description(positions)}", *table.notes]
    if n > graph.n:
        notes += [note for note in label_notes(labels, "labels") if note not in graph.notes]
    if extras.get("colors") is not None:
        notes += label_notes(extras["colors"].names, "colours")
    unlisted = n - len(np.unique(ids))
    if n > graph.n or unlisted:
        notes.append(f"{n - graph.n:,} listed vertices have no edge; {unlisted:,} are not listed")
    return replace(graph, notes=(*graph.notes, *notes), **extras)


def _set_waits(limits: Ticks, ids: Ids, waits: Ticks, fields: Fields) -> None:
    given = waits >= 0
    limits[ids[given][::-1]] = waits[given][::-1]  # reversed, so that the later row is at fault
    fields.require(pl.Series(~given | (limits[ids] == waits)), "unlike another row of that vertex")


def _colors(n: int, ids: Ids, fields: Fields) -> Colors | None:
    values = as_labels(fields).values
    if values.null_count() == len(values):
        return None
    names, (colors,) = numbered([Column(values.drop_nulls())])
    return Colors.from_pairs(n, ids[values.is_not_null().to_numpy()], names.gather(colors))
