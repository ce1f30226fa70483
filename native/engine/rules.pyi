from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from rrx.native.engine.events import Events

MAY_START: int
MAY_ENTER: int
MAY_PASS: int

class _Palette(Protocol):
    @property
    def starts(self) -> NDArray[np.int64]: ...
    @property
    def classes(self) -> NDArray[np.int32]: ...
    @property
    def capacity(self) -> NDArray[np.int32]: ...
    @property
    def free_ends(self) -> bool: ...

class Rules:
    events: Events
    def __init__(
        self,
        events: Events,
        *,
        roles: NDArray[np.uint8],
        min_wait: NDArray[np.int64],
        max_wait: NDArray[np.int64],
        strict: bool,
        max_hops: int,
        deadline: int,
        originals: NDArray[np.int32] | None,
        order: NDArray[np.bool_] | None,
        times: NDArray[np.int64] | None,
        palette: _Palette | None,
        first_departures: tuple[NDArray[np.int64], NDArray[np.int64]] | None,
    ) -> None: ...
    def enters_sources(self) -> bool: ...
    def find_gate(self, source: int) -> None: ...
