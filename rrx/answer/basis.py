"""What an answer keeps, in ids and ticks, so that more can be asked of it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

from rrx.graph import Graph, Label
from rrx.query import Query
from rrx.solution import Solution


@dataclass(frozen=True, eq=False)
class Basis:
    graph: Graph
    query: Query
    solution: Solution
    solve: Callable[[Query], Solution] | None = None  # any query on this graph, by `auto`
    path_to: Callable[[Label], Any] | None = None  # the answer of `path`, by the same algorithm

    def __reduce__(self) -> tuple[Any, ...]:
        """An answer can be pickled, but leaves this behind."""
        return type(None), ()

    def __deepcopy__(self, _memo: object) -> Self:
        return self
