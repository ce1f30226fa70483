import numpy as np
from numpy.typing import ArrayLike, NDArray

class Texts:
    """The fields of one column: `data`, cut into pieces of these `lengths`."""

    def __init__(self, data: bytes, lengths: ArrayLike) -> None: ...
    def take(self, rows: NDArray[np.int32]) -> Texts:
        """The fields of these rows."""

    def empty(self) -> NDArray[np.bool_]:
        """Which fields are empty."""

    def integers(self) -> NDArray[np.int64] | None:
        """None unless each is empty (0), or is written just as a 64-bit integer prints."""

    def joined(self, first: bytes) -> bytes:
        """`first`, then each field with a NUL after it."""

class Vocabulary:
    """Numbers distinct words from 0. `seed` keys the hashes, and `kept_bits` masks them."""

    def __init__(self, seed: int, kept_bits: int = ...) -> None: ...
    def add(self, texts: Texts) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        """The number of each field, or -1 for an empty one; and the first row of each new word."""

def count_bytes(data: bytes, byte: int, end: int) -> int:
    """`data.count(byte, 0, end)`, many times as fast."""

def split(
    data: bytes, mark: int, positions: list[int], header: bytes = b""
) -> tuple[NDArray[np.int32], list[Texts], NDArray[np.bool_], int, bool]:
    """Splits whole lines of UTF-8 at the byte `mark`, and leaves out blank rows.

    It returns, for the rows: their lines from 0, their numbers of fields, and those up to the last
    that is filled. Then, for each of `positions`, its fields without the space around them, and
    which were quoted. Then the line of a quote that is not closed properly, or -1. Last, whether
    a line may be a comment, or is the `header` again.
    """
