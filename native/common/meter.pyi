from rrx.native.common.watch import Watch

class Meter:
    steps: int
    def __init__(
        self,
        watch: Watch,
        allowance: float,
        too_long: Exception,
        free_bytes: float,
        too_big: Exception,
    ) -> None: ...
    def spend(self, steps: int) -> int: ...
