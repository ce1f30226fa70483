from numpy.typing import ArrayLike

from rrx.arrays import Ids, Mask

NO_PATH: int

class Network:
    vertices: Ids
    events: Ids
    moments: Ids
    link_starts: Ids
    links: Ids
    lows: Ids
    names: Ids
    def __init__(
        self,
        vertices: Ids,
        events: Ids,
        moments: Ids,
        link_starts: Ids,
        links: Ids,
        lows: Ids,
        names: Ids,
    ) -> None: ...
    def lows_of(self, nodes: ArrayLike) -> Ids: ...
    def raise_lows(self, nodes: ArrayLike, lows: ArrayLike) -> None: ...
    def keeping(self, kept_links: Mask) -> tuple[Network, Ids]: ...
