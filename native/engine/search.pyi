import numpy as np
from numpy.typing import NDArray

from rrx.native.common.watch import Watch
from rrx.native.engine.walks import Walks

IS_FOUND: int
IS_REFUTED: int

class Search:
    def __init__(self, walks: Walks, trust_parents: bool, threads: int, watch: Watch) -> None: ...
    def run(
        self,
        group_starts: NDArray[np.int64],
        events: NDArray[np.int32],
        hops: NDArray[np.int32],
        effort: int,
        places: NDArray[np.int64] | None,
        routes: NDArray[np.int32] | None,
    ) -> NDArray[np.uint8]: ...
