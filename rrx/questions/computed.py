"""The base of the questions that one kernel computes, with no choice of algorithm."""

from dataclasses import dataclass, field

import polars as pl

from rrx.algorithms import Solver
from rrx.errors import UnsupportedError
from rrx.graph import Graph
from rrx.query import Query
from rrx.questions.question import Keys, Question
from rrx.resources import Resources
from rrx.solution import Solution


@dataclass
class Table(Solution):
    """A solution that is a `frame` already. It is `unfinished` after a time limit or Ctrl-C."""

    frame: pl.DataFrame = field(default_factory=pl.DataFrame)
    unfinished: bool = False

    @property
    def timed_out(self) -> bool:
        return self.unfinished

    @property
    def found(self) -> bool:
        return not self.frame.is_empty()


class ComputedQuestion(Question):
    """A question whose rows come from `compute`."""

    output = "table"

    def compute(self, graph: Graph, query: Query, keys: Keys, resources: Resources) -> Table:
        """The rows. `query` says which paths count, and `keys` has all of the question's."""
        raise NotImplementedError

    def solve_forward(
        self, graph: Graph, query: Query, keys: Keys, solver: Solver, resources: Resources
    ) -> Solution:
        if solver.name != "auto":
            raise UnsupportedError(
                f"algorithm {solver.name} cannot take this {self.name} query. These can: auto."
            )
        return self.compute(graph, query, self.defaults | dict(keys), resources)

    def frame(self, graph: Graph, query: Query, solution: Solution) -> pl.DataFrame:
        assert isinstance(solution, Table)
        return solution.frame
