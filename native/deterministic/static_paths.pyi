from rrx.arrays import Ids, Mask, Offsets
from rrx.native.common.meter import Meter

def core(lows: Ids, highs: Ids, kept: Mask) -> Mask: ...
def try_all(
    expansion: object, by_edge: Ids, edge_starts: Offsets, first_edge: Offsets, meter: Meter
) -> tuple[Ids, list[int]]: ...
