from rrx.native.routes.marks import Marks
from rrx.native.routes.plan import Plan

class Search:
    work: int
    routes: int
    out_of_memory: bool
    def __init__(self, plan: Plan, marks: Marks | None, free_bytes: int) -> None: ...
