from rrx.arrays import Ids, Ticks
from rrx.native.common.meter import Meter

def scan(
    expansion: object, by_time: Ids, by_last: Ids, last: Ticks, meter: Meter
) -> tuple[Ids, list[int]]: ...
