"""Who lies on most of the fewest-hop paths between others."""

from typing import TYPE_CHECKING, Annotated, Unpack

import numpy as np
import polars as pl

from rrx.answer import Answer, summary
from rrx.answer.context import Context
from rrx.errors import flag
from rrx.graph import Graph
from rrx.keys import Key, Labels, MostVertices, PathKeys
from rrx.query import Query
from rrx.questions.computed import ComputedQuestion, Table
from rrx.questions.question import Keys
from rrx.resources import Resources

if TYPE_CHECKING:
    from rrx.answer.pictures.canvas import Picture

Sources = Annotated[Labels | None, Key("The vertices whose paths count. By default, all.")]


def betweenness(
    graph: Graph,
    source: Sources = None,
    *,
    k: MostVertices = None,
    walks: Annotated[bool, Key("Whether to take walks, which may repeat vertices.", False)] = False,
    **keys: Unpack[PathKeys],
) -> Answer:
    """The betweenness of every vertex, as `vertex, betweenness`.

    That is the sum, over all ordered pairs of other vertices, of the share of their fewest-hop
    paths that pass through the vertex. It is not normalised.

    Example:
        >>> import rrx
        >>> edges = {"source": [1, 1, 2, 3], "target": [2, 3, 4, 4], "time": [1, 1, 2, 9]}
        >>> rrx.betweenness(rrx.read_graph(edges)).frame.rows()
        [(1, 0.0), (2, 0.5), (3, 0.5), (4, 0.0)]
    """
    return BETWEENNESS.call(graph, source=source, k=k, walks=walks, **keys)


class _Betweenness(ComputedQuestion):
    def check(self, keys: Keys) -> None:
        super().check(keys)
        flag("walks", keys["walks"])

    def counts_walks(self, keys: Keys) -> bool:
        return bool(keys["walks"])

    def compute(self, graph: Graph, query: Query, keys: Keys, resources: Resources) -> Table:
        from rrx.routes import shares  # most queries need not wait for its kernels

        values, unfinished, account = shares.betweenness(graph, query, resources)
        return Table(
            miss_probability=account.miss_probability,
            stats=account.stats,
            frame=pl.DataFrame({"vertex": graph.labels, "betweenness": values}),
            unfinished=unfinished,
        )

    def describe(self, answer: Answer) -> str:
        values = answer.frame["betweenness"].to_numpy()
        if not values.any():
            return f"no vertex {'lies' if answer.exact else 'was found to lie'} between two others"
        top = summary.printable(answer.frame["vertex"][int(values.argmax())])
        if answer.exact:
            return f"of {summary.vertices(len(values))}, {top} has the most: {values.max():,.2f}"
        return f"of {summary.vertices(len(values))}, {top} has the most so far: {values.max():,.2f}"

    def describe_rows(self, answer: Answer) -> pl.DataFrame:
        vertices, values = answer.frame
        largest = np.argsort(-values.to_numpy(), kind="stable")[: summary.SHOWN_ROWS]
        rounded = values.to_numpy()[largest].round(2)
        return pl.DataFrame({"vertex": vertices[largest], "betweenness": rounded})

    def describe_undecided(self, answer: Answer, when: str) -> str:
        return f"the values are lower bounds, as the search was unfinished {when}"

    def draw(self, picture: "Picture", answer: Answer, context: Context) -> None:
        from rrx.answer.pictures import routes  # matplotlib is slow to import

        routes.draw_betweenness(picture, answer.frame, answer.exact, context)


BETWEENNESS = _Betweenness(betweenness)
QUESTIONS = (BETWEENNESS,)
