from rrx.arrays import Ids
from rrx.native.common.watch import Watch
from rrx.native.engine.rules import Rules
from rrx.native.engine.sieving.layer import Layer
from rrx.native.engine.walks import Walks

class Cones:
    is_whole: bool
    listed_bytes: int
    def __init__(self, walks: Walks, threads: int, watch: Watch) -> None: ...
    def build(
        self,
        rules: Rules,
        events: Ids,
        hops: int,
        memory: int,
        thinning: tuple[int, int, int, bool] | None,
        first: int = 0,
    ) -> list[Layer] | None: ...
