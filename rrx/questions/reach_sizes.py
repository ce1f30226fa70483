"""How many vertices each vertex reaches."""

from typing import TYPE_CHECKING, Annotated, Literal, Unpack

import numpy as np
import polars as pl

from rrx.algorithms import Solver
from rrx.answer import Answer, cut, summary
from rrx.answer.context import Context
from rrx.errors import RrxError, flag, one_of
from rrx.graph import Graph
from rrx.keys import Key, Labels, MostVertices, ShapeKeys
from rrx.query import Query
from rrx.questions.question import Keys, Question
from rrx.resources import Resources
from rrx.solution import Solution

if TYPE_CHECKING:
    from rrx.answer.pictures.canvas import Picture

Sources = Annotated[Labels | None, Key("The vertices to count from. By default, all.")]
Direction = Annotated[
    Literal["forward", "backward"], Key("Backward counts as `reached_by` does.", "forward")
]


def reach_sizes(
    graph: Graph,
    source: Sources = None,
    *,
    k: MostVertices = None,
    direction: Direction = "forward",
    walks: Annotated[bool, Key("Whether to count as `walk` does.", False)] = False,
    **keys: Unpack[ShapeKeys],
) -> Answer:
    """The number of vertices that each vertex alone reaches, as `vertex, reached`."""
    return REACH_SIZES.call(graph, source=source, k=k, direction=direction, walks=walks, **keys)


class CountQuestion(Question):
    """A question whose rows count what is reached, from many queries of `reach`."""

    output = "counts"

    def check(self, keys: Keys) -> None:
        super().check(keys)
        one_of("direction", keys["direction"], ("forward", "backward"))

    def is_backward(self, keys: Keys) -> bool:
        return keys.get("direction") == "backward"

    def solve_forward(
        self, graph: Graph, query: Query, keys: Keys, solver: Solver, resources: Resources
    ) -> Solution:
        from rrx import counting  # most queries need not wait for its kernels

        def reach(one: Query, share: Resources) -> Solution:
            return solver.solve(graph, one, share)

        together = solver.name == "auto"
        return counting.solve(graph, query, resources, reach, together, keys.get("may_choose"))

    def frame(self, graph: Graph, query: Query, solution: Solution) -> pl.DataFrame:
        counts = solution.counts
        assert counts is not None
        bound = {} if counts.at_most is None else {"at_most": counts.at_most}
        rows = {"vertex": graph.labels[counts.vertices], "reached": counts.reached}
        return pl.DataFrame(rows | bound)


class _ReachSizes(CountQuestion):
    def check(self, keys: Keys) -> None:
        super().check(keys)
        if flag("walks", keys["walks"]) and (keys["exactly_k"] or keys["motif"] is not None):
            raise RrxError("walks=true takes neither exactly_k nor a motif")

    def counts_walks(self, keys: Keys) -> bool:
        return bool(keys["walks"])

    def may_be_cut(self, context: Context) -> bool:
        walks = cut.unlimited_walks(context.query, lambda query: self.solve_by_auto(context, query))
        own = context.solution.counts
        if walks is None or walks.counts is None or own is None:
            return True
        return not np.array_equal(own.reached, walks.counts.reached)

    def describe(self, answer: Answer) -> str:
        sizes = answer.frame["reached"].to_numpy()
        if not len(sizes):
            return "no vertices"
        verb = "reached by" if self.is_backward(answer._asked) else "reaching"
        least = "" if answer.exact else "at least "
        return (
            f"{summary.vertices(len(sizes))}, each {verb} {least}{sizes.mean():,.1f} on average; "
            f"the most is {least}{sizes.max():,}"
        )

    def describe_rows(self, answer: Answer) -> pl.DataFrame:
        largest = np.argsort(-answer.frame["reached"].to_numpy(), kind="stable")
        # Column by column, as the operations on a frame hang after a fork.
        return pl.DataFrame([column[largest[: summary.SHOWN_ROWS]] for column in answer.frame])

    def describe_undecided(self, answer: Answer, when: str) -> str:
        vertices, reached, at_most = answer.frame
        return summary.undecided(vertices.filter(at_most > reached), when)

    def draw(self, picture: "Picture", answer: Answer, context: Context) -> None:
        from rrx.answer.pictures import counts  # matplotlib is slow to import

        counts.draw_sizes(picture, answer.frame, context)


REACH_SIZES = _ReachSizes(reach_sizes)
QUESTIONS = (REACH_SIZES,)
