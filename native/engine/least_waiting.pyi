from rrx.arrays import Ids, Ticks
from rrx.native.common.watch import Watch
from rrx.native.engine.walks import Walks

class LeastWaiting:
    values: Ticks
    def __init__(self, walks: Walks, watch: Watch) -> None: ...
    def arcs_within(self, limits: Ticks) -> tuple[Ids, Ids, Ticks]: ...
