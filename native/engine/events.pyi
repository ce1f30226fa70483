import numpy as np
from numpy.typing import NDArray

from rrx.native.common.watch import Watch

class Events:
    departures: NDArray[np.int64]
    arrivals: NDArray[np.int64]
    slot_starts: NDArray[np.int32]
    slots: NDArray[np.int32]
    heads: NDArray[np.int32]
    arc_starts: NDArray[np.int32]
    tails: NDArray[np.int32]
    vertex_starts: NDArray[np.int32]
    by_vertex: NDArray[np.int32]
    longest_trip: int
    def __init__(
        self,
        n: int,
        tails: NDArray[np.int32],
        heads: NDArray[np.int32],
        edge_starts: NDArray[np.int64],
        departures: NDArray[np.int64],
        arrivals: NDArray[np.int64],
        directed: bool,
        most_events: int,
        watch: Watch,
    ) -> None: ...
