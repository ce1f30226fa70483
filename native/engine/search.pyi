import numpy as np
from numpy.typing import NDArray

from rrx.arrays import Ids, Offsets
from rrx.native.common.watch import Watch
from rrx.native.engine.color_sets import ColorSets
from rrx.native.engine.walks import Walks

IS_FOUND: int
IS_REFUTED: int

class Search:
    def __init__(
        self, walks: Walks, trust_parents: bool, share_prefixes: bool, threads: int, watch: Watch
    ) -> None: ...
    def use_colors(self, colors: ColorSets) -> None: ...
    def run(
        self,
        group_starts: Offsets,
        events: Ids,
        hops: Ids,
        effort: int,
        places: Offsets | None,
        witnesses: Ids | None,
    ) -> NDArray[np.uint8]: ...
