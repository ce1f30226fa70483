import numpy as np
from numpy.typing import NDArray

from rrx.arrays import Ids, Mask, Offsets, Ticks
from rrx.native.common.watch import Watch
from rrx.query import Query

class Searcher:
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

def search(searchers: list[Searcher], tails: Ids, first_arcs: Ids) -> None: ...
def random_walks(
    searchers: list[Searcher], starts: Ids, walks: int, key: int, slot_times: Ticks | None
) -> None: ...
