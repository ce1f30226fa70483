from rrx.arrays import Mask, Ticks
from rrx.native.common.watch import Watch
from rrx.native.engine.events import Events

class ArcWindows:
    events: Events
    def __init__(
        self,
        events: Events,
        min_wait: Ticks,
        max_wait: Ticks,
        strict: bool,
        in_time: Mask,
        may_begin: Mask,
        watch: Watch,
    ) -> None: ...
