from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from rrx.arrays import Ids, Mask, Ticks
from rrx.native.engine.events import Events

MAY_START: int
MAY_ENTER: int
MAY_PASS: int

class _Palette(Protocol):
    @property
    def starts(self) -> Ticks: ...
    @property
    def classes(self) -> Ids: ...
    @property
    def capacity(self) -> Ids: ...
    @property
    def free_ends(self) -> bool: ...

class Rules:
    events: Events
    def __init__(
        self,
        events: Events,
        *,
        roles: NDArray[np.uint8],
        min_wait: Ticks,
        max_wait: Ticks,
        strict: bool,
        max_hops: int,
        deadline: int,
        originals: Ids | None,
        order: Mask | None,
        times: Ticks | None,
        palette: _Palette | None,
        first_departures: tuple[Ticks, Ticks] | None,
    ) -> None: ...
    def enters_sources(self) -> bool: ...
    def find_sole_contact(self, source: int) -> None: ...
