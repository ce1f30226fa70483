"""The algorithm `auto`: the engine with all its methods, and a deterministic one as a fallback."""

import math
from contextlib import suppress
from functools import cached_property

import numpy as np

from rrx import algorithms
from rrx.algorithms.deterministic import (
    feedback_edge,
    inclusion_exclusion,
    limits,
    membership_width,
)
from rrx.algorithms.engine.index import events_of
from rrx.algorithms.engine.solve import Engine
from rrx.algorithms.support import OUTPUTS, PATTERNS, TIMES, Support
from rrx.errors import MemoryLimitError, UnsupportedError
from rrx.graph import Graph
from rrx.query import Query
from rrx.resources import Resources
from rrx.solution import Solution

SUPPORT = Support(OUTPUTS, ("arrival", "hops", "waiting"), (*PATTERNS, *TIMES, "wanted", "walks"))

# Rough, on one core: they only have to rank an algorithm against a search.
_SECONDS_PER_SEARCH_STEP = 2e-8
_SECONDS_PER_KERNEL_STEP = 4e-9
_SECONDS_PER_ARC = 1e-6  # to build the expansion, which each deterministic algorithm needs
_LEAST_SECONDS = 0.05
_ATTEMPT_SECONDS = 0.5  # about half of what a failed attempt costs
_MOST_ARCS = 10**8  # beyond this, finding a parameter is itself slow, and takes much memory
_MOST_ATTEMPTED_ARCS = 10**6
_SAMPLE = 2**14


def prepare(graph: Graph, resources: Resources) -> None:
    events_of(graph, resources)


def solve(graph: Graph, query: Query, resources: Resources) -> Solution:
    fallback = None if query.is_timed else _Deterministic(graph, query, resources)
    return Engine(resources, search=True, fallback=fallback).solve(graph, query)


class _Deterministic:
    """A fallback that takes the query once the search would cost more than its own worst case."""

    def __init__(self, graph: Graph, query: Query, resources: Resources) -> None:
        self._graph, self._query, self._resources = graph, query, resources
        # An attempt seldom succeeds on a large graph, so there it must be a small part of the time.
        self._attempt_after = _ATTEMPT_SECONDS + 20 * _SECONDS_PER_ARC * graph.m

    @cached_property
    def _choice(self) -> tuple[str, float]:
        return cheapest(self._graph, self._query) or ("", math.inf)

    def __call__(self, steps: float) -> Solution | None:
        seconds = steps * _SECONDS_PER_SEARCH_STEP
        if seconds < max(_LEAST_SECONDS, _SECONDS_PER_ARC * self._graph.m):
            return None
        name, bound = self._choice
        arguments, solution = (self._graph, self._query, self._resources), None
        if seconds >= bound:
            self._choice = "", math.inf
            with suppress(MemoryLimitError, UnsupportedError):
                solution = algorithms.load(name).solve(*arguments)
        elif seconds >= self._attempt_after:
            # Few of the traces that its bound counts may really occur.
            name, self._attempt_after = "membership_width", math.inf
            solution = attempt(*arguments)
        if solution is not None:
            answers = 1 if self._query.output == "path" else int(self._query.ends().sum())
            solution.stats |= {"route": name, "proved": answers, "sieved": 0}
        return solution


def cheapest(graph: Graph, query: Query) -> tuple[str, float] | None:
    """The algorithm with the lowest bound on its work, and that bound in seconds.

    `representative_sets` and `timed_feedback` are left out: the sieve beats the one at every k,
    and the other's parameter is itself hard to find.
    """
    if not 0 < graph.m <= _MOST_ARCS or not _suits(query):
        return None
    costs = []
    if inclusion_exclusion.refusal(graph, query) is None:
        costs.append(inclusion_exclusion.cost(graph, query))
    width, feedback_edges = graph.derived(_sampled_bounds)
    if width <= membership_width.MAX_WIDTH:
        costs.append(membership_width.cost(graph, query))
    if feedback_edges <= feedback_edge.MAX_TRIED:
        costs.append(feedback_edge.cost(graph, query))
    best = min(costs, key=lambda cost: cost.steps, default=None)
    if best is None or best.steps > limits.MAX_STEPS:
        return None
    return best.algorithm, _SECONDS_PER_KERNEL_STEP * best.steps + _SECONDS_PER_ARC * graph.m


def attempt(graph: Graph, query: Query, resources: Resources) -> Solution | None:
    """The answer of `membership_width`, if it comes within about a second.

    Where few of the possible traces occur, as in the SAT graphs, its bound says nothing.
    """
    if not 0 < graph.m <= _MOST_ATTEMPTED_ARCS or not _suits(query):
        return None
    try:
        return membership_width.solve(graph, query, resources, max_steps=limits.TRIAL_STEPS)
    except (UnsupportedError, MemoryLimitError):
        return None


def _suits(query: Query) -> bool:
    return limits.SUPPORT.refusal(query) is None


def _sampled_bounds(graph: Graph) -> tuple[int, int]:
    """Lower bounds on the width and the feedback edge number: those of a subgraph."""
    edges = np.arange(0, len(graph.tails), max(len(graph.tails) // _SAMPLE, 1))
    edges = edges[graph.tails[edges] != graph.heads[edges]]
    ends = np.column_stack((graph.tails[edges], graph.heads[edges]))
    early, late = np.array_split(ends, 2)
    pairs = np.unique(ends.min(axis=1).astype(np.int64) * graph.n + ends.max(axis=1))
    return len(np.intersect1d(early, late)), len(pairs) - len(np.unique(ends))
