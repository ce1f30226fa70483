import numpy as np
from numpy.typing import NDArray

from rrx.arrays import Ids
from rrx.native.common.watch import Watch

LANES: int
VARIANTS: tuple[str, ...]

def supported_variants() -> list[str]: ...

class Step:
    products: int
    def __init__(
        self,
        entries: Ids,
        heads: Ids,
        firsts: Ids,
        counts: Ids,
        shape: tuple[int, int],
        stride: int,
        carry: bool,
        key: int,
    ) -> None: ...
    def apply(
        self,
        previous: NDArray[np.uint64],
        x: NDArray[np.uint64],
        out: NDArray[np.uint64],
        totals: NDArray[np.uint64] | None,
        variant: str,
        threads: int,
        watch: Watch,
    ) -> None: ...
