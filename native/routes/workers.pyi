from typing import TypeVar

from rrx.native.common.watch import Watch
from rrx.native.routes.plan import Plan
from rrx.native.routes.search import Search
from rrx.native.routes.tally import Tally

class Worker:
    search: Search
    tally: Tally
    stopped: bool
    def __init__(self, plan: Plan, has_goals: bool, watch: Watch, free_bytes: int) -> None: ...
    @property
    def out_of_memory(self) -> bool: ...

_Worker = TypeVar("_Worker", bound=Worker)

def deal(workers: list[_Worker], jobs: int) -> None: ...
def do_each(workers: list[_Worker], threads: int) -> None: ...
