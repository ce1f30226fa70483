"""The best restless path between two vertices."""

from functools import partial
from typing import TYPE_CHECKING, Unpack

import polars as pl

from rrx.answer import Answer, cut, frames, summary
from rrx.answer.context import Context
from rrx.graph import Graph
from rrx.keys import MostVertices, ReachKeys, Source, Target, Wildcards
from rrx.objectives import OBJECTIVES
from rrx.query import Query
from rrx.questions.question import Keys, Question
from rrx.solution import Solution

if TYPE_CHECKING:
    from rrx.answer.pictures.canvas import Picture


def path(
    graph: Graph,
    source: Source,
    target: Target,
    *,
    k: MostVertices = None,
    wildcards: Wildcards = 0,
    **keys: Unpack[ReachKeys],
) -> Answer:
    """A best restless path, as a row `source, target, time, arrival` for each of its arcs."""
    return PATH.call(graph, source=source, target=target, k=k, wildcards=wildcards, **keys)


class PathQuestion(Question):
    """A question whose rows are the arcs of one best path."""

    output = "path"
    default_k: int | None = 10

    def frame(self, graph: Graph, query: Query, solution: Solution) -> pl.DataFrame:
        return frames.arcs_frame(graph, solution.path)

    def proved(self, frame: pl.DataFrame, keys: Keys) -> str:
        """Just the optimum, since paths may tie."""
        if frame.is_empty():
            return super().proved(frame, keys)
        if keys.get("settle") == "reached":
            return "found"
        objective = OBJECTIVES[keys.get("objective", "arrival")]
        if objective.span is None:
            return str(objective.ordered(frame["arrival"].to_physical()[-1], len(frame))[0])
        span = objective.span(*map(frames.as_fractions, (frame["time"], frame["arrival"])))
        return f"{float(span):.12g}"

    def may_be_cut(self, context: Context) -> bool:
        return cut.falls_short_of_walks(context, partial(self.solve_by_auto, context))

    def describe(self, answer: Answer) -> str:
        if len(frame := answer.frame):
            legs = answer.itinerary
            if legs is None and len(frame) <= summary.SHOWN_STEPS:
                legs = summary.readable_rows(answer)
            legs = frame if legs is None else legs
            return f"a path of {len(frame) + 1:,} vertices, arriving at {legs['arrival'][-1]}"
        if answer.found:
            return "there is a path (not extracted)"
        size = f" of at most {answer.k} vertices" if summary.may_be_cut(answer) else ""
        return f"there is no path{size}" if answer.exact else f"no path{size} was found"

    def describe_rows(self, answer: Answer) -> pl.DataFrame:
        return answer.frame.head(summary.SHOWN_STEPS)

    def describe_undecided(self, answer: Answer, when: str) -> str:
        if "lower_bound" not in answer.stats:
            return super().describe_undecided(answer, when)
        return f"undecided {when}, with the lower bound {answer.stats['lower_bound']}"

    def draw(self, picture: "Picture", answer: Answer, context: Context) -> None:
        from rrx.answer.pictures import timelines  # matplotlib is slow to import

        timelines.draw_path(picture, answer.frame, context)


PATH = PathQuestion(path)
QUESTIONS = (PATH,)
