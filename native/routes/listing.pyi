import numpy as np
from numpy.typing import NDArray

from rrx.arrays import Ids
from rrx.native.common.watch import Watch
from rrx.native.routes.plan import Plan
from rrx.native.routes.workers import Worker

class Lister(Worker):
    def __init__(
        self,
        plan: Plan,
        has_goals: bool,
        watch: Watch,
        free_bytes: int,
        batch_rows: int,
        by_route: bool,
    ) -> None: ...
    def assign(self, begin: int, end: int) -> None: ...
    @property
    def finished(self) -> bool: ...
    def drain(self) -> tuple[Ids, Ids, NDArray[np.uint64]]: ...
