"""Makes a graph of a table of edges."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from operator import itemgetter
from typing import Any

import numpy as np
import polars as pl

from rrx.arrays import Ids
from rrx.clock import UNITS, Clock
from rrx.graph import Graph
from rrx.graph.colors import Colors
from rrx.readers.keys import Keys
from rrx.readers.ordering import in_time_order
from rrx.readers.tables import dialect, names
from rrx.readers.tables.doubts import check_labels, complete_rows, remarks, spelled_alike
from rrx.readers.tables.labels import as_labels, joined, numbered
from rrx.readers.tables.roles import Roles, assign
from rrx.readers.tables.statements import check_first_row, directions, without_removals
from rrx.readers.tables.table import Column, Fields, Table
from rrx.readers.timing.schedule import read_schedule

_FORMATS = {
    "table": "a table",
    "parquet": "Parquet",
    "sociopatterns": "SocioPatterns contacts",
    "konect": "a KONECT network",
    "snap": "a SNAP network",
    "copenhagen": "Copenhagen Networks Study data",
    "cities": "a city's transport network",
}


def graph_of_table(table: Table, keys: Keys, changes: int | None = None) -> Graph:
    """The graph of `table`, read as `keys` say. The column `changes` marks removals with -1."""
    roles = assign(table, keys, changes)
    if table.names is None and table.delimiter and keys.header is None and len(table.used) == 3:
        check_first_row(roles.fields)
    ends = [table.name_of(roles.positions.get(role, 0)).lower() for role in ("time", "until")]
    if keys.until and keys.until_included is None and ends == ["onset", "terminus"]:
        keys = replace(keys, until_included=False)
    for end in ("source", "target"):
        if end not in roles.fields:
            parts = [roles.fields.pop(f"{end} {part}") for part in roles.components(end)]
            roles.fields[end] = joined(parts, keys)
    fields = without_removals(roles.fields, keys, table.notes)
    fields = roles.fields = complete_rows(fields, keys, table.notes)
    directed = roles.format != "sociopatterns" if keys.directed is None else keys.directed
    if "direction" in fields and keys.directed is None:
        name = table.name_of(roles.positions["direction"])
        mutual, turned = (mask.to_numpy() for mask in directions(fields["direction"], name))
        directed = not mutual.all()
    else:
        mutual = turned = np.zeros(1, np.bool_)
        if roles.positions.pop("direction", None) is not None:
            table.notes.append("the key directed overrides the direction of each row")
    has_text = any(column.column.stored.dtype == pl.String for column in fields.values())
    with ThreadPoolExecutor(1) as pool:  # no lock: it takes its columns out of `fields` first
        numbering = pool.submit(_vertices, fields.pop("source"), fields.pop("target"), keys)
        if has_text:  # both at once would take too much memory
            numbering.result()
        schedule = read_schedule(fields, keys, table.delimiter, table.notes)
        if directed and mutual.any():
            table.notes.append(f"rows that run both ways, as two arcs each: {mutual.sum():,}")
            schedule = schedule.with_copies(mutual, len(mutual))
        labels, tails, heads = numbering.result()
    del numbering
    colors = _colors(roles, len(labels), tails, heads)
    rows = len(tails)
    fields.clear()
    if turned.any():
        tails, heads = np.where(turned, heads, tails), np.where(turned, tails, heads)
    if directed and mutual.any():
        tails, heads = np.append(tails, heads), np.append(heads, tails)

    notes = [*_description(table, roles, schedule.clock, directed), *table.notes]
    notes += remarks(labels, "labels")
    if keys.decimals is not None:
        notes.append(f"times rounded to {keys.decimals} decimals")
    if keys.bipartite:
        notes.append("bipartite: labels begin with L or R, for the two sides")
    elif (
        keys.bipartite is None
        and names.rank(table.name_of(roles.positions.get("target", 0)), "item") == 0
    ):
        notes.append(
            "a user and an item of one id are one vertex; dataset.bipartite=true parts them"
        )
    if keys.until is not None:
        ending = ", each without its end" if keys.until_included is False else ""
        notes.append(
            f"{rows:,} intervals expanded to {len(schedule.times):,} points in time{ending}"
        )
    clock, arcs = schedule.clock, schedule.rows
    edges = in_time_order(tails[arcs], heads[arcs], schedule.times, schedule.durations)
    del schedule, tails, heads
    if roles.format in ("sociopatterns", "copenhagen", "cities") and clock.kind == "number":
        clock = replace(clock, unit=clock.unit or UNITS["s"])
    extras: dict[str, Any] = {"directed": directed, "clock": clock, "colors": colors}
    return Graph.from_ids(labels, *edges, notes=tuple(notes), **extras)


def _vertices(source: Fields, target: Fields, keys: Keys) -> tuple[pl.Series, Ids, Ids]:
    labels, (tails, heads) = numbered([spelled_alike(end, keys) for end in (source, target)])
    check_labels(labels, [source, target], keys)
    if keys.bipartite:
        sides = (("L", tails), ("R", heads))
        ends = [Column(side + labels.cast(pl.String).gather(ids)) for side, ids in sides]
        labels, (tails, heads) = numbered(ends)
    return labels, tails, heads


def _colors(roles: Roles, n: int, tails: Ids, heads: Ids) -> Colors | None:
    if "source color" not in roles.fields:
        return None
    colors = [as_labels(roles.fields[f"{end} color"].filled()) for end in ("source", "target")]
    names, ids = numbered(colors)
    pairs = pl.DataFrame({"vertex": np.concatenate((tails, heads)), "color": np.concatenate(ids)})
    pairs = pairs.unique()
    return Colors.from_pairs(n, pairs["vertex"], names.gather(pairs["color"]))


def _description(table: Table, roles: Roles, clock: Clock, directed: bool) -> list[str]:
    how = [_FORMATS[roles.format]]
    if table.delimiter is not None:
        how.append(f"parted by {dialect.name_of(table.delimiter)}")
    if table.names is None:
        how.append("no header")
    how.append("directed" if directed else "undirected")
    titles: dict[str, list[str]] = {}
    for role, at in sorted(roles.positions.items(), key=itemgetter(1)):
        titles.setdefault(role if "color" in role else role.split()[0], []).append(table.title(at))
    jobs = [f"{role} is {' with '.join(columns)}" for role, columns in titles.items()]
    ignored = [table.title(at) for at in table.used if at not in roles.positions.values()]
    more = f" and {len(ignored) - 6} more" if len(ignored) > 6 else ""
    rest = f"; ignored: {', '.join(ignored[:6])}{more}" if ignored else ""
    return [
        f"read {table.name} as {', '.join(how)}",
        f"{', '.join(jobs)}{rest}",
        f"times are {clock.description}",
    ]
