from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from rrx.arrays import Ids
from rrx.native.common.watch import Watch
from rrx.native.engine.rules import Rules
from rrx.native.engine.sieving.layer import Layer

def spin(isa: int, products: int, threads: int) -> int: ...

class Circuit:
    mixed: bool
    dimensions: int
    products_made: int
    def __init__(
        self,
        layers: list[Layer],
        rules: Rules,
        capacity: Ids | None,
        start_counts: bool,
        end_counts: bool,
        isa: int,
        watch: Watch,
    ) -> None: ...
    def memory(self, summed: int, threads: int) -> int: ...
    def products(self, summed: int) -> float: ...
    def evaluate(
        self, key: int, summed: int, subsets: Iterable[int], threads: int
    ) -> NDArray[np.uint64]: ...
