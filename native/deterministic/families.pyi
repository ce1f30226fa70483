from rrx.arrays import Ids
from rrx.native.common.meter import Meter

def independent_paths(expansion: object, rank: int, meter: Meter) -> tuple[Ids, list[int]]: ...
