"""What an answer keeps, in ids and ticks, so that more can be asked of it."""

from collections.abc import Callable
from typing import Any, Self

from rrx.graph import Graph, Label
from rrx.query import Query
from rrx.solution import Solution


class Basis:
    """It is no dataclass, so that `dataclasses.asdict` of an answer does not copy the graph."""

    def __init__(
        self,
        graph: Graph,
        query: Query,
        solution: Solution,
        solve: Callable[[Query], Solution] | None = None,
        path_to: Callable[[Label], Any] | None = None,
    ) -> None:
        self.graph, self.query, self.solution = graph, query, solution
        self.solve = solve  # any query on this graph, by `auto`
        self.path_to = path_to  # the answer of `path`, by the answer's own algorithm

    def __reduce__(self) -> tuple[Any, ...]:
        """An answer can be pickled, but leaves this behind."""
        return type(None), ()

    def __deepcopy__(self, _memo: object) -> Self:
        return self
