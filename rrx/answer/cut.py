"""Whether the limit `k` may have changed an answer.

Every path is a walk, and the best walks of any length take one pass. So lifting `k` changes nothing
if the answer is as good as they are, or if they reach too few vertices for a longer path.
"""

from dataclasses import replace

import numpy as np

from rrx.answer.basis import Basis
from rrx.errors import MemoryLimitError
from rrx.graph import MAX_VERTICES
from rrx.problems import PROBLEMS
from rrx.query import Query
from rrx.solution import Reached


def by_query_alone(query: Query) -> bool | None:
    """What `may_be_cut` gives, or None if that takes a pass over the walks."""
    if query.k is None or (query.unlimited and not query.walks):
        return False
    if not query.exactly_k:
        return None
    has_motif = query.order is not None or query.palette is not None
    rainbow = PROBLEMS[query.problem].colors in ("rainbow", "inner")
    return rainbow or not (has_motif or query.times is not None)  # these set k themselves


def may_be_cut(basis: Basis) -> bool:
    """False only if it is certain that lifting `k` changes nothing."""
    query = basis.query
    if (known := by_query_alone(query)) is not None:
        return known
    if basis.solve is None or query.budget is not None:
        return True
    walking = replace(query, max_hops=MAX_VERTICES, walks=True, k=None, settle="all")
    if query.output != "counts":
        sources = np.flatnonzero(query.starts()).astype(np.int32)
        if not len(sources):
            return False
        walking = replace(
            walking,
            problem="walk",
            output="reach",
            sources=sources,
            target=None,
            objective="arrival",
        )
    try:
        walks = basis.solve(walking)
    except (MemoryLimitError, TimeoutError):
        return True
    if walks.timed_out:
        return True
    if (counts := basis.solution.counts) is not None:
        assert walks.counts is not None
        return not np.array_equal(counts.reached, walks.counts.reached)
    if not query.walks and len(sources) + len(walks.reached.vertices) <= query.max_hops + 1:
        return False
    return _falls_short(basis, walks.reached)


def _falls_short(basis: Basis, walks: Reached) -> bool:
    """Whether a longer path could add a row to the answer, or better one."""
    query, solution = basis.query, basis.solution
    rows, path = solution.reached, solution.path
    wanted = np.flatnonzero(query.ends()[walks.vertices])
    if not len(wanted) or solution.decision:
        return False
    if len(path.tails):
        rows = Reached.from_rows([(path.heads[-1], path.arrivals[-1], len(path.tails))])
    if query.output == "events" or query.objective == "waiting" or not solution.exact:
        return True
    if len(rows.vertices) < len(wanted) or solution.undecided is not None:
        return True
    if query.objective == "hops":
        return False
    best, own = wanted[np.argsort(walks.vertices[wanted])], np.argsort(rows.vertices)
    later = rows.arrivals[own] != walks.arrivals[best]
    # With the same arrival, a path beyond k is only longer.
    return bool(later.any())
