"""Sorts rows in short steps, so that a large sort cannot overrun the time limit."""

import numpy as np
from numpy.typing import NDArray

from rrx.arrays import Offsets
from rrx.native.common.thresholds import threshold
from rrx.native.common.watch import Watch

_FEW_ROWS = 2**12


def sorted_order(watch: Watch, *columns: NDArray[np.integer]) -> Offsets:
    """The stable order of the rows, by the first column first: a radix sort of 16 bits a step."""
    if len(columns[0]) <= threshold(_FEW_ROWS, 0):
        return np.lexsort(columns[::-1])
    order = np.arange(len(columns[0]))
    for column in reversed(columns):
        least = int(column.min())
        for shift in range(0, (int(column.max()) - least).bit_length(), 16):
            watch.check()
            digits = (np.subtract(column, least, dtype=np.int64) >> shift).astype(np.uint16)
            order = order[np.argsort(digits[order], kind="stable")]
    return order
