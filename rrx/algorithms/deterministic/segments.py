"""Segments are the pieces from which `timed_feedback` puts a path together.

A timed feedback vertex set is a set of *appearances*, pairs of a vertex and a time, without whose
arcs the underlying graph is a forest. A *stop* is a source, or a visit to one of those appearances.
A *segment* leads from one stop to the next, or to the path's end, and all but its first and last
arc lie in the forest. Nodes are those of the δ-expansion: a vertex with a time of departure.

Casteigts, Himmel, Molter and Zschoche, "Finding temporal paths under waiting time constraints",
Algorithm 6.1.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from rrx.algorithms.deterministic.appearances import Appearance, touched
from rrx.algorithms.deterministic.expansion import Expansion
from rrx.algorithms.deterministic.forest import PYTHON_STEP, Forest
from rrx.native.common.meter import Meter

Table = dict[int, int]  # Lemma 2: each arc that can be taken, and the arc before it or -1


class Stop(NamedTuple):
    """A stop is a source, or an appearance at which the path arrives or from which it departs.

    The paper calls the set of those arrivals I, and that of the departures O.
    """

    vertex: int
    begin: int  # it is left from the nodes `begin` to `end - 1`
    end: int
    arrival: int | None = None  # for I


@dataclass(frozen=True, eq=False)
class Segment:
    """A segment is a sequence of vertices from a stop to `vertex`, with all ways to time it.

    `before` is the segment that is one hop shorter. `table` maps each arc that can be the last hop
    to an arc that can precede it, or to -1 on the first hop.
    """

    vertex: int
    table: Table
    hops: int
    before: "Segment | None"

    def chain(self) -> Iterator["Segment"]:
        """Yields this segment and then each shorter beginning of it."""
        segment: Segment | None = self
        while segment is not None:
            yield segment
            segment = segment.before

    @cached_property
    def inner(self) -> list[int]:
        return [segment.vertex for segment in self.chain()][1:]

    def route(self, arc: int) -> list[int]:
        """Returns the segment's arcs in order, given the last."""
        arcs = []
        for segment in self.chain():
            arcs.append(arc)
            arc = segment.table[arc]
        return arcs[::-1]


class Leg(NamedTuple):
    """A leg is a segment together with the arc that ends it, which fixes its times."""

    segment: Segment
    last_arc: int


@dataclass
class OutgoingLegs:
    """These are the legs that leave one stop: to each next stop, and to the ends of paths."""

    stops: dict[Stop, list[Leg]] = field(default_factory=lambda: defaultdict(list))
    endings: list[Leg] = field(default_factory=list)  # the earliest arrival of each segment


class Segments:
    """This finds the segments that leave each stop, when they are first needed.

    `chosen` is the timed feedback vertex set.
    """

    def __init__(self, expansion: Expansion, chosen: list[Appearance], meter: Meter) -> None:
        arcs, self.meter, self.max_hops = expansion.arcs, meter, expansion.max_hops
        self.arrivals, self.nodes = arcs.arrivals.tolist(), expansion.nodes.tolist()
        self.begins, self.ends = expansion.begins.tolist(), expansion.ends.tolist()
        self.goals = expansion.goals.tolist()
        self.stops: dict[int, set[Stop]] = defaultdict(set)
        self.all_arcs: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        self.forest_arcs: dict[tuple[int, int], list[int]] = defaultdict(list)
        self._onward: dict[Stop, OutgoingLegs] = {}
        departs = touched(arcs.tails, arcs.times, chosen).tolist()
        arrives = touched(arcs.heads, arcs.arrivals, chosen).tolist()
        for arc, (tail, head) in enumerate(
            zip(arcs.tails.tolist(), arcs.heads.tolist(), strict=True)
        ):
            meter.spend(PYTHON_STEP)
            self.all_arcs[tail][head].append(arc)
            if departs[arc]:
                self.stops[tail].add(Stop(tail, self.nodes[arc], self.nodes[arc] + 1))
            if arrives[arc]:
                self.stops[head].add(self._arrival_by(arc, head))
            if not departs[arc] and not arrives[arc]:
                self.forest_arcs[tail, head].append(arc)
        self.forest = Forest({(min(pair), max(pair)) for pair in self.forest_arcs})

    def after(self, stop: Stop) -> OutgoingLegs:
        if stop not in self._onward:
            self._onward[stop] = self._explore(stop)
        return self._onward[stop]

    def _explore(self, start: Stop) -> OutgoingLegs:
        """Follows any first arc, then arcs of the forest, then any arc into a stop."""
        onward, pending = OutgoingLegs(), []
        for head, arcs in self.all_arcs[start.vertex].items():
            if table := {arc: -1 for arc in arcs if start.begin <= self.nodes[arc] < start.end}:
                pending.append(Segment(head, table, 1, None))
                self._enter_stops(pending[-1], onward)
        while pending:
            segment = pending.pop()
            if self.goals[segment.vertex]:
                onward.endings.append(
                    Leg(segment, min(segment.table, key=self.arrivals.__getitem__))
                )
            if segment.hops == self.max_hops:
                continue
            behind = start.vertex if segment.before is None else segment.before.vertex
            for head, arcs in self.all_arcs[segment.vertex].items():
                if head in (behind, start.vertex):
                    continue
                if head in self.stops:
                    self._enter_stops(self._step(segment, head, arcs), onward)
                further = self._step(
                    segment, head, self.forest_arcs.get((segment.vertex, head), [])
                )
                if further.table:
                    pending.append(further)
        return onward

    def _step(self, segment: Segment, head: int, arcs: list[int]) -> Segment:
        self.meter.spend(PYTHON_STEP * (len(segment.table) + len(arcs)))
        earlier = sorted(segment.table, key=self.begins.__getitem__)
        longest = list(accumulate(((self.ends[arc], arc) for arc in earlier), max))
        table = {}
        for arc in arcs:
            opened = bisect_right(earlier, self.nodes[arc], key=self.begins.__getitem__)
            if opened and self.nodes[arc] < longest[opened - 1][0]:
                table[arc] = longest[opened - 1][1]
        return Segment(head, table, segment.hops + 1, segment)

    def _enter_stops(self, segment: Segment, onward: OutgoingLegs) -> None:
        for stop in self.stops.get(segment.vertex, ()):
            for arc in segment.table:
                if stop == self._arrival_by(arc, stop.vertex) or (
                    stop.arrival is None and self.begins[arc] <= stop.begin < self.ends[arc]
                ):
                    onward.stops[stop].append(Leg(segment, arc))
                    break

    def _arrival_by(self, arc: int, head: int) -> Stop:
        return Stop(head, self.begins[arc], self.ends[arc], self.arrivals[arc])
