from collections.abc import Callable

from rrx.arrays import Ids, Offsets, Ticks
from rrx.native.common.watch import Watch

class Copier:
    def __init__(
        self,
        first_arcs: Offsets,
        heads: Ids,
        times: Ticks,
        arrivals: Ticks,
        allowances: Ticks,
        reserve: Callable[[int], None],
        watch: Watch,
    ) -> None: ...
    def run(
        self,
        first: tuple[Offsets, Ids],
        min_wait: Ticks,
        max_wait: Ticks,
        strict: bool,
        max_hops: int,
    ) -> Ticks: ...
