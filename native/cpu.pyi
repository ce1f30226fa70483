ISAS: tuple[str, ...]
HAS_OPENMP: bool

def supported_isas() -> list[str]: ...
