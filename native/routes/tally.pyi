import numpy as np
from numpy.typing import NDArray

class Tally:
    out_of_memory: bool
    def __init__(self, free_bytes: int) -> None: ...
    def terms(self) -> NDArray[np.uint64]: ...
