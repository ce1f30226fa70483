from rrx.native.common.watch import Watch
from rrx.native.engine.long_paths.network import Network
from rrx.native.engine.walks import Walks

class Unfolding:
    def __init__(self, walks: Walks, memory: int) -> None: ...
    def run(self, last_slot: int, watch: Watch) -> Network: ...
