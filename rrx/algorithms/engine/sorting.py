"""Sorts rows in short steps, so that a large sort cannot overrun the time limit."""

import numpy as np
from numpy.typing import NDArray

from rrx.arrays import Offsets
from rrx.native.common.thresholds import threshold
from rrx.native.common.watch import Watch

_FEW_ROWS = 2**9
_MOST_ROWS_AT_ONCE = 2**21


def sorted_order(watch: Watch, *columns: NDArray[np.integer]) -> Offsets:
    """The stable order of the rows, by the first column first.

    If a row and its number fit in one word, and the rows are not too many, the words are sorted.
    Otherwise it is a radix sort of 16 bits a step.
    """
    rows = len(columns[0])
    if rows <= threshold(_FEW_ROWS, 0):
        return np.lexsort(columns[::-1])
    order, row_bits = np.arange(rows), rows.bit_length()
    lows = [int(column.min()) for column in columns]
    widths = [(int(each.max()) - low).bit_length() for each, low in zip(columns, lows, strict=True)]
    fields = list(zip(columns, lows, widths, strict=True))[::-1]
    if rows <= threshold(_MOST_ROWS_AT_ONCE, 8) and sum(widths) + row_bits < 64:
        watch.check()
        shift = row_bits
        for column, least, width in fields:
            order |= np.subtract(column, least, dtype=np.int64) << shift
            shift += width
        order.sort()
        order &= 2**row_bits - 1
        return order
    for column, least, width in fields:
        for shift in range(0, width, 16):
            watch.check()
            digits = (np.subtract(column, least, dtype=np.int64) >> shift).astype(np.uint16)
            order = order[np.argsort(digits[order], kind="stable")]
    return order
