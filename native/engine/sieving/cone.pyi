import numpy as np
from numpy.typing import NDArray

from rrx.native.common.watch import Watch
from rrx.native.engine.rules import Rules
from rrx.native.engine.walks import Walks

class Layer:
    events: NDArray[np.int32]
    vertices: NDArray[np.int32]
    size: int
    term_count: int

class Cones:
    is_whole: bool
    def __init__(self, walks: Walks, threads: int, watch: Watch) -> None: ...
    def build(
        self,
        rules: Rules,
        events: NDArray[np.int32],
        hops: int,
        memory: int,
        breadth: int,
        first: int = 0,
    ) -> list[Layer] | None: ...
