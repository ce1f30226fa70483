from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

_Columns = Sequence[Any]  # contiguous times, tails, heads, and rows or None
_Longs = NDArray[np.int64]

def bucket_sizes(times: _Longs, first: int, shift: int, buckets: int) -> _Longs:
    """How many `times` are in each bucket, which is `time - first >> shift`."""

def scatter(columns: _Columns, ordered: _Columns, first: int, shift: int, places: _Longs) -> None:
    """Copies each edge into `ordered`, at the next of its bucket's `places`, which it advances."""

def sort_bucket(columns: _Columns, first: int, bits: int) -> None:
    """Sorts edges in place and stably, whose `time - first` differ only in the lowest `bits`."""
