from rrx.arrays import Ids
from rrx.native.common.meter import Meter

def shortest_walks(expansion: object, meter: Meter) -> tuple[Ids, list[int]]: ...
