from rrx.arrays import Ids, Mask, Ticks
from rrx.native.common.watch import Watch
from rrx.native.engine.rules import Rules

class Walks:
    rules: Rules
    low: Ids
    high: Ids | None
    parents: Ids | None
    def __init__(
        self,
        rules: Rules,
        ranged: bool,
        positions: tuple[Ids, Ids] | tuple[None, None],
        halo: int | None,
        threads: int,
        watch: Watch,
    ) -> None: ...
    def finish(self) -> None: ...
    def cover(self, slot: int) -> None: ...
    def take(
        self,
        groups: Ids,
        cursors: Ids,
        ends: Ids,
        listed: Ids | None,
        ranks: Ticks | None,
        wanted: Mask,
        least_hops: int,
        width: int,
    ) -> tuple[Ids, Ids]: ...
