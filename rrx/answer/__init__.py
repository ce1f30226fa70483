"""An answer in the user's labels and times."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import polars as pl

from rrx.answer import methods, summary, tracing
from rrx.answer.context import Context
from rrx.answer.frames import arcs_frame
from rrx.answer.presentation import Presentation
from rrx.errors import RrxError
from rrx.graph import Label
from rrx.process import forks
from rrx.solution import Chains

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Answer:
    """The rows that answer a question, and how far to trust them. It prints as a summary.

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
    _question: Presentation = field(default_factory=Presentation)
    _context: Context | None = None
    _cut_by_k: bool | None = None  # as a stored row has it

    @cached_property
    def cut_by_k(self) -> bool:
        """Whether a larger `k` may change the answer; false only if it certainly cannot.

        Its first use may cost a pass over the walks.
        """
        if self._cut_by_k is not None:
            return self._cut_by_k
        if self._context is None:
            return self.k is not None
        known = self._question.cut_by_query(self._context.query)
        return self._question.may_be_cut(self._context) if known is None else known

    @cached_property
    def chains(self) -> pl.DataFrame:
        """For `reach` and `reached_by`: the arcs of a verified best path for each row.

        The columns are `vertex, source, target, time, arrival`. The arcs of one `vertex` are
        together, in the order in which they are taken.
        """
        self._require_chains("chains")
        graph, (vertices, arcs) = self._needed("chains").graph, self._chains
        return arcs_frame(graph, arcs).insert_column(0, graph.labels[vertices].alias("vertex"))

    @cached_property
    def itinerary(self) -> pl.DataFrame | None:
        """For a path through a GTFS feed: `line, from, departure, to, arrival`, as text."""
        if self._context is None:
            steps = self.stats.get("itinerary")  # the store keeps it there
            return pl.DataFrame(steps) if isinstance(steps, list) else None
        return self._question.itinerary(self._context)

    @property
    def methods(self) -> str:
        """A few sentences for the methods of a paper, with the version of rrx and citations."""
        return methods.text(self, self._needed("methods"))

    def path_to(self, vertex: Label) -> "Answer":
        """The path behind the row of `vertex` in a `reach` answer, as an answer of `path`."""
        return self._question.path_to(self._needed("path_to"), vertex)

    def path_from(self, vertex: Label) -> "Answer":
        """The path behind the row of `vertex` in a `reached_by` answer, as an answer of `path`."""
        return self._question.path_from(self, self._needed("path_from"), vertex)

    def to_networkx(self) -> Any:
        """The chains, or the one path, as a `networkx.MultiDiGraph`.

        A node has the columns of its row, and its `color` if it has one. An edge is an arc, with
        its `time`, its `arrival` and the number of `chains` that take it. A vertex can have several
        edges into it, as a path may have to pass it later than its own best path arrives.
        """
        context = self._needed("to_networkx")
        if context.query.output == "path":
            return tracing.network(context, pl.DataFrame(), context.solution.path)
        self._require_chains("to_networkx")
        return tracing.network(context, self.frame, self._chains.arcs)

    def plot(
        self,
        ax: "Axes | Iterable[Axes | None] | None" = None,
        *,
        title: str | None = None,
        xlabel: str | None = None,
        ylabel: str | None = None,
        note: str | None = None,
        size: float | tuple[float, float] | None = None,
    ) -> "Figure":
        """The matplotlib figure with a picture of the answer; `savefig` writes it to a file.

        Args:
            ax: Axes of your own to draw on. `reach` and `reached_by` have two panels, the count
                and the chains: one `ax` gets the chains, and in a pair None leaves a panel out.
            title: By default, the finding. An empty text leaves it out.
            xlabel, ylabel: The labels of the last panel's x axis and the first panel's y axis.
            note: The small print below. By default the caveats, and without `ax` the query too.
            size: The width of a new figure in inches, or its width and height.
        """
        from rrx.answer.pictures.picture import Picture, shortened  # matplotlib is slow to import

        forks.require_polars_threads("drawing an answer")
        context, picture = self._needed("plot"), Picture(ax, size)
        if self.frame.is_empty():
            picture.leave_empty()
        else:
            self._question.draw(picture, self, context)
        finding, small_print = summary.headline(self, with_query=ax is None)
        title = finding if title is None else str(title)
        note = shortened(small_print) if note is None else str(note)
        return picture.finish(title, note, xlabel, ylabel)

    def __repr__(self) -> str:
        return summary.text(self)

    def _repr_html_(self) -> str:
        return summary.html(self)

    @cached_property
    def _chains(self) -> Chains:
        return self._question.chains(self, self._needed("chains"))

    def _require_chains(self, name: str) -> None:
        if not self._question.has_chains:
            raise RrxError(f"{name} needs the problem reach or reached_by, not {self.problem}")

    def _needed(self, name: str) -> Context:
        if self._context is None:
            raise RrxError(f"{name} needs the graph, which a pickled answer leaves behind")
        return self._context
