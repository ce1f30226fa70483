from numpy.typing import ArrayLike

from rrx.arrays import Ids
from rrx.native.common.watch import Watch
from rrx.native.engine.long_paths.network import Network

LEAST_MULTIPLIER: int

class Costs:
    network: Network
    multipliers: Ids
    steps: int
    def __init__(self, network: Network, multipliers: ArrayLike, watch: Watch) -> None: ...
    def of_nodes(self) -> Ids: ...

def through_links(
    network: Network, multipliers: ArrayLike, costs: Ids, ends: Ids, barred: int, watch: Watch
) -> Ids: ...
