import numpy as np
from numpy.typing import NDArray

class Layer:
    events: NDArray[np.int32]
    vertices: NDArray[np.int32]
    size: int
    term_count: int

def want_only(layers: list[Layer], wanted: NDArray[np.bool_]) -> None: ...
