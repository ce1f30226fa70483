from rrx.arrays import Ids, Offsets, Ticks
from rrx.native.common.watch import Watch

class Events:
    departures: Ticks
    arrivals: Ticks
    slot_starts: Ids
    slots: Ids
    heads: Ids
    arc_starts: Ids
    tails: Ids
    vertex_starts: Ids
    by_vertex: Ids
    longest_trip: int
    def __init__(
        self,
        n: int,
        tails: Ids,
        heads: Ids,
        edge_starts: Ticks,
        departures: Ticks,
        arrivals: Ticks,
        by_arrival: Offsets,
        directed: bool,
        most_events: int,
        watch: Watch,
    ) -> None: ...
