from rrx.native.routes.workers import Worker

class Counter(Worker):
    parts: int
