"""Adds what a vertex table says to a graph: colours, waiting limits and vertices with no edge."""

from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from rrx.arrays import Ids, Ticks
from rrx.clock import NO_LIMIT
from rrx.errors import RrxError, suggestion
from rrx.graph import Graph
from rrx.graph.colors import Colors
from rrx.readers.keys import Keys
from rrx.readers.tables import names
from rrx.readers.tables.doubts import check_labels, complete_rows, remarks, spelled_alike
from rrx.readers.tables.labels import as_labels, numbered
from rrx.readers.tables.layout import Expected
from rrx.readers.tables.table import Column, Fields, Table, is_time_like
from rrx.readers.text import shown
from rrx.readers.timing.times import read_waits

_UNLIMITED = {"min_wait": 0, "max_wait": NO_LIMIT}


def expected_vertices(graph: Graph) -> Expected:
    labels = graph.labels.cast(pl.String)

    def is_row(fields: list[str]) -> bool:
        filled = [field for field in fields if field]
        return any(map(is_time_like, filled)) or any(field in labels for field in filled[:2])

    return Expected(1, names.VERTEX_ROLES, is_row)


def with_vertices(graph: Graph, table: Table, keys: Keys) -> Graph:
    found = _roles(table, keys)
    loaded = table.load(list(found.values()))
    fields = complete_rows({role: loaded[at] for role, at in found.items()}, keys, table.notes)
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
    for role, unlimited in _UNLIMITED.items():
        if (before := getattr(graph, role)) is not None or role in fields:
            extras[role] = np.full(n, unlimited, np.int64)
            extras[role][old] = unlimited if before is None else before
        if role in fields:
            waits = read_waits(fields[role], graph.clock, keys, table.delimiter, role == "min_wait")
            _set_waits(extras[role], ids, waits, fields[role])
    if "color" in fields:
        extras["colors"] = _colors(n, ids, fields["color"])
    elif (colors := graph.colors) is not None:
        extras["colors"] = Colors.from_pairs(n, old[colors.owners], colors.names.gather(colors.ids))

    jobs = ", ".join(f"{role} is {table.title(at)}" for role, at in found.items())
    ignored = [table.title(at) for at in table.used if at not in found.values()][:6]
    rest = f"; ignored: {', '.join(ignored)}" if ignored else ""
    notes = [f"vertices from {table.name}: {jobs}{rest}", *table.notes]
    if n > graph.n:
        notes += [note for note in remarks(labels, "labels") if note not in graph.notes]
    if extras.get("colors") is not None:
        notes += remarks(extras["colors"].names, "colours")
    unlisted = n - len(np.unique(ids))
    if n > graph.n or unlisted:
        notes.append(f"{n - graph.n:,} listed vertices have no edge; {unlisted:,} are not listed")
    return replace(graph, notes=(*graph.notes, *notes), **extras)


def _roles(table: Table, keys: Keys) -> dict[str, int]:
    found = {} if keys.color is None else {"color": table.find("color", keys.color)}

    def free() -> list[int]:
        return [at for at in table.used if at not in found.values()]

    header = table.names
    for role in names.VERTEX_ROLES if header else ():
        fits = [] if role in found else names.best(header or [], free(), role)
        if len(fits) > 1:
            fix = "set dataset.color" if role == "color" else f"name just one of them {role}"
            titles = " or ".join(table.title(at) for at in fits[:4])
            raise RrxError(f"{table.name}: the {role} may be {titles}; {fix}")
        if fits:
            found[role] = fits[0]
    if "vertex" not in found:
        if not free():
            raise RrxError(f"{table.name} has {table.listing()}, but needs one named vertex")
        found["vertex"] = free()[0]
    for at in free() if header else ():
        name = (header or [])[at].lower()
        if "wait" in name or suggestion(name, _UNLIMITED):
            raise RrxError(f"{table.name}: name {table.title(at)} min_wait or max_wait")
    if "color" not in found and free() and (header is None or len(table.used) == 2):
        found["color"] = free()[0]
    return found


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
