import numpy as np
from numpy.typing import ArrayLike, NDArray

NO_PATH: int

class Network:
    vertices: NDArray[np.int32]
    events: NDArray[np.int32]
    moments: NDArray[np.int32]
    link_starts: NDArray[np.int32]
    links: NDArray[np.int32]
    lows: NDArray[np.int32]
    names: NDArray[np.int32]
    def __init__(
        self,
        vertices: NDArray[np.int32],
        events: NDArray[np.int32],
        moments: NDArray[np.int32],
        link_starts: NDArray[np.int32],
        links: NDArray[np.int32],
        lows: NDArray[np.int32],
        names: NDArray[np.int32],
    ) -> None: ...
    def lows_of(self, nodes: ArrayLike) -> NDArray[np.int32]: ...
    def raise_lows(self, nodes: ArrayLike, lows: ArrayLike) -> None: ...
    def keeping(self, kept_links: NDArray[np.bool_]) -> tuple[Network, NDArray[np.int32]]: ...
