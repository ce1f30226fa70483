"""Which queries the deterministic algorithms take, and how much work they agree to."""

import math
from typing import NamedTuple

from rrx.algorithms.support import Support
from rrx.errors import MemoryLimitError, UnsupportedError, positive_number
from rrx.graph import Graph
from rrx.native.common.meter import Meter
from rrx.query import Query
from rrx.resources import GIB, Resources, memory_limits

SUPPORT = Support(features=("exactly_k", "wanted"))
MAX_STEPS = 1e11
TRIAL_STEPS = 2**26


class Cost(NamedTuple):
    """An algorithm's parameter on one input, and the bound on its steps that follows."""

    algorithm: str
    parameter: str
    value: int
    steps: float
    may_try: bool = False  # the bound is a worst case that many inputs stay far below

    def admit(self, resources: Resources, max_steps: float) -> Meter:
        """Refuses a bound above `max_steps`: at once, or after a trial of under a second."""
        refusal = UnsupportedError(
            f"algorithm {self.algorithm} cannot take this input: its {self.parameter} is "
            f"{self.value:,}, which is too large. Use algorithm=auto"
            + (
                f", or raise algorithm.max_steps to {1.05 * self.steps:.2g}."
                if math.isfinite(self.steps)
                else "."
            )
        )
        bounded = self.steps <= positive_number("algorithm.max_steps", max_steps)
        if math.isinf(self.steps) or not (bounded or self.may_try):
            raise refusal
        free = resources.free_memory()
        too_big = MemoryLimitError(
            f"algorithm {self.algorithm}, at a {self.parameter} of {self.value:,}, needs more "
            f"than the {max(free, 0) / GIB:.3g} GiB that are free ({memory_limits()})"
        )
        allowance = math.inf if bounded else min(TRIAL_STEPS, max_steps)
        return Meter(resources.watch, allowance, refusal, free, too_big)


def refusal_from_sources(graph: Graph, query: Query) -> str | None:
    """The refusal of the algorithms that never enter a source."""
    if query.sources is None or (query.output == "path" and query.target is None):
        return "it needs a source, and a target for a path"
    if query.exactly_k and len(query.sources) > 1:
        return "it takes exactly k vertices only from one source"
    return None


def subsets(items: int, most: int) -> float:
    """How many subsets have at most `most` items; infinite past any budget."""
    total = 0
    for size in range(min(items, most) + 1):
        total += math.comb(items, size)
        if total > 2**200:
            return math.inf
    return float(total)
