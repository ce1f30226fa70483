import numpy as np
from numpy.typing import NDArray

class Blend:
    steps: int
    def __init__(self, n: int, most_walks: int, room: int, fine: float) -> None: ...
    def shares(self) -> NDArray[np.float64]: ...
