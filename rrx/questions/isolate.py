"""Which vertices to take out, so that few are reached."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any, Unpack

import polars as pl

from rrx.algorithms import Solver
from rrx.answer import Answer, summary
from rrx.answer.context import Context
from rrx.errors import RrxError, whole_number
from rrx.graph import Graph
from rrx.graph.lookup import group
from rrx.keys import Key, Labels, MostVertices, PathKeys
from rrx.query import Query
from rrx.questions.question import Keys
from rrx.questions.reach_sizes import CountQuestion, Direction, Sources
from rrx.resources import Resources
from rrx.solution import Solution

if TYPE_CHECKING:
    from rrx.answer.pictures.canvas import Picture

Candidates = Annotated[
    Labels | None, Key("The vertices that may be chosen; a colour stands for all that have it.")
]


def isolate(
    graph: Graph,
    budget: Annotated[int, Key("How many vertices may be taken out.")],
    *,
    source: Sources = None,
    candidates: Candidates = None,
    k: MostVertices = None,
    direction: Direction = "forward",
    **keys: Unpack[PathKeys],
) -> Answer:
    """The vertices to take out so that few are reached, chosen one at a time by a heuristic.

    The rows are `vertex, reached`, in the order chosen, each with what is still reached. Without
    `source`, that is the average over all vertices.
    """
    own: dict[str, Any] = {"budget": budget, "candidates": candidates, "direction": direction}
    return ISOLATE.call(graph, source=source, k=k, **own, **keys)


class _Isolate(CountQuestion):
    proved_stat = "reached_before"  # its choice is led by the paths at hand

    def check(self, keys: Keys) -> None:
        super().check(keys)
        if keys["budget"] is None:
            raise RrxError("problem isolate needs a budget: how many vertices to isolate")
        whole_number("budget", keys["budget"])

    def queries(self, graph: Graph, given: Keys, seed: int) -> Iterator[Query]:
        for query in super().queries(graph, given, seed):
            yield replace(query, budget=int(given["budget"]))

    def solve(
        self, graph: Graph, query: Query, keys: Keys, solver: Solver, resources: Resources
    ) -> Solution:
        if keys.get("candidates") is not None:  # before a mirror image loses the names of stops
            keys = {**keys, "may_choose": group(graph, "candidate", keys["candidates"])}
        return super().solve(graph, query, keys, solver, resources)

    def describe(self, answer: Answer) -> str:
        if (frame := answer.frame).is_empty():
            return "no vertex was chosen" if answer.found else "no vertex to isolate"
        average = "" if "source" in answer._asked else " on average"
        bounds = dict.fromkeys(frame.row(-1)[1:])  # `reached`, and `at_most` if it differs
        left = " to ".join(f"{round(bound, 2):,.12g}" for bound in bounds)
        return f"isolating {summary.vertices(len(frame))} leaves {left} reached{average}"

    def describe_rows(self, answer: Answer) -> pl.DataFrame:
        return answer.frame.with_columns(pl.exclude("vertex").round(2)).head(summary.SHOWN_STEPS)

    def describe_exact(self, conditions: str) -> str:
        caveat = "The choice is a greedy heuristic: another may do better"
        return f"The counts are exact{conditions}. {caveat}"

    def describe_undecided(self, answer: Answer, when: str) -> str:
        return f"a count or a choice was cut short {when}; each count lies from reached to at_most"

    def draw(self, picture: "Picture", answer: Answer, context: Context) -> None:
        from rrx.answer.pictures import counts  # matplotlib is slow to import

        counts.draw_isolation(picture, answer.frame, float(answer.stats["reached_before"]), context)


ISOLATE = _Isolate(isolate)
QUESTIONS = (ISOLATE,)
