"""Which vertex each stop of a feed belongs to, and by which names it is known."""

import polars as pl

from rrx.graph.timetable import Timetable
from rrx.readers.formats.gtfs.feed import Feed, reference
from rrx.readers.tables.labels import numbered
from rrx.readers.tables.table import Column
from rrx.readers.text import shown

_LABELS = {"platform": "stop_id", "station": "station", "name": "name"}
_KM_PER_DEGREE = 111.2
_FAR_KM = 1


def served(feed: Feed, ids: pl.Series, mode: str) -> tuple[pl.Series, pl.DataFrame]:
    """The labels of the vertices, and a row for each of the stops `ids`, under `stops=mode`.

    A row has `stop_id`, `vertex`, `name`, `station`, `station_name`, `stop_lat` and `stop_lon`.
    A stop without a station is its own, and one without a name has its station's, or its id.
    """
    columns = ("stop_id", "stop_name", "parent_station", "stop_lat", "stop_lon")
    listed = feed.descriptions("stops.txt", *columns, required=mode != "platform")
    listed = listed.with_columns(parent_station=reference("parent_station", listed["stop_id"]))
    if len(listed) and (unlisted := (~ids.is_in(listed["stop_id"].implode())).sum()):
        feed.notes.append(f"{unlisted:,} stops of stop_times.txt are not in stops.txt")
    stations = listed.select(station="stop_id", station_name="stop_name")
    places = (
        ids.sort()
        .to_frame()
        .join(listed, "stop_id", "left", maintain_order="left")
        .with_columns(station=pl.coalesce("parent_station", "stop_id"))
        .join(stations, "station", "left", maintain_order="left")
        .with_columns(
            pl.col("stop_lat", "stop_lon").cast(pl.Float64, strict=False),
            name=pl.coalesce("stop_name", "station_name", "stop_id"),
        )
    )
    if mode != "platform" and (own := places[_LABELS[mode]].eq(places["stop_id"]).sum()):
        lacking = "parent_station" if mode == "station" else "name"
        feed.notes.append(f"{own:,} of {len(places):,} stops have no {lacking}, and stay apart")
    labels, (vertices,) = numbered([Column(places[_LABELS[mode]])])
    return labels, places.with_columns(vertex=labels.cast(pl.String).gather(vertices))


def aliases(places: pl.DataFrame) -> pl.DataFrame:
    """The `alias` and `vertex` of a Timetable, for the `places` that `served` gives."""
    kinds = ("name", "station_name", "stop_id", "station")
    pairs = pl.concat(places.select("vertex", alias=kind) for kind in kinds)
    return pairs.drop_nulls().unique(maintain_order=True)


def notes(places: pl.DataFrame, timetable: Timetable) -> list[str]:
    """Notes on `places` that are kept apart or joined, and on a `timetable` in pieces."""
    found = []
    for mode, shared in (("station", "parent stations"), ("name", "stop names")):
        spread = places.group_by(mode).agg(pl.col("vertex").n_unique())
        if split := (spread["vertex"] > 1).sum():
            found.append(
                f"{split:,} {shared} have platforms in several vertices; "
                f"dataset.stops={mode} joins them"
            )
    north, east = (pl.col(axis).max() - pl.col(axis).min() for axis in ("stop_lat", "stop_lon"))
    east *= pl.col("stop_lat").mean().radians().cos()
    spans = places.group_by("vertex").agg(km=(north**2 + east**2).sqrt() * _KM_PER_DEGREE)
    if len(far := spans.filter(pl.col("km") > _FAR_KM).sort("km", "vertex")):
        vertex, km = far.row(-1)
        found.append(
            f"{len(far):,} vertices join stops that lie over {_FAR_KM} km apart, "
            f"up to {km:.1f} km in {shown(vertex)}"
        )
    if (pieces := _components(timetable)) > 1:
        found.append(f"the network is not connected: {pieces:,} pieces, with no way between them")
    return found


def _components(timetable: Timetable) -> int:
    """The number of weakly connected components."""
    links = timetable.calls.select(tail="vertex", head=pl.col("vertex").first().over("trip"))
    links = pl.concat([links, timetable.footpaths.select("tail", "head")]).unique()
    parents = {vertex: vertex for vertex in links["tail"]}

    def root(vertex: str) -> str:
        while parents[vertex] != vertex:
            parents[vertex] = parents[parents[vertex]]
            vertex = parents[vertex]
        return vertex

    for tail, head in links.iter_rows():
        parents[root(tail)] = root(head)
    return sum(vertex == parent for vertex, parent in parents.items())
