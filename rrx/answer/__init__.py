"""An answer in the user's labels and times."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import polars as pl

from rrx.answer import summary, tracing
from rrx.answer.basis import Basis
from rrx.answer.cut import may_be_cut
from rrx.answer.frames import arcs_frame, bound_of, frame_of
from rrx.answer.itinerary import itinerary_of
from rrx.answer.timetable_warnings import timetable_warnings
from rrx.errors import RrxError
from rrx.graph import Graph, Label
from rrx.problems import verify
from rrx.problems.cautions import cautions
from rrx.query import Query
from rrx.solution import Chains, Solution

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Answer:
    """What `rrx.solve` returns: the rows, and how far to trust them. It prints as a summary.

    Attributes:
        frame: The rows, as a polars frame. Their columns depend on the problem.
        found: Whether there is a path, or a vertex was reached.
        exact: Whether what was asked is proved. False after a heuristic or a time limit.
        timed_out: Whether the time limit left something undecided.
        miss_probability: A bound on the chance that a randomised method missed a path.
        sources, target, k: As used, also where the data or the seed chose them.
        stats: The algorithm's own counts.
        problem: The problem's name.
        warnings: Signs that the question was not the one meant.

    Example:
        >>> import rrx
        >>> graph = rrx.read_graph({"source": [1, 2], "target": [2, 3], "time": [10, 15]})
        >>> answer = rrx.solve(graph, "reach", source=1, start=8, delta=5)
        >>> answer.frame.rows(), answer.exact, answer.cut_by_k
        ([(2, 10, 1), (3, 15, 2)], True, False)
        >>> answer.chains.filter(vertex=3)["target"].to_list()
        [2, 3]
    """

    frame: pl.DataFrame
    found: bool
    exact: bool
    timed_out: bool
    miss_probability: float
    sources: tuple[Label, ...]
    target: Label | None
    k: int | None
    stats: dict[str, int | float | str]
    problem: str = "reach"
    warnings: tuple[str, ...] = ()
    _asked: Mapping[str, str] = field(default_factory=dict)  # see `summary.asked`
    _basis: Basis | None = None
    _cut_by_k: bool | None = None  # as a stored row has it

    @cached_property
    def cut_by_k(self) -> bool:
        """False only if it is certain that lifting `k` changes nothing.

        Its first use may cost a pass over the walks.
        """
        if self._cut_by_k is not None:
            return self._cut_by_k
        return self.k is not None and (self._basis is None or may_be_cut(self._basis))

    @cached_property
    def chains(self) -> pl.DataFrame:
        """For `reach` and `reached_by`: the arcs of a verified best path for each row.

        The columns are `vertex, source, target, time, arrival`. The arcs of one `vertex` are
        together, in the order in which they are taken.
        """
        graph, (vertices, arcs) = self._needed("chains").graph, self._chains
        return arcs_frame(graph, arcs).insert_column(0, graph.labels[vertices].alias("vertex"))

    @property
    def itinerary(self) -> pl.DataFrame | None:
        """For a path through a GTFS feed: `line, from, departure, to, arrival`, as text."""
        if self._basis is None:
            steps = self.stats.get("itinerary")  # the store keeps it there
            return pl.DataFrame(steps) if isinstance(steps, list) else None
        graph = self._basis.graph
        return itinerary_of(graph, self._basis.solution.path) if graph.timetable else None

    def path_to(self, vertex: Label) -> "Answer":
        """The path behind the row of `vertex` in a `reach` answer, as an answer of `path`."""
        if self.problem != "reach":
            raise RrxError("path_to needs an answer of the problem reach")
        path_to = self._needed("path_to").path_to
        assert path_to is not None
        answer: Answer = path_to(vertex)
        return answer

    def to_networkx(self) -> Any:
        """The chains, or the one path, as a `networkx.MultiDiGraph`.

        A node has the columns of its row, and its `color` if it has one. An edge is an arc, with
        its `time`, its `arrival` and the number of `chains` that take it. A vertex can have several
        edges into it, as a path may have to pass it later than its own best path arrives.
        """
        basis = self._needed("to_networkx")
        if basis.query.output == "path":
            return tracing.network(basis, pl.DataFrame(), basis.solution.path)
        tracing.check_applies("to_networkx", self.problem)
        return tracing.network(basis, self.frame, self._chains.arcs)

    def plot(self) -> "Figure":
        """A picture of the answer, as a matplotlib figure; `savefig` writes it to a file.

        For `reach` and `reached_by` it has the count over time and the chains on a timeline; for a
        path, its legs and waits; for `reach_sizes`, the distribution; for `isolate`, what is left.
        """
        from rrx.answer import pictures  # matplotlib is slow to import

        return pictures.figure_of(self, self._needed("plot"))

    def __repr__(self) -> str:
        return summary.text(self)

    def _repr_html_(self) -> str:
        return summary.html(self)

    @cached_property
    def _chains(self) -> Chains:
        tracing.check_applies("chains", self.problem)
        return tracing.chains_of(self._needed("chains"), self.frame, self.exact)

    def _needed(self, name: str) -> Basis:
        if self._basis is None:
            raise RrxError(f"{name} needs the graph, which a pickled answer leaves behind")
        return self._basis


def answer_of(graph: Graph, query: Query, solution: Solution) -> Answer:
    """Verifies the solution's path and puts it in the user's terms."""
    if len(solution.path.tails) and (fault := verify.fault(graph, query, solution.path)):
        raise AssertionError(f"a bug in rrx gave a wrong path: {fault}")
    stats = dict(solution.stats)
    if solution.undecided is not None:
        stats["undecided"] = len(solution.undecided.vertices)
        if query.output == "path":
            stats["lower_bound"] = str(bound_of(graph, query, solution.undecided.lower_bounds)[0])
    ends = () if query.sources is None else tuple(graph.labels[query.sources])
    targets = () if query.target is None else (graph.labels[query.target],)
    targets = ends if query.backward else targets
    return Answer(
        frame=frame_of(graph, query, solution),
        found=solution.found,
        exact=solution.exact and not solution.timed_out,
        timed_out=solution.timed_out,
        miss_probability=solution.miss_probability,
        sources=() if query.backward else ends,
        target=targets[0] if len(targets) == 1 else None,
        k=query.k,
        stats=stats,
        problem=query.problem,
        warnings=(*cautions(graph, query), *timetable_warnings(graph, query, solution)),
        _basis=Basis(graph, query, solution),
    )
