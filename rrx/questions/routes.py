"""The base of the questions that count or list paths and cycles."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

from rrx.clock import NO_LIMIT
from rrx.errors import RrxError
from rrx.graph import Graph, Label
from rrx.keys import Key, Labels, Span
from rrx.query import Query
from rrx.questions.computed import ComputedQuestion
from rrx.questions.question import Keys

if TYPE_CHECKING:
    from rrx.routes.planning import Shape

AnyTarget = Annotated[Label | None, Key("The vertex at which a path ends. By default, any.")]
FirstVertices = Annotated[Labels | None, Key("Where a cycle may begin. By default, anywhere.")]
MostDistinct = Annotated[int | None, Key("The most vertices on a cycle. By default, no limit.")]
LongestSpan = Annotated[Span | None, Key("The most time from first departure to last arrival.")]


class RouteQuestion(ComputedQuestion):
    """A question about all paths within a `span`, or about all cycles if it is `closed`."""

    closed = False

    @property
    def noun(self) -> str:
        return "cycle" if self.closed else "path"

    def check(self, keys: Keys) -> None:
        super().check(keys)
        if self.closed and keys["strict"] is False:
            raise RrxError(
                "each departure of a cycle is later than the one before, so that it has one first "
                f"vertex; {self.name} takes no strict=false"
            )

    def queries(self, graph: Graph, given: Keys, seed: int) -> Iterator[Query]:
        for query in super().queries(graph, given, seed):
            yield replace(query, strict=True) if self.closed else query

    def shape(self, graph: Graph, keys: Keys) -> "Shape":
        """What the keys say of the paths, beyond the query."""
        from rrx.routes.planning import Shape  # most queries need not wait for its kernels

        span = NO_LIMIT if keys["span"] is None else graph.clock.span("span", keys["span"])
        return Shape(min(span, NO_LIMIT), self.closed)
