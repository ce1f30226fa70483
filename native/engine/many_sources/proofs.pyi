from rrx.arrays import Ids
from rrx.native.common.watch import Watch
from rrx.native.engine.many_sources.marks import Marks

class Prover:
    def __init__(self, marks: Marks, max_hops: int, capacity: int) -> None: ...
    def settle(
        self, seat: int, among: Ids | None, budget: int, weeding: int, turn: Watch
    ) -> tuple[Ids, Ids]: ...
