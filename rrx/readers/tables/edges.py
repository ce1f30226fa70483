"""Makes a graph of a table of edges, from just the columns that the keys name."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from rrx.arrays import Ids, Mask
from rrx.clock import UNITS, Clock
from rrx.graph import Graph
from rrx.graph.colors import Colors
from rrx.graph.columns import rows_of
from rrx.readers.keys import TABLE_FORMATS, Keys
from rrx.readers.ordering import in_time_order
from rrx.readers.tables import attributes, dialect
from rrx.readers.tables.label_checks import check_labels, complete_rows, label_notes, spelled_alike
from rrx.readers.tables.labels import as_labels, joined, numbered
from rrx.readers.tables.row_types import directions, without_removals
from rrx.readers.tables.table import Column, Fields, Table, components_of
from rrx.readers.timing.schedule import Schedule, read_schedule

OVERRIDDEN = "the key directed overrides the direction of each row"


def edge_positions(table: Table, keys: Keys) -> dict[str, int]:
    """The position of each column that is read, by purpose."""
    positions = table.positions(keys)
    if keys.format == "sociopatterns" and table.names is None and len(table.used) == 5:
        positions |= {"source-color": table.used[3], "target-color": table.used[4]}
    return positions


def graph_of_table(table: Table, keys: Keys) -> Graph:
    """The graph of `table`. The `keys` must name its format, its ends and its time."""
    positions = edge_positions(table, keys)
    kept = attributes.kept_positions(table, keys, positions)
    tested = attributes.tested_positions(table, keys)
    loaded = table.load([*positions.values(), *kept.values(), *tested.values()])
    loaded = {at: loaded[at] for at in (*kept.values(), *tested.values())}
    fields = table.take(positions)  # a row that is dropped is dropped from all of these
    for end in {"source", "target"} - fields.keys():
        parts = [fields.pop(f"{end} {part}") for part in components_of(fields, end)]
        fields[end] = joined(parts, keys)
    fields = complete_rows(without_removals(fields, keys, table.notes), keys, table.notes)
    lines = fields["source"].lines if loaded else pl.Series()
    directed, mutual, turned = keys.directed is not False, None, None
    if "direction" in fields and keys.directed is None:
        name = table.name_of(positions["direction"])
        mutual, turned = (mask.to_numpy() for mask in directions(fields["direction"], name))
        directed = not mutual.all()
    elif "direction" in fields:
        table.notes.append(OVERRIDDEN)
    has_text = any(column.column.stored.dtype == pl.String for column in fields.values())
    with ThreadPoolExecutor(1) as pool:  # no lock: it takes its columns out of `fields` first
        numbering = pool.submit(_vertices, fields.pop("source"), fields.pop("target"), keys)
        if has_text:  # both at once would take too much memory
            numbering.result()
        schedule = read_schedule(fields, keys, table.delimiter, table.notes)
        labels, tails, heads = numbering.result()
    colors, clock = _colors(fields, len(labels), tails, heads), schedule.clock
    # A condition sees the ends of each arc, and dates as they were understood.
    own = ["source", "target"] + ["time"] * (clock.kind != "number" and keys.until is None)
    meanings = {positions[purpose]: purpose for purpose in own if purpose in positions}
    further = {  # columns of the graph, with a value for each row
        "durations": schedule.durations,
        "attributes": attributes.attributes_of(
            {name: loaded[at] for name, at in kept.items()},
            {name: meanings.get(at, loaded[at]) for name, at in tested.items()},
            lines,
            table,
        ),
    }
    takes_time = bool(kept) and schedule.durations is not None and bool(schedule.durations.any())
    table.notes += attributes.renaming_notes(list(kept), takes_time)
    positions |= {f"tested {name}": at for name, at in tested.items() if at not in meanings}
    positions |= {f"kept {name}": at for name, at in kept.items()}
    del numbering, fields, loaded

    if turned is not None:
        tails, heads = np.where(turned, heads, tails), np.where(turned, tails, heads)
    if directed and mutual is not None and mutual.any():
        table.notes.append(f"rows that run both ways, as two arcs each: {mutual.sum():,}")
    notes = [_format_note(table, keys, directed), table.description(positions)]
    notes += [f"times are {clock.description}", *table.notes, *label_notes(labels, "labels")]
    if keys.decimals is not None:
        notes.append(f"times rounded to {keys.decimals} decimals")
    if keys.bipartite:
        notes.append("bipartite: labels begin with L or R, for the two sides")
    edges = _edges(tails, heads, schedule, mutual if directed else None, further)
    del schedule, tails, heads, further
    if keys.format in ("sociopatterns", "copenhagen", "cities") and clock.kind == "number":
        clock = replace(clock, unit=clock.unit or UNITS["s"])
    about: dict[str, Any] = {"clock": clock, "record_length": _record_length(keys, clock)}
    return Graph.from_ids(
        labels, **edges, directed=directed, colors=colors, notes=tuple(notes), **about
    )


def _record_length(keys: Keys, clock: Clock) -> int | None:
    if keys.until is not None:
        return 1 if keys.step is None else clock.span("step", keys.step)
    return 20 * 10**clock.decimals if keys.format == "sociopatterns" else None


def _edges(
    tails: Ids, heads: Ids, schedule: Schedule, mutual: Mask | None, further: dict[str, Any]
) -> dict[str, Any]:
    """The graph's columns, in order of time, from those of the table's rows.

    A row makes an edge for each of its times, and each of those twice if it is `mutual`.
    """
    further = {name: column for name, column in further.items() if column is not None}
    # The sort moves one number with each edge: its row, or its travel time if that is all.
    is_alone = further.keys() <= {"durations"}
    moved = further.get("durations") if is_alone else np.arange(len(tails))
    edges: dict[str, Any] = {"tails": tails, "heads": heads, "rows": moved}
    edges = rows_of(edges, schedule.rows) | {"times": schedule.times}
    if mutual is not None:
        back = rows_of(edges, mutual[schedule.rows])
        back["tails"], back["heads"] = back["heads"], back["tails"]
        edges = {k: c if c is None else np.append(c, back[k]) for k, c in edges.items()}
    tails, heads, times, carried = in_time_order(**edges)
    further = {"durations": carried} if is_alone else rows_of(further, carried)
    return {"tails": tails, "heads": heads, "times": times} | further


def _vertices(source: Fields, target: Fields, keys: Keys) -> tuple[pl.Series, Ids, Ids]:
    labels, (tails, heads) = numbered([spelled_alike(end, keys) for end in (source, target)])
    check_labels(labels, [source, target], keys)
    if keys.bipartite:
        sides = (("L", tails), ("R", heads))
        ends = [Column(side + labels.cast(pl.String).gather(ids)) for side, ids in sides]
        labels, (tails, heads) = numbered(ends)
    return labels, tails, heads


def _colors(fields: dict[str, Fields], n: int, tails: Ids, heads: Ids) -> Colors | None:
    if "source-color" not in fields:
        return None
    colors = [as_labels(fields[f"{end}-color"].filled()) for end in ("source", "target")]
    names, ids = numbered(colors)
    pairs = pl.DataFrame({"vertex": np.concatenate((tails, heads)), "color": np.concatenate(ids)})
    pairs = pairs.unique()
    return Colors.from_pairs(n, pairs["vertex"], names.gather(pairs["color"]))


def _format_note(table: Table, keys: Keys, directed: bool) -> str:
    how = [TABLE_FORMATS[keys.format or "table"]]
    if table.delimiter is not None:
        how.append(f"parted by {dialect.description(table.delimiter)}")
    if table.names is None:
        how.append("no header")
    return f"read {table.name} as {', '.join(how)}, {'directed' if directed else 'undirected'}"
