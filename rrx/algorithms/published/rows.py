"""Ranks the rows of an answer by the query's objective."""

import numpy as np

from rrx.arrays import Offsets, run_starts
from rrx.query import Objective
from rrx.solution import Reached

COST_COLUMNS: dict[Objective, tuple[str, ...]] = {
    "arrival": ("arrivals", "hops"),
    "hops": ("hops", "arrivals"),
    "waiting": ("waiting", "arrivals", "hops"),
}


def ranking(reached: Reached, objective: Objective) -> Offsets:
    """The rows from best to worst; ties go to the lowest vertex."""
    costs = [getattr(reached, name) for name in reversed(COST_COLUMNS[objective])]
    return np.lexsort([reached.vertices, *costs])


def best_rows(reached: Reached, objective: Objective) -> Reached:
    """The best row of each vertex."""
    rows = ranking(reached, objective)
    rows = rows[np.argsort(reached.vertices[rows], kind="stable")]
    rows = rows[run_starts(reached.vertices[rows])]
    waiting = None if reached.waiting is None else reached.waiting[rows]
    return Reached(reached.vertices[rows], reached.arrivals[rows], reached.hops[rows], waiting)
