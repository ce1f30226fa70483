"""Whether the limit `k` may have changed an answer.

Every path is a walk, and the best walks of any length take one pass. So lifting `k` changes nothing
if the answer is as good as they are, or if they reach too few vertices for a longer path.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from rrx.answer.context import Context
from rrx.errors import MemoryLimitError
from rrx.graph import MAX_VERTICES
from rrx.objectives import OBJECTIVES
from rrx.query import Query
from rrx.solution import Reached, Solution


def unlimited_walks(query: Query, solve: Callable[[Query], Solution]) -> Solution | None:
    """The solution of the query for walks of any length, or None if that exceeds a limit."""
    try:
        walks = solve(replace(query, max_hops=MAX_VERTICES, walks=True, k=None, settle="all"))
    except (MemoryLimitError, TimeoutError):
        return None
    return None if walks.timed_out else walks


def falls_short_of_walks(context: Context, solve: Callable[[Query], Solution]) -> bool:
    """Whether a walk of any length beats a row of the answer, or its path."""
    query = context.query
    sources = np.flatnonzero(query.starts()).astype(np.int32)
    if not len(sources):
        return False
    plain = replace(query, problem="walk", output="reach", sources=sources, target=None)
    if (walks := unlimited_walks(replace(plain, objective="arrival"), solve)) is None:
        return True
    if not query.walks and len(sources) + len(walks.reached.vertices) <= query.max_hops + 1:
        return False
    return _falls_short(context, walks.reached)


def _falls_short(context: Context, walks: Reached) -> bool:
    """Whether a longer path could add a row to the answer, or better one."""
    query, solution = context.query, context.solution
    rows, path = solution.reached, solution.path
    wanted = np.flatnonzero(query.ends()[walks.vertices])
    if not len(wanted) or solution.decision:
        return False
    if len(path.tails):
        rows = Reached.from_rows([(path.heads[-1], path.arrivals[-1], len(path.tails))])
    has_span = OBJECTIVES[query.objective].span is not None
    if query.output == "events" or has_span or not solution.exact:
        return True
    if len(rows.vertices) < len(wanted) or solution.undecided is not None:
        return True
    if query.objective == "hops":
        return False
    best, own = wanted[np.argsort(walks.vertices[wanted])], np.argsort(rows.vertices)
    later = rows.arrivals[own] != walks.arrivals[best]
    # With the same arrival, a path beyond k is only longer.
    return bool(later.any())
