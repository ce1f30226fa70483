import numpy as np
from numpy.typing import NDArray

from rrx.arrays import Ids, Mask, Offsets, Ticks
from rrx.native.common.watch import Watch
from rrx.query import Query

class Trail:
    steps: int
    overflowed: bool
    def __init__(
        self,
        index: tuple[Offsets, Ids, Ticks, Ticks, Ticks],
        query: Query,
        ends: Mask,
        objective: str,
        prune: bool,
        event_bytes: int,
        watch: Watch,
    ) -> None: ...
    def best_path(self) -> tuple[tuple[int, int, int, int], Ids]: ...
    def best_costs(self) -> NDArray[np.int64]: ...
    def event_keys(self) -> NDArray[np.int64]: ...

def search(trails: list[Trail], tails: Ids, first_arcs: Ids) -> None: ...
def wander(
    trails: list[Trail], starts: Ids, walks: int, key: int, moments: Ticks | None
) -> None: ...
