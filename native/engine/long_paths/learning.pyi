from rrx.arrays import Ids
from rrx.native.common.watch import Watch
from rrx.native.engine.long_paths.costs import Costs
from rrx.native.engine.long_paths.network import Network

class Learner:
    steps: int
    def __init__(self, network: Network, memory: int) -> None: ...
    def search(
        self, ends: Ids, most_hops: int, effort: int, costs: Costs | None, key: int, watch: Watch
    ) -> Ids | None: ...
