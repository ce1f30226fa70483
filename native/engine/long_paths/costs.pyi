import numpy as np
from numpy.typing import ArrayLike, NDArray

from rrx.native.common.watch import Watch
from rrx.native.engine.long_paths.network import Network

LEAST_PRICE: int

class Costs:
    network: Network
    prices: NDArray[np.int32]
    steps: int
    def __init__(self, network: Network, prices: ArrayLike, watch: Watch) -> None: ...
    def of_nodes(self) -> NDArray[np.int32]: ...

def through_links(
    network: Network,
    prices: ArrayLike,
    costs: NDArray[np.int32],
    ends: NDArray[np.int32],
    barred: int,
    watch: Watch,
) -> NDArray[np.int32]: ...
