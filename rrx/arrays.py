"""Array types and the few operations on ragged arrays that several modules need."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Ids = NDArray[np.int32]
Ticks = NDArray[np.int64]
Offsets = NDArray[np.int64]
Mask = NDArray[np.bool_]


def columns_of(rows: ArrayLike, *names: str) -> Ticks:
    """A column for each name. It rounds no number, and takes no rows of another length."""
    given = np.asarray(rows)
    if given.size and given.ndim > 1 and given.shape[-1] != len(names):
        raise ValueError(f"each row must be ({', '.join(names)})")
    if given.dtype.kind == "f" and (given % 1).any():
        raise ValueError(f"{', '.join(names)} must be whole numbers")
    return np.asarray(rows, np.int64).reshape(-1, len(names)).T


def offsets_of(counts: NDArray[np.integer]) -> Offsets:
    """Where each of several runs starts, then their total length."""
    offsets = np.zeros(len(counts) + 1, np.int64)
    np.cumsum(counts, out=offsets[1:])
    return offsets


def run_starts(values: NDArray[np.integer]) -> Offsets:
    """The positions at which a run of equal values begins."""
    changes = np.ones(len(values), np.bool_)
    np.not_equal(values[1:], values[:-1], out=changes[1:])
    return np.flatnonzero(changes)


def ranges(starts: NDArray[np.integer], counts: NDArray[np.integer]) -> Offsets:
    """`arange(start, start + count)` for each pair, joined."""
    offsets = offsets_of(counts)
    joined: Offsets = np.arange(offsets[-1]) + np.repeat(starts - offsets[:-1], counts)
    return joined


def dense_ranks(*columns: NDArray[np.integer]) -> tuple[Offsets, Offsets]:
    """Each row's rank among the distinct rows, by the first column first; one row of each rank."""
    order = np.lexsort(columns[::-1])
    fresh = np.zeros(len(order), np.bool_)
    for column in columns:
        fresh[run_starts(column[order])] = True
    ranks = np.empty(len(order), np.int64)
    ranks[order] = np.cumsum(fresh) - 1
    return ranks, order[fresh]
