"""Sorts edges by time, several times faster than a stable argsort does."""

from typing import TypeVar

import numpy as np

from rrx.arrays import Ids, Ticks
from rrx.native.reading.rows import gather

_Column = TypeVar("_Column", Ids, Ticks)
_CACHED_ROWS = 2**15


class TimeOrder:
    """The stable order of some times."""

    def __init__(self, times: Ticks) -> None:
        self._times: Ticks | None = times
        self._keys: Ticks | None = None  # each ends in the bits of a row
        self._bits = len(times).bit_length()
        if (times[1:] >= times[:-1]).all():
            return
        self._first = int(times.min())
        if (int(times.max()) - self._first).bit_length() + self._bits > 63:
            self._keys = np.argsort(times, kind="stable")
            return
        # With the row number in the low bits, NumPy's vectorised unstable sort is stable.
        self._keys, self._times = np.empty_like(times), None
        for start in range(0, len(times), _CACHED_ROWS):
            keys = self._keys[start : start + _CACHED_ROWS]
            np.subtract(times[start : start + _CACHED_ROWS], self._first, out=keys)
            keys <<= self._bits
            keys |= np.arange(start, start + len(keys))
        self._keys.sort()

    def of(self, column: _Column) -> _Column:
        """The values of `column`, which has one for each time, in this order."""
        if self._keys is None:
            return column
        ordered = np.empty(len(column), column.dtype)
        gather(np.ascontiguousarray(column), self._keys, ordered, (1 << self._bits) - 1)
        return ordered

    def times(self) -> Ticks:
        """The sorted times. This uses the order up, so it comes last."""
        if self._times is not None:
            return self.of(self._times)
        assert self._keys is not None
        self._keys >>= self._bits
        self._keys += self._first
        return self._keys
