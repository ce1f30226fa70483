import numpy as np
from numpy.typing import NDArray

from rrx.native.common.watch import Watch
from rrx.native.engine.long_paths.network import Network

class Repair:
    @property
    def steps(self) -> int: ...
    def __init__(
        self,
        network: Network,
        ends: NDArray[np.int32],
        walk: NDArray[np.int32],
        prices: NDArray[np.int32],
        most_hops: int,
        key: int,
        watch: Watch,
    ) -> None: ...
    def run(self, effort: int) -> NDArray[np.int32] | None: ...
