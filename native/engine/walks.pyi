import numpy as np
from numpy.typing import NDArray

from rrx.native.common.watch import Watch
from rrx.native.engine.rules import Rules

_Ints = NDArray[np.int32]

class Walks:
    rules: Rules
    low: _Ints
    high: _Ints | None
    parents: _Ints | None
    def __init__(
        self,
        rules: Rules,
        ranged: bool,
        positions: tuple[_Ints, _Ints] | tuple[None, None],
        halo: int | None,
        threads: int,
        watch: Watch,
    ) -> None: ...
    def finish(self) -> None: ...
    def cover(self, slot: int) -> None: ...
    def take(
        self,
        groups: _Ints,
        cursors: _Ints,
        ends: _Ints,
        listed: _Ints | None,
        ranks: NDArray[np.int64] | None,
        wanted: NDArray[np.bool_],
        least_hops: int,
        width: int,
    ) -> tuple[_Ints, _Ints]: ...
