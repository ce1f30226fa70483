from rrx.arrays import Ids, Mask

class Layer:
    events: Ids
    vertices: Ids
    size: int
    term_count: int

def want_only(layers: list[Layer], wanted: Mask) -> None: ...
