"""Turns transfers.txt into a change time for each vertex and footpaths between vertices.

A graph knows only at which vertex a traveller is and since when, not from which trip or
platform. A rule that depends on more is counted in a note.
"""

from typing import NamedTuple

import polars as pl

from rrx.arrays import Ticks
from rrx.clock import NO_LIMIT
from rrx.readers.formats.gtfs.feed import Feed, reference

NO_CHANGE = 2**40  # the seconds of a forbidden change; unlike NO_LIMIT, they can be added to

_FORBIDDEN, _IN_SEAT = 3, 4
_SIDES = {"from": "alights", "to": "boards"}
_SCOPES = {"trip_id": 3, "route_id": 1}  # with weights that rank rules as the reference does
_seconds = pl.col("seconds")


class Changes(NamedTuple):
    """The rules of transfers.txt, in terms of vertices.

    `times` has the `seconds` of a change at the vertex `tail`. `footpaths` are a Timetable's.
    """

    times: pl.DataFrame
    footpaths: pl.DataFrame
    notes: list[str]

    def min_wait(self, labels: pl.Series) -> Ticks | None:
        """The change time of each of `labels`, or None if none has one."""
        if not self.times["seconds"].sum():
            return None
        found = labels.cast(pl.String).replace_strict(*self.times, default=0, return_dtype=pl.Int64)
        return found.replace(NO_CHANGE, NO_LIMIT).to_numpy(writable=True)


def changes(feed: Feed | None, calls: pl.DataFrame, places: pl.DataFrame) -> Changes:
    """Returns the change times and footpaths that `feed` states, or none if it is None.

    `calls` has a row for each halt of a trip at a stop on the chosen day. `places` has a row for
    each stop that is served, with its `station` and its `vertex`.
    """
    if feed is None or not feed.has_rows("transfers.txt"):
        none = pl.DataFrame(schema={"tail": str, "head": str, "seconds": int, "lead": int})
        return Changes(none.select("tail", "seconds"), none, [])
    pairs, counts = _between_stops(feed, calls, places)
    rules = _between_vertices(pairs, places)
    inside = pl.col("tail") == pl.col("head")
    times = rules.filter(inside).select("tail", "seconds")
    own = pl.col("tail").replace_strict(*times, default=0, return_dtype=pl.Int64)
    footpaths = rules.filter(~inside, _seconds < NO_CHANGE).with_columns(own=own)
    # Where changing is forbidden, only a path's first arc leaves, so no wait hides a footpath.
    hidden = pl.when(pl.col("own") < NO_CHANGE).then("own").otherwise(0)
    footpaths = footpaths.with_columns(lead=(_seconds - hidden).clip(0))
    banned = len(times.filter(seconds=NO_CHANGE))
    counts = {
        "change times, which a source's first wait obeys too": len(times) - banned,
        "stops with no change": banned,
        "footpaths, each before or after a ride": len(footpaths),
        **counts,
        "pairs of vertices have rules that differ by platform: the longest time holds for all, "
        "and a ban only if it is on all (dataset.stops=platform keeps them apart)": int(
            rules["mixed"].sum()
        ),
        "footpaths are shorter than the change time where they start, and may take that long": len(
            footpaths.filter(_seconds < pl.col("own"))
        ),
        "pairs of vertices are joined sooner than their rules allow, by two footpaths in a row": (
            _count_shortcuts(rules, footpaths)
        ),
    }
    notes = [f"transfers.txt: {count:,} {what}" for what, count in counts.items() if count]
    return Changes(times, footpaths.select("tail", "head", "seconds", "lead"), notes)


def _between_stops(
    feed: Feed, calls: pl.DataFrame, places: pl.DataFrame
) -> tuple[pl.DataFrame, dict[str, int]]:
    """The most specific rule for each pair of stops, and counts of the rules that are not exact."""
    ids = {f"{side}_{key}": "id?" for side in _SIDES for key in ("stop_id", *_SCOPES)}
    rows = feed.unchecked(
        "transfers.txt", True, **ids, transfer_type="transfer?", min_transfer_time="seconds?"
    )
    for line, fault in rows.select("row", "fault").drop_nulls().head(1).rows():
        raise feed.error("transfers.txt", line, f"{fault}; dataset.transfers=false leaves it out")
    trips = feed.table("trips.txt", trip_id="id", route_id="id?")
    rows = rows.with_columns(
        reference(f"{side}_{key}", trips[key]) for side in _SIDES for key in _SCOPES
    )
    kind = pl.col("transfer_type").fill_null(0)
    pairs = stated = rows.filter(kind <= _FORBIDDEN)
    for side, allowed in _SIDES.items():
        stops = _named_stops(calls.filter(allowed), places)
        pairs = pairs.join(stops.rename(f"{side}_{{}}".format), f"{side}_stop_id")
    scopes = [f"{side}_{key}" for side in _SIDES for key in _SCOPES]
    # A rule for a trip or a route is one for the stop, if nothing else calls there.
    general = pl.all_horizontal(
        pl.col(scope).is_null() | pl.col(scope).eq_missing(pl.col(f"{scope}_alone"))
        for scope in scopes
    )
    rank = pl.sum_horizontal(
        pl.max_horizontal(pl.col(f"{side}_{key}").is_not_null() * _SCOPES[key] for key in _SCOPES)
        for side in _SIDES
    )
    seconds = pl.when(kind == _FORBIDDEN).then(NO_CHANGE).otherwise("min_transfer_time")
    chosen = (
        pairs.filter(general)
        .with_columns(seconds=seconds.fill_null(0), untimed=seconds.is_null())
        .sort(rank, pl.col("from_direct") + pl.col("to_direct"), "seconds")
        .unique(["from_stop", "to_stop"], keep="last")
    )
    counts = {
        "rules for single trips or routes left out, so a path may break or miss them": pairs.filter(
            ~general
        )["row"].n_unique(),
        "in-seat transfers left out: each counts as a change": len(rows.filter(kind == _IN_SEAT)),
        "rules left out that name no two stops served this day": len(stated)
        - pairs["row"].n_unique(),
        "footpaths have no min_transfer_time, and take no time": len(
            chosen.filter("untimed", pl.col("from_vertex") != pl.col("to_vertex"))
        ),
    }
    return chosen, counts


def _named_stops(calls: pl.DataFrame, places: pl.DataFrame) -> pl.DataFrame:
    """Returns each `stop` that a rule's `stop_id` covers: itself, or a station's platforms.

    If only one trip or route calls at the stop, `trip_id_alone` or `route_id_alone` names it.
    """
    alone = calls.group_by("stop_id").agg(
        pl.when(pl.col(key).n_unique() == 1).then(pl.col(key).first()).alias(f"{key}_alone")
        for key in _SCOPES
    )
    stops = places.select("stop_id", "station", "vertex", stop="stop_id").join(
        alone, "stop_id", "left"
    )
    children = stops.filter(pl.col("station") != pl.col("stop")).with_columns(stop_id="station")
    return pl.concat([stops.with_columns(direct=1), children.with_columns(direct=0)])


def _between_vertices(pairs: pl.DataFrame, places: pl.DataFrame) -> pl.DataFrame:
    """The `seconds` from `tail` to `head`; `mixed` if they are not those of each pair of stops."""
    sizes = places["vertex"].value_counts()
    tails, heads = (pl.col(end).replace_strict(*sizes) for end in ("tail", "head"))
    whole, inside = pl.col("pairs") == tails * heads, pl.col("tail") == pl.col("head")
    rules = pairs.group_by(tail="from_vertex", head="to_vertex").agg(
        seconds=_seconds.filter(_seconds < NO_CHANGE).max(),
        least=_seconds.min(),
        most=_seconds.max(),
        pairs=pl.len(),
    )
    # Without a rule, a change is free inside a vertex, and impossible between two.
    unruled = pl.when(whole).then("most").when(inside).then(0).otherwise(NO_CHANGE)
    return rules.sort("tail", "head").select(
        "tail",
        "head",
        seconds=_seconds.fill_null(unruled),
        mixed=(pl.col("least") != pl.col("most")) | (unruled != pl.col("most")),
    )


def _count_shortcuts(rules: pl.DataFrame, footpaths: pl.DataFrame) -> int:
    """How many changes the rules make slower than two footpaths between two rides."""
    onward = footpaths.select(via="tail", head="head", rest=pl.max_horizontal("seconds", "own"))
    both = footpaths.select("tail", via="head", first="seconds").join(onward, "via")
    quickest = both.group_by("tail", "head").agg(total=(pl.col("first") + pl.col("rest")).min())
    unruled = pl.when(pl.col("tail") == pl.col("head")).then(0).otherwise(NO_CHANGE)
    ruled = quickest.join(rules, ["tail", "head"], "left")
    return len(ruled.filter(pl.col("total") < _seconds.fill_null(unruled)))
