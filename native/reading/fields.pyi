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

def split(
    data: bytes, mark: int, positions: list[int], header: bytes = b""
) -> tuple[NDArray[np.int32], list[Texts], NDArray[np.bool_], int, bool]:
    """Splits whole lines of UTF-8 at the byte `mark`, and leaves out blank rows.

    It returns, for the rows: their lines from 0, their numbers of fields, and those up to the last
    that is filled. Then, for each of `positions`, its fields without the space around them, and
    which were quoted. Then the line of a quote that is not closed properly, or -1. Last, whether
    a line may be a comment, or is the `header` again.
    """
