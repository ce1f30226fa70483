from collections.abc import Sequence

from rrx.arrays import Ids
from rrx.native.common.watch import Watch
from rrx.native.engine.walks import Walks

MOST_MULTISETS: int
BYTES_PER_EVENT: int
BYTES_PER_VERTEX: int

class ColorSets:
    swept: int
    def __init__(self, walks: Walks, digit_of: Ids, sizes: Sequence[int], watch: Watch) -> None: ...
    def cover(self, slot: int) -> None: ...
