"""What an answer needs from its question: its rows, its sentences and its picture."""

from collections.abc import Mapping, Set
from typing import TYPE_CHECKING, Any

import polars as pl

from rrx.answer import summary
from rrx.answer.context import Context
from rrx.answer.itinerary import itinerary_of
from rrx.errors import RrxError
from rrx.graph import Graph, Label
from rrx.query import Query
from rrx.solution import Chains, Solution

if TYPE_CHECKING:
    from rrx.answer import Answer
    from rrx.answer.pictures.canvas import Picture


class Presentation:
    """The half of a question that its answers use. The defaults suit a plain table.

    Attributes:
        name: That of its typed function, and the value of `problem`.
        needed: The keys without a default.
        restless: A path has at most k vertices and may take arcs at equal times, by default.
        has_chains: Each row has a path behind it.
        proved_stat: If the rows come from a heuristic, the one of its `stats` that is proved.
    """

    name = "reach"
    needed: Set[str] = frozenset()
    restless = True
    has_chains = False
    proved_stat: str | None = None

    def is_backward(self, keys: Mapping[str, Any]) -> bool:
        """Whether paths are traced back from their last vertex."""
        return False

    def frame(self, graph: Graph, query: Query, solution: Solution) -> pl.DataFrame:
        """The rows of the answer, in the user's labels and times."""
        raise NotImplementedError

    def proved(self, frame: pl.DataFrame, keys: Mapping[str, Any]) -> str:
        """What is proved, as a text on which all right algorithms agree. Its hash is stored."""
        return frame.with_columns(pl.selectors.temporal().to_physical()).write_csv()

    def cut_by_query(self, query: Query) -> bool | None:
        """Whether lifting `k` may change the answer, or None if the query alone does not tell."""
        return None

    def may_be_cut(self, context: Context) -> bool:
        """Whether a larger `k` may change this solution; false only if it certainly cannot."""
        return True

    def chains(self, answer: "Answer", context: Context) -> Chains:
        """A verified best path for each row."""
        raise NotImplementedError

    def itinerary(self, context: Context) -> pl.DataFrame | None:
        """The rides of the answer's path through a timetable, or None."""
        return itinerary_of(context.graph, context.solution.path)

    def path_to(self, context: Context, vertex: Label) -> "Answer":
        """The path behind the row of `vertex`."""
        raise RrxError("path_to needs an answer of the problem reach")

    def path_from(self, answer: "Answer", context: Context, vertex: Label) -> "Answer":
        """The path behind the row of `vertex`, in a backward query."""
        raise RrxError("path_from needs an answer of the problem reached_by")

    def describe(self, answer: "Answer") -> str:
        """The finding in a few words, such as "3 vertices reached"."""
        return f"{len(answer.frame):,} rows"

    def describe_rows(self, answer: "Answer") -> pl.DataFrame:
        """The few rows that a summary shows."""
        return answer.frame.head(summary.SHOWN_ROWS)

    def describe_exact(self, conditions: str) -> str:
        """The sentence that calls the answer exact, under these `conditions`."""
        return f"Exact{conditions}"

    def describe_inexact(self, answer: "Answer", conditions: str) -> str:
        """The sentence for an answer that is finished but not exact."""
        return "Not exact: this algorithm may miss paths"

    def describe_undecided(self, answer: "Answer", when: str) -> str:
        """What was left open `when` the work was stopped."""
        return f"the work was unfinished {when}"

    def draw(self, picture: "Picture", answer: "Answer", context: Context) -> None:
        """Draws an answer that has rows."""
        raise NotImplementedError
