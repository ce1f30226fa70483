import numpy as np
from numpy.typing import NDArray

from rrx.native.common.watch import Watch
from rrx.native.engine.walks import Walks

IS_FOUND: int
IS_REFUTED: int

class Search:
    path: tuple[int, list[int]] | None
    def __init__(self, walks: Walks, threads: int, watch: Watch) -> None: ...
    def run(
        self,
        group_starts: NDArray[np.int64],
        events: NDArray[np.int32],
        hops: NDArray[np.int32],
        effort: int,
        keep_path: bool,
    ) -> NDArray[np.uint8]: ...
