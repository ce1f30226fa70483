"""Numbers distinct values as they stream by.

It is a hash table with linear probing, driven a whole slice at a time. With a million distinct
texts, that is several times as fast as polars' categories, since the cache misses overlap.
"""

import numpy as np
import polars as pl
from numpy.typing import NDArray

from rrx.arrays import Ids, Offsets
from rrx.graph import check_size


class Vocabulary:
    def __init__(self, dtype: pl.DataType) -> None:
        self.words = pl.Series(dtype=dtype)
        self._seed = 0
        self._rebuild(0)

    def add(self, values: pl.Series) -> Ids:
        """The position in `words` of each value, none of which is null."""
        if 1.5 * (len(self.words) + len(values)) > len(self._keys):
            self._rebuild(len(values))
        while True:
            ids = self._add(values)
            if (self.words.gather(ids) == values).all():
                return ids
            self._seed += 1  # two values have one hash
            self._rebuild(len(values))

    def _add(self, values: pl.Series) -> Ids:
        slots = self._slots(values)
        ids = self._ids[slots]
        new = np.flatnonzero(ids < 0)
        if len(new):
            check_size(len(self.words) + len(new), 0)
            self._ids[slots[new]] = new
            chosen = new[self._ids[slots[new]] == new]  # one row for each new value
            self._ids[slots[chosen]] = len(self.words) + np.arange(len(chosen))
            ids[new] = self._ids[slots[new]]
            words = values.gather(chosen)
            # A copy lets go of the buffer that holds the whole slice's text.
            words = words + "" if words.dtype == pl.String else words
            self.words = pl.concat([self.words, words], rechunk=self.words.n_chunks() > 6)
        return ids

    def _rebuild(self, room: int) -> None:
        size = 1 << (2 * (len(self.words) + room) + 1).bit_length()
        self._keys: NDArray[np.uint64] = np.zeros(size, np.uint64)
        self._ids: Ids = np.full(size, -1, np.int32)
        self._ids[self._slots(self.words)] = np.arange(len(self.words))

    def _hashes(self, values: pl.Series) -> NDArray[np.uint64]:
        return values.hash(self._seed).to_numpy()

    def _slots(self, values: pl.Series) -> Offsets:
        """Finds or claims the slot of each value's hash."""
        hashes = self._hashes(values) | np.uint64(1)  # 0 marks a free slot
        mask = len(self._keys) - 1
        slots = (hashes >> np.uint64(24)).view(np.int64) & mask
        rows = np.flatnonzero(self._keys[slots] != hashes)
        while len(rows):
            tried, wanted = slots[rows], hashes[rows]
            free = self._keys[tried] == 0
            self._keys[tried[free]] = wanted[free]
            rows = rows[self._keys[tried] != wanted]
            slots[rows] = (slots[rows] + 1) & mask
        return slots
