"""What an answer keeps, in ids and ticks, so that more can be asked of it."""

from collections.abc import Callable, Mapping
from typing import Any, Self

from rrx.graph import Graph
from rrx.query import Query
from rrx.solution import Solution


class Context:
    """The `graph`, `query` and `solution` behind an answer, and how they were asked for.

    It is no dataclass, so that `dataclasses.asdict` of an answer does not copy the graph.

    Attributes:
        keys: The question's, as the user gave them.
        limits: The arguments of `Resources.granted`.
        ask: Answers another question, with the keys `given`, by the same algorithm and limits.
    """

    def __init__(
        self,
        graph: Graph,
        query: Query,
        solution: Solution,
        keys: Mapping[str, Any],
        limits: Mapping[str, Any],
        ask: Callable[..., Any] | None = None,
    ) -> None:
        self.graph, self.query, self.solution = graph, query, solution
        self.keys, self.limits, self.ask = keys, limits, ask

    def __reduce__(self) -> tuple[Any, ...]:
        """An answer can be pickled, but leaves this behind."""
        return type(None), ()

    def __deepcopy__(self, _memo: object) -> Self:
        return self
