"""Makes a graph of a table of edges."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from operator import itemgetter

import numpy as np
import polars as pl

from rrx.arrays import Ids
from rrx.clock import UNITS, Clock
from rrx.graph import Graph
from rrx.graph.colors import Colors
from rrx.readers.keys import Keys
from rrx.readers.ordering import time_order
from rrx.readers.tables import dialect
from rrx.readers.tables.labels import as_labels, check_ends, check_labels, numbered, remarks
from rrx.readers.tables.roles import Roles, assign
from rrx.readers.tables.table import Fields, Table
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


def graph_of_table(table: Table, keys: Keys, bipartite: bool = False) -> Graph:
    roles = assign(table, keys)
    fields = roles.fields
    has_text = any(fields[role].values.dtype == pl.String for role in ("source", "target", "time"))
    with ThreadPoolExecutor(1) as pool:  # no lock: it takes its columns out of `fields` first
        numbering = pool.submit(_vertices, fields.pop("source"), fields.pop("target"), bipartite)
        if has_text:  # both at once would take too much memory
            numbering.result()
        schedule = read_schedule(fields, keys, table.delimiter)
        order = time_order(schedule.times)
        labels, tails, heads = numbering.result()
    del numbering
    colors = _groups(roles, len(labels), tails, heads)
    rows = len(tails)
    fields.clear()

    directed = roles.format != "sociopatterns" if keys.directed is None else keys.directed
    notes = [*_description(table, roles, schedule.clock, directed), *table.notes]
    notes += remarks(labels, "labels")
    if keys.decimals is not None:
        notes.append(f"times rounded to {keys.decimals} decimals")
    if bipartite:
        notes.append("bipartite: labels begin with L or R, for the two sides")
    if keys.until is not None:
        notes.append(f"{rows:,} intervals expanded to {len(schedule.times):,} points in time")
    with ThreadPoolExecutor(2) as pool:  # each waits on memory, and writes only its result
        columns = (schedule.times, tails[schedule.rows], heads[schedule.rows])
        times, tails, heads = pool.map(itemgetter(order), columns)
    del columns
    clock = schedule.clock
    if roles.format in ("sociopatterns", "copenhagen", "cities") and clock.kind == "number":
        clock = replace(clock, unit=clock.unit or UNITS["s"])
    durations = None if schedule.durations is None else schedule.durations[order]
    del schedule, order
    extras = {"directed": directed, "clock": clock, "colors": colors, "notes": tuple(notes)}
    return Graph.from_ids(labels, tails, heads, times, durations, **extras)


def _vertices(source: Fields, target: Fields, bipartite: bool) -> tuple[pl.Series, Ids, Ids]:
    check_ends(source.filled(), target.filled())
    ends = [as_labels(source), as_labels(target)]
    if bipartite:  # the two sides count from 1 each
        ends = [side + end.cast(pl.String) for side, end in zip("LR", ends, strict=True)]
    labels, (tails, heads) = numbered(ends)
    check_labels(labels, [source, target])
    return labels, tails, heads


def _groups(roles: Roles, n: int, tails: Ids, heads: Ids) -> Colors | None:
    if "source group" not in roles.fields:
        return None
    groups = [as_labels(roles.fields[f"{end} group"].filled()) for end in ("source", "target")]
    names, ids = numbered(groups)
    pairs = pl.DataFrame({"vertex": np.concatenate((tails, heads)), "group": np.concatenate(ids)})
    pairs = pairs.unique()
    return Colors.from_pairs(n, pairs["vertex"], names.gather(pairs["group"]))


def _description(table: Table, roles: Roles, clock: Clock, directed: bool) -> list[str]:
    how = [_FORMATS[roles.format]]
    if table.delimiter is not None:
        how.append(f"parted by {dialect.NAMES.get(table.delimiter, repr(table.delimiter))}")
    if table.names is None:
        how.append("no header")
    how.append("directed" if directed else "undirected")
    order = sorted(roles.positions.items(), key=lambda entry: entry[1])
    jobs = [f"{role} is {table.title(at)}" for role, at in order]
    ignored = [table.title(at) for at in table.used if at not in roles.positions.values()]
    more = f" and {len(ignored) - 6} more" if len(ignored) > 6 else ""
    rest = f"; ignored: {', '.join(ignored[:6])}{more}" if ignored else ""
    return [
        f"read {table.name} as {', '.join(how)}",
        f"{', '.join(jobs)}{rest}",
        f"times are {clock.description}",
    ]
