from rrx.arrays import Ids
from rrx.native.common.watch import Watch
from rrx.native.routes.plan import Plan
from rrx.native.routes.workers import Worker

class Sharer(Worker):
    def __init__(self, plan: Plan, watch: Watch, free_bytes: int) -> None: ...
    def assign(
        self, tasks: Ids, known_hops: Ids | None, gave_up_at: Ids, allowance: int
    ) -> None: ...
