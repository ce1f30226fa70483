import numpy as np
from numpy.typing import NDArray

from rrx.native.common.watch import Watch
from rrx.native.engine.long_paths.costs import Costs
from rrx.native.engine.long_paths.network import Network

class Learner:
    steps: int
    def __init__(self, network: Network, memory: int) -> None: ...
    def search(
        self,
        ends: NDArray[np.int32],
        most_hops: int,
        effort: int,
        costs: Costs | None,
        key: int,
        watch: Watch,
    ) -> NDArray[np.int32] | None: ...
