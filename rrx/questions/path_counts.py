"""How many paths or cycles there are."""

from typing import TYPE_CHECKING, Unpack

import polars as pl

from rrx.answer import Answer, summary
from rrx.answer.context import Context
from rrx.answer.integers import count_column, in_words, integers_of
from rrx.graph import Graph
from rrx.keys import MostVertices, PathKeys, Source
from rrx.query import Query
from rrx.questions.computed import Table
from rrx.questions.question import Keys
from rrx.questions.routes import (
    AnyTarget,
    FirstVertices,
    LongestSpan,
    MostDistinct,
    RouteQuestion,
)
from rrx.resources import Resources

if TYPE_CHECKING:
    from rrx.answer.pictures.canvas import Picture


def count_paths(
    graph: Graph,
    source: Source,
    target: AnyTarget = None,
    *,
    k: MostVertices = None,
    span: LongestSpan = None,
    **keys: Unpack[PathKeys],
) -> Answer:
    """The number of paths of each length that end at each vertex, as `vertex, hops, count`.

    A path is a sequence of edges, so a repeated edge makes a second path. Counts are exact at any
    size: past 64 bits the column holds decimals, and past 38 digits text.

    Example:
        >>> import rrx
        >>> edges = {"source": [1, 1, 2], "target": [2, 2, 3], "time": [10, 12, 15]}
        >>> rrx.count_paths(rrx.read_graph(edges), 1, delta=5).frame.rows()
        [(2, 1, 2), (3, 2, 2)]
    """
    return COUNT_PATHS.call(graph, source=source, target=target, k=k, span=span, **keys)


def count_cycles(
    graph: Graph,
    source: FirstVertices = None,
    *,
    k: MostDistinct = None,
    span: LongestSpan = None,
    **keys: Unpack[PathKeys],
) -> Answer:
    """The number of cycles of each length, as `hops, count`.

    A cycle is a path of two or more arcs whose last arc returns to its first vertex. Each departure
    is later than the one before. Counts are exact, as those of `count_paths` are.

    Example:
        >>> import rrx
        >>> edges = {"source": [1, 2, 2, 3], "target": [2, 1, 3, 1], "time": [10, 11, 12, 20]}
        >>> rrx.count_cycles(rrx.read_graph(edges), span=10).frame.rows()
        [(2, 1), (3, 1)]
    """
    return COUNT_CYCLES.call(graph, source=source, k=k, span=span, **keys)


class _CountPaths(RouteQuestion):
    def compute(self, graph: Graph, query: Query, keys: Keys, resources: Resources) -> Table:
        from rrx.routes import counts  # most queries need not wait for its kernels

        counted = counts.count(graph, query, self.shape(graph, keys), resources)
        columns = [pl.Series("hops", counted.hops), count_column(counted.counts)]
        if not self.closed:
            columns.insert(0, graph.labels[counted.vertices])
        frame = pl.DataFrame(columns)
        return Table(stats=counted.stats, frame=frame, unfinished=counted.unfinished)

    def describe(self, answer: Answer) -> str:
        frame = answer.frame
        if frame.is_empty():
            return f"there is no {self.noun}" if answer.exact else f"no {self.noun} was found"
        hops = frame["hops"].to_numpy()
        fewest, most = int(hops.min()), int(hops.max())
        lengths = in_words(most, "hop") if fewest == most else f"{fewest:,} to {most:,} hops"
        total = in_words(sum(integers_of(frame["count"])), self.noun)
        ends = "" if self.closed else f", to {summary.vertices(len({*frame['vertex']}))}"
        return f"{'' if answer.exact else 'at least '}{total} of {lengths}{ends}"

    def describe_undecided(self, answer: Answer, when: str) -> str:
        return f"the counts are lower bounds, as the search was unfinished {when}"

    def draw(self, picture: "Picture", answer: Answer, context: Context) -> None:
        from rrx.answer.pictures import routes  # matplotlib is slow to import

        routes.draw_counts(picture, answer.frame, f"{self.noun}s", answer.exact)


class _CountCycles(_CountPaths):
    closed = True


COUNT_PATHS, COUNT_CYCLES = _CountPaths(count_paths), _CountCycles(count_cycles)
QUESTIONS = (COUNT_PATHS, COUNT_CYCLES)
