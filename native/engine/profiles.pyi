from typing import Any

from rrx.arrays import Ids, Mask
from rrx.native.common.watch import Watch

class ProfileSearch:
    def __init__(self, index: Any, query: Any, may_enter: Mask, watch: Watch) -> None: ...
    def depart(self, first_arcs: Ids) -> list[list[int]]: ...
