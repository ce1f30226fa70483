from rrx.native.common.watch import Watch
from rrx.native.engine.walks import Walks

class Relaxation:
    path: tuple[int, list[int]] | None
    def __init__(self, walks: Walks, memory: int, watch: Watch) -> None: ...
    def run(self, event: int, most_hops: int, effort: int) -> tuple[bool, int]: ...
