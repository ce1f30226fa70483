from rrx.arrays import Ids, Mask
from rrx.graph import Arcs
from rrx.query import Query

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
    def __init__(self, arcs: Arcs, query: Query, span: int, closed: bool, threads: int) -> None: ...
    def begin_with(self, may_begin: Mask) -> None: ...
    def roots(self) -> Ids: ...
