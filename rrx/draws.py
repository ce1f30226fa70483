"""Seeded random numbers that are the same on every machine.

NumPy promises a stable stream from its bit generators, but not from `Generator`'s methods.
"""

import zlib

import numpy as np
from numpy.typing import NDArray


class Draws:
    """One stream for each `seed` and `purpose`, so that a new kind of draw shifts no other."""

    def __init__(self, seed: int, purpose: str) -> None:
        self._bits = np.random.PCG64([seed, zlib.crc32(purpose.encode())])

    def word(self) -> int:
        """The next 64 random bits."""
        return int(self._bits.random_raw())

    def below(self, bound: int, size: int) -> NDArray[np.int64]:
        """An array of `size` integers in 0..bound-1, with a bias under `bound / 2**64`."""
        return (self._bits.random_raw(size) % np.uint64(bound)).astype(np.int64)

    def permutation(self, size: int) -> NDArray[np.int64]:
        """The integers 0..size-1 in random order."""
        return np.argsort(self._bits.random_raw(size), kind="stable")
