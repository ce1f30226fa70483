from rrx.arrays import Ids
from rrx.native.common.watch import Watch
from rrx.native.engine.many_sources.batch_walks import BatchWalks
from rrx.native.engine.many_sources.dominators import Dominators

class Prover:
    def __init__(self, walks: BatchWalks, max_hops: int, capacity: int) -> None: ...
    def settle(
        self,
        lane: int,
        among: Ids | None,
        budget: int,
        pruning: int,
        own_watch: Watch,
        dominators: Dominators | None,
    ) -> tuple[Ids, Ids]: ...
