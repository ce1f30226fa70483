from rrx.native.routes.plan import Plan

class Marks:
    def __init__(self, plan: Plan) -> None: ...
