import numpy as np
from numpy.typing import NDArray

from rrx.arrays import Ids
from rrx.native.engine.long_paths.costs import Costs

class LagrangianBound:
    path: Ids | None
    lp_hops: float
    refutes: bool
    @property
    def steps(self) -> int: ...
    def __init__(self, costs: Costs, ends: Ids, walks: list[Ids]) -> None: ...
    def walks(self) -> tuple[list[Ids], NDArray[np.float64]]: ...
    def improve(self, most_hops: int, gap: float, rounds: int) -> None: ...
