"""Which paths or cycles there are."""

from collections.abc import Iterable, Iterator
from os import PathLike
from typing import TYPE_CHECKING, Annotated, Unpack

import numpy as np
import polars as pl

from rrx.answer import Answer, files
from rrx.answer.context import Context
from rrx.answer.frames import arcs_frame
from rrx.answer.integers import count_column, in_words
from rrx.errors import MemoryLimitError, RrxError, file_path, flag, whole_number
from rrx.graph import Arcs, Graph
from rrx.keys import Key, MostVertices, PathKeys, Source
from rrx.process import forks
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
    from rrx.routes.listing import Batch

LIMIT = 100_000
KEPT_ROWS = 2**20  # in the frame of an answer that went to a file
_ROOM_TO_WORK = 2**26  # bytes for the next batch

Limit = Annotated[int | None, Key("The most to list; None lists all.", LIMIT)]
ByRoute = Annotated[bool, Key("Whether to list each sequence of vertices once, counted.", False)]
AnswerFile = Annotated[
    str | PathLike[str] | None,
    Key("A .csv or .parquet file for all rows. The frame then has only the first million or so."),
]


def paths(
    graph: Graph,
    source: Source,
    target: AnyTarget = None,
    *,
    k: MostVertices = None,
    span: LongestSpan = None,
    limit: Limit = LIMIT,
    routes: ByRoute = False,
    answer: AnswerFile = None,
    **keys: Unpack[PathKeys],
) -> Answer:
    """The arcs of every path, as `path, source, target, time, arrival` and the edges' attributes.

    Paths are numbered from 0. If `limit` leaves one out, the answer says so and is not `exact`.
    With `routes`, the columns are `route, source, target, count`.

    Example:
        >>> import rrx
        >>> edges = {"source": [1, 1, 2], "target": [2, 2, 3], "time": [10, 12, 15]}
        >>> rrx.paths(rrx.read_graph(edges), 1, 3, delta=4).frame.rows()
        [(0, 1, 2, 12, 12), (0, 2, 3, 15, 15)]
    """
    own = {"k": k, "span": span, "limit": limit, "routes": routes, "answer": answer}
    return PATHS.call(graph, source=source, target=target, **own, **keys)


def cycles(
    graph: Graph,
    source: FirstVertices = None,
    *,
    k: MostDistinct = None,
    span: LongestSpan = None,
    limit: Limit = LIMIT,
    routes: ByRoute = False,
    answer: AnswerFile = None,
    **keys: Unpack[PathKeys],
) -> Answer:
    """The arcs of every cycle, as `cycle, source, target, time, arrival` and the edges' attributes.

    `count_cycles` says what a cycle is. `limit` and `routes` work as for `paths`.

    Example:
        >>> import rrx
        >>> edges = {"source": [1, 2, 2], "target": [2, 1, 1], "time": [10, 11, 30]}
        >>> rrx.cycles(rrx.read_graph(edges), span=5).frame.rows()
        [(0, 1, 2, 10, 10), (0, 2, 1, 11, 11)]
    """
    own = {"k": k, "span": span, "limit": limit, "routes": routes, "answer": answer}
    return CYCLES.call(graph, source=source, **own, **keys)


class _Paths(RouteQuestion):
    streams = True

    def check(self, keys: Keys) -> None:
        super().check(keys)
        flag("routes", keys["routes"])
        if keys["limit"] is not None:
            whole_number("limit", keys["limit"], 0)
        if keys.get("answer") is not None:
            path = file_path("answer", keys["answer"])
            if path.suffix.lower() not in files.SUFFIXES or path.is_dir():
                raise RrxError(f"answer must name a .csv or .parquet file, not '{path}'")

    def compute(self, graph: Graph, query: Query, keys: Keys, resources: Resources) -> Table:
        from rrx.routes.listing import Listing  # most queries need not wait for its kernels

        limit = None if keys["limit"] is None else whole_number("limit", keys["limit"], 0)
        listing = Listing(graph, query, self.shape(graph, keys), resources, limit, keys["routes"])
        frames, kept = self._frames(graph, listing, keys["routes"]), _Kept(resources)
        if (path := keys.get("answer")) is None:
            for frame in frames:
                kept.add(frame)
        else:
            forks.require_polars_threads("writing an answer")
            files.write_frames(file_path("answer", path), map(kept.pass_on, frames))
        stats: dict[str, int | float | str] = {"listed": listing.listed, "rows": kept.rows}
        stats["stopped_at_limit"] = listing.has_more
        frame, exact = kept.frame(), not listing.has_more
        return Table(exact=exact, stats=stats, frame=frame, unfinished=listing.unfinished)

    def _frames(
        self, graph: Graph, batches: Iterable["Batch"], by_route: bool
    ) -> Iterator[pl.DataFrame]:
        """A frame for each batch, or one without rows if there is none."""
        from rrx.routes.listing import Batch

        listed = total = 0

        def frame_of(batch: Batch) -> pl.DataFrame:
            paths = np.arange(len(batch.hops)).repeat(batch.hops)
            numbers = pl.Series("route" if by_route else self.noun, listed + paths)
            if batch.counts is None:
                return pl.DataFrame([numbers, *arcs_frame(graph, batch.arcs, batch.edges)])
            ends = arcs_frame(graph, batch.arcs, batch.edges).get_columns()[:2]
            return pl.DataFrame([numbers, *ends, count_column(batch.counts, total)[paths]])

        for batch in batches:
            if batch.counts is not None:
                total += sum(map(int.__mul__, batch.counts, batch.hops.tolist()))
            yield frame_of(batch)
            listed += len(batch.hops)
        if not listed:
            none = np.zeros(0, np.int64)
            yield frame_of(
                Batch(none.astype(np.int32), Arcs.from_rows(), none, [] if by_route else None)
            )

    def describe(self, answer: Answer) -> str:
        noun, listed = self._listed_noun(answer), int(answer.stats["listed"])
        if not listed:
            return f"there is no {noun}" if answer.exact else f"no {noun} was listed"
        found = in_words(listed, noun) if answer.exact else f"the first {in_words(listed, noun)}"
        if (rows := int(answer.stats["rows"])) == len(answer.frame):
            return found
        return f"{found}, in {rows:,} rows, of which only the file `answer` has all"

    def describe_inexact(self, answer: Answer, conditions: str) -> str:
        return (
            f"Not complete: the listing stopped at limit={answer.stats['listed']}, and there are "
            f"more {self._listed_noun(answer)}s; count_{self.name} counts all {self.name}"
        )

    def describe_undecided(self, answer: Answer, when: str) -> str:
        return f"there may be more {self._listed_noun(answer)}s, as the listing stopped {when}"

    def draw(self, picture: "Picture", answer: Answer, context: Context) -> None:
        from rrx.answer.pictures import routes  # matplotlib is slow to import

        if "routes" in answer._asked:
            routes.draw_routes(picture, answer.frame, f"{self.noun}s", context)
        else:
            routes.draw_listing(picture, answer.frame, context)

    def _listed_noun(self, answer: Answer) -> str:
        return "route" if "routes" in answer._asked else self.noun


class _Cycles(_Paths):
    closed = True


class _Kept:
    """The rows that stay in memory, and the number of all `rows`."""

    def __init__(self, resources: Resources) -> None:
        self.rows, self._resources = 0, resources
        self._frames: list[pl.DataFrame] = []

    def add(self, frame: pl.DataFrame) -> None:
        try:
            self._resources.require_memory(_ROOM_TO_WORK if self.rows else 0, "listing more")
        except MemoryLimitError as error:
            raise MemoryLimitError(f"{error}; lower limit, or name a file as answer") from None
        self._frames.append(frame)
        self.rows += len(frame)

    def pass_on(self, frame: pl.DataFrame) -> pl.DataFrame:
        """The frame, which is kept too if it is among the first."""
        if self.rows < KEPT_ROWS:
            self._frames.append(frame)
        self.rows += len(frame)
        return frame

    def frame(self) -> pl.DataFrame:
        # Column by column, as the operations on a frame hang after a fork.
        columns = [column.clear() for column in self._frames[-1]]  # the last has the widest types
        for frame in self._frames:
            for column, more in zip(columns, frame, strict=True):
                column.append(more.cast(column.dtype))
        return pl.DataFrame([column.rechunk() for column in columns])  # so does a pickle of chunks


PATHS, CYCLES = _Paths(paths), _Cycles(cycles)
QUESTIONS = (PATHS, CYCLES)
