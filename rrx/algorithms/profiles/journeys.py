"""The best journeys to a target: the paths that none beats by leaving later or arriving sooner.

A walk of the profile that is a path is such a journey. Where one is not, the departures between
the journeys on either side of it are searched, by one query of earliest arrival after another.
"""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace

from rrx.algorithms.profiles.departures import Departures
from rrx.errors import RrxError
from rrx.graph import Arcs
from rrx.query import Query


def journeys(departures: Departures, query: Query) -> Iterator[Arcs]:
    """Each journey as soon as it is proved, with the fewest hops for its times."""
    last, deadline, is_gap = len(departures.times) - 1, query.deadline, not departures.by_walks
    gaps = []
    for walk in departures.walks() if departures.by_walks else ():
        if not walk.is_path:
            is_gap = True
            continue
        yield departures.path(walk.arcs)
        if is_gap:  # what leaves with this journey arrives no sooner
            gaps.append((walk.departure + 1, last, deadline))
        last, deadline, is_gap = walk.departure - 1, walk.arrival - 1, False
    if is_gap:
        gaps.append((0, last, deadline))
    for first, last, deadline in gaps:
        yield from _searched(departures, first, last, replace(query, deadline=deadline))


def _searched(departures: Departures, first: int, last: int, query: Query) -> Iterator[Arcs]:
    """The journeys that begin with the departures `first` to `last`."""
    known = None
    while first <= last:
        solution = departures.earliest(first, last, query)
        if solution.decision is not None:
            raise RrxError("journeys needs an algorithm that returns paths, not only a decision")
        if not len((path := solution.path).tails):
            break
        if known is not None and known.arrivals[-1] < path.arrivals[-1]:
            yield known
        known, first = path, bisect_right(departures.times, int(path.times[0]))
    if known is not None:
        yield known
