"""Finds the columns of a vertex table: the vertex, its colour and its waiting limits."""

from rrx.errors import RrxError, suggestion
from rrx.readers.detection import names
from rrx.readers.keys import Keys
from rrx.readers.tables.table import Table


def vertex_positions(table: Table, keys: Keys) -> dict[str, int]:
    """The position of the column of each purpose: by the key `color`, by name, or by order."""
    found = {} if keys.color is None else {"color": table.find("color", keys.color)}

    def free() -> list[int]:
        return [at for at in table.used if at not in found.values()]

    header = table.names
    for purpose in names.PURPOSES["vertices"] if header else ():
        fits = [] if purpose in found else names.best(header or [], free(), purpose)
        if len(fits) > 1:
            fix = "set dataset.color" if purpose == "color" else f"name just one of them {purpose}"
            titles = " or ".join(table.title(at) for at in fits[:4])
            raise RrxError(f"{table.name}: the {purpose} may be {titles}; {fix}")
        if fits:
            found[purpose] = fits[0]
    if "vertex" not in found:
        if not free():
            raise RrxError(f"{table.name} has {table.listing()}, but needs one named vertex")
        found["vertex"] = free()[0]
    for at in free() if header else ():
        name = (header or [])[at].lower()
        if "wait" in name or suggestion(name, ("min_wait", "max_wait")):
            raise RrxError(f"{table.name}: name {table.title(at)} min_wait or max_wait")
    if "color" not in found and free() and (header is None or len(table.used) == 2):
        found["color"] = free()[0]
    return found
