"""The fastest exact route: bounds from walks, then certificates, then whatever is cheapest."""

import math
from contextlib import suppress
from functools import cached_property

from rrx import algorithms
from rrx.engine.index import events_of
from rrx.engine.solve import Engine
from rrx.errors import MemoryLimitError, UnsupportedError
from rrx.graph import Graph
from rrx.query import Query
from rrx.resources import Resources
from rrx.solution import Solution
from rrx.theory import selection

_SECONDS_A_STEP = 2e-8
_SECONDS_AN_ARC = 1e-6  # no deterministic algorithm is set up in less
_LEAST_SECONDS = 0.05
_ATTEMPT_SECONDS = 0.5  # about half of what a failed attempt costs


def refusal(graph: Graph, query: Query) -> str | None:
    return None


def prepare(graph: Graph) -> None:
    events_of(graph)


def solve(graph: Graph, query: Query, resources: Resources) -> Solution:
    rival = _Deterministic(graph, query, resources)
    return Engine(resources, search=True, rival=rival).solve(graph, query)


class _Deterministic:
    """Takes over once the search would cost more than its own worst case."""

    def __init__(self, graph: Graph, query: Query, resources: Resources) -> None:
        self._graph, self._query, self._resources = graph, query, resources
        self._attempted = False

    @cached_property
    def _choice(self) -> tuple[str, float]:
        return selection.cheapest(self._graph, self._query) or ("", math.inf)

    def __call__(self, steps: float) -> Solution | None:
        seconds = steps * _SECONDS_A_STEP
        if seconds < max(_LEAST_SECONDS, _SECONDS_AN_ARC * self._graph.m):
            return None
        name, bound = self._choice
        arguments, solution = (self._graph, self._query, self._resources), None
        if seconds >= bound:
            self._choice = "", math.inf
            with suppress(MemoryLimitError, UnsupportedError):
                solution = algorithms.load(name).solve(*arguments)
        elif seconds >= _ATTEMPT_SECONDS and not self._attempted:
            # Few of the traces that its bound counts may really occur.
            name, self._attempted = "membership_width", True
            solution = selection.attempt(*arguments)
        if solution is not None:
            answers = 1 if self._query.output == "path" else int(self._query.ends().sum())
            solution.stats |= {"route": name, "proved": answers, "sieved": 0}
        return solution
