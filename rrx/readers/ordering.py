"""Sorts edges by time, several times faster than a stable argsort does."""

import numpy as np

from rrx.arrays import Offsets, Ticks


def time_order(times: Ticks) -> Offsets | slice:
    """The stable order of `times`, as an index."""
    if (times[1:] >= times[:-1]).all():
        return slice(None)
    bits, first = len(times).bit_length(), int(times.min())
    if (int(times.max()) - first).bit_length() + bits > 63:
        return np.argsort(times, kind="stable")
    # With the row number in the low bits, NumPy's vectorised unstable sort is stable.
    packed = times - first
    packed <<= bits
    packed |= np.arange(len(times), dtype=np.int32)
    packed.sort()
    packed &= (1 << bits) - 1
    return packed
