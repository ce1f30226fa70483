import numpy as np
from numpy.typing import NDArray

from rrx.arrays import Ids
from rrx.native.common.meter import Meter

def count_paths(
    expansion: object, colors: Ids, most: int, modulus: int, meter: Meter
) -> NDArray[np.uint64]: ...
