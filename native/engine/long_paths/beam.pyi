import numpy as np
from numpy.typing import NDArray

from rrx.native.common.watch import Watch
from rrx.native.engine.long_paths.network import Network

def bytes_per_width(network: Network) -> int: ...

class Beam:
    steps: int
    def __init__(self, network: Network, width: int, most_hops: int, watch: Watch) -> None: ...
    def run(
        self, prices: NDArray[np.int32], ends: NDArray[np.int32]
    ) -> tuple[NDArray[np.int32], NDArray[np.int32]]: ...
    def path(self, trail: int) -> NDArray[np.int32]: ...
