from rrx.arrays import Ids, Mask, Ticks
from rrx.graph import Arcs

class Plan:
    n: int
    m: int
    task_count: int
    max_hops: int
    target: int
    closed: bool
    walks: bool
    takes_time: bool
    arcs: Ids  # which of the given arcs is at each forward position
    def __init__(
        self,
        arcs: Arcs,
        min_wait: Ticks,
        max_wait: Ticks,
        strict: bool,
        max_hops: int,
        span: int,
        target: int | None,
        closed: bool,
        walks: bool,
    ) -> None: ...
    def begin_with(self, tails: Ids, may_begin: Mask) -> None: ...
    def roots(self) -> Ids: ...
