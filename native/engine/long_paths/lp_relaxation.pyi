import numpy as np
from numpy.typing import NDArray

class LpRelaxation:
    steps: int
    def __init__(self, n: int, most_walks: int, room: int, penalty: float) -> None: ...
    def shares(self) -> NDArray[np.float64]: ...
