from rrx.arrays import Ids
from rrx.native.common.watch import Watch
from rrx.native.engine.long_paths.network import Network

class Repair:
    @property
    def steps(self) -> int: ...
    def __init__(
        self,
        network: Network,
        ends: Ids,
        walk: Ids,
        multipliers: Ids,
        most_hops: int,
        key: int,
        watch: Watch,
    ) -> None: ...
    def run(self, effort: int) -> Ids | None: ...
