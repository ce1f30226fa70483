"""Cells that have no answer: their result is the row's `stats`."""

from typing import Any

from rrx.algorithms.engine.sieving.rate import product_rate
from rrx.errors import RrxError, one_of
from rrx.graph import Graph
from rrx.resources import Resources
from rrx.runner.measurements import (
    indexing_time,
    race,
    resuming,
    risk_race,
    route_races,
    search_size,
)
from rrx.statistics import describe

_KEYS = {
    "statistics": ("solver_seconds",),
    "indexing_time": (),
    "product_rate": (),
    "reading_time": (),
    "risk_race": risk_race.KEYS,
    "cycles_race": route_races.CYCLES_KEYS,
    "betweenness_race": route_races.BETWEENNESS_KEYS,
    "resuming": resuming.KEYS,
    "search_size": search_size.KEYS,
    "sizes_race": race.KEYS,
}


def check_keys(name: str, keys: dict[str, Any]) -> None:
    """Refuses the keys that the measurement does not take."""
    if unknown := keys.keys() - _KEYS[one_of("measurement", name, _KEYS)]:
        raise RrxError(f"problem {name} takes no {min(unknown)}")


def measure(name: str, graph: Graph, resources: Resources, **keys: Any) -> dict[str, Any]:
    check_keys(name, keys)
    if name == "sizes_race":
        return race.race(graph, resources, **keys)
    if name == "risk_race":
        return risk_race.race(graph, resources, **keys)
    if name == "cycles_race":
        return route_races.race_cycles(graph, resources, **keys)
    if name == "betweenness_race":
        return route_races.race_betweenness(graph, resources, **keys)
    if name == "resuming":
        return resuming.resuming(**keys)
    if name == "indexing_time":
        return indexing_time.indexing_time(graph, resources)
    if name == "search_size":
        return search_size.search_size(graph, resources, **keys)
    if name == "reading_time":
        from rrx.runner.measurements.reading_time import reading_time  # slow to import

        return reading_time(graph)
    return describe(graph, resources, **keys) if name == "statistics" else product_rate(resources)
