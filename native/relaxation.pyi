from rrx.native.walks import Walks
from rrx.native.watch import Watch

class Relaxation:
    path: tuple[int, list[int]] | None
    def __init__(self, walks: Walks, memory: int, watch: Watch) -> None: ...
    def run(self, event: int, most_hops: int, effort: int) -> tuple[bool, int]: ...
