import numpy as np
from numpy.typing import NDArray

from rrx.native.reading.fields import Texts

class Vocabulary:
    """Numbers distinct words from 0. `seed` keys the hashes, and `kept_bits` masks them."""

    def __init__(self, seed: int, kept_bits: int = ...) -> None: ...
    def add(self, texts: Texts) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        """The number of each field, or -1 for an empty one; and the first row of each new word."""
