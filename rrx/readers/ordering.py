"""Sorts edges by time, several times faster than a stable argsort does."""

from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from rrx.arrays import Ids, Offsets, Ticks, offsets_of
from rrx.native.reading.rows import bucket_sizes, scatter, sort_bucket

_BUCKET_BITS = 8
_ROWS_PER_BUCKET = 2**12  # at least, on average


def in_time_order(tails: Ids, heads: Ids, times: Ticks, rows: Offsets | None) -> list[Any]:
    """The same columns, sorted by time; edges of one time keep their order.

    `rows` is any number for each edge, by which further columns can be put in that order too.
    """
    if all((part[1:] >= part[:-1]).all() for part in (times[:1000], times)):
        return [tails, heads, times, rows]
    columns = [c if c is None else np.ascontiguousarray(c) for c in (times, tails, heads, rows)]
    ordered = [c if c is None else np.empty_like(c) for c in columns]
    first, bits = int(times.min()), min((len(times) // _ROWS_PER_BUCKET).bit_length(), _BUCKET_BITS)
    shift = min(max((int(times.max()) - first).bit_length() - bits, 0), 63)
    halves = [_rows(columns, 0, len(times) // 2), _rows(columns, len(times) // 2, len(times))]
    with ThreadPoolExecutor(2) as pool:  # no lock: each call writes only its own rows of `ordered`
        early, late = pool.map(
            lambda half: bucket_sizes(half[0], first, shift, 2 ** max(bits, 1)), halves
        )
        bounds = offsets_of(early + late)
        places = (bounds[:-1].copy(), bounds[:-1] + early)
        list(pool.map(lambda half, own: scatter(half, ordered, first, shift, own), halves, places))
        list(
            pool.map(
                lambda a, b: sort_bucket(_rows(ordered, a, b), first, shift), bounds, bounds[1:]
            )
        )
    return [ordered[1], ordered[2], ordered[0], ordered[3]]


def _rows(columns: list[Any], start: int, end: int) -> list[Any]:
    return [column if column is None else column[start:end] for column in columns]
