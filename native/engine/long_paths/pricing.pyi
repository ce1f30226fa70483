import numpy as np
from numpy.typing import NDArray

from rrx.native.engine.long_paths.costs import Costs

class Pricing:
    path: NDArray[np.int32] | None
    mixed_hops: float
    passes: int
    refutes: bool
    @property
    def least_hops(self) -> float: ...
    @property
    def steps(self) -> int: ...
    def __init__(
        self, costs: Costs, ends: NDArray[np.int32], walks: list[NDArray[np.int32]]
    ) -> None: ...
    def walks(self) -> tuple[list[NDArray[np.int32]], NDArray[np.float64]]: ...
    def improve(self, most_hops: int, gap: float, rounds: int) -> None: ...
