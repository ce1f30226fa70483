from rrx.arrays import Ids
from rrx.native.common.watch import Watch
from rrx.native.engine.many_sources.batch_walks import BatchWalks

class Prover:
    def __init__(self, walks: BatchWalks, max_hops: int, capacity: int) -> None: ...
    def settle(
        self, lane: int, among: Ids | None, budget: int, pruning: int, own_watch: Watch
    ) -> tuple[Ids, Ids]: ...
