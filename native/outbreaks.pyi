import numpy as np
from numpy.typing import NDArray

from rrx.graph import Arcs
from rrx.native.common.watch import Watch
from rrx.query import Query

BYTES_PER_VERTEX: int

class Outbreaks:
    def __init__(
        self,
        arcs: Arcs,
        link_starts: NDArray[np.int64],
        probabilities: NDArray[np.float64],
        query: Query,
    ) -> None: ...
    def count(
        self, draws: int, key: int, threads: int, watch: Watch
    ) -> tuple[NDArray[np.int64], int]: ...
