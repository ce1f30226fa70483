from rrx.arrays import Ids, Offsets, Ticks

def group_by_tail(
    n: int, tails: Ids, heads: Ids, times: Ticks, arrivals: Ticks
) -> tuple[Offsets, Ids]: ...
