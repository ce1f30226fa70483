import numpy as np
from numpy.typing import NDArray

_Integers = NDArray[np.int32] | NDArray[np.int64]

def gather(values: _Integers, indices: _Integers, out: _Integers, mask: int = -1) -> None:
    """Sets `out` to `values[indices & mask]`. All are contiguous; `out` is typed as `values`."""
