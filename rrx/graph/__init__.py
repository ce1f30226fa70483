"""The temporal graph under every problem."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self, TypeVar

import numpy as np
import polars as pl
from numpy.typing import ArrayLike, NDArray

from rrx.arrays import Ids, Mask, Offsets, Ticks, columns_of, dense_ranks
from rrx.clock import NO_LIMIT, Clock
from rrx.errors import RrxError
from rrx.graph import conditions, timelines
from rrx.graph.colors import Colors
from rrx.graph.columns import (
    EDGE_COLUMNS,
    attribute_names,
    in_order_of_time,
    rows_of,
    slot_starts_of,
    whole_numbers,
)
from rrx.graph.timetable import Timetable

MAX_VERTICES = 2**31 - 2
MAX_ARCS = 2**31 - 2

Label = int | str
T = TypeVar("T")


class Arcs(NamedTuple):
    """Directed arcs in vertex ids and ticks. A path is its arcs, in order.

    Arc i leaves `tails[i]` at `times[i]`, and reaches `heads[i]` at `arrivals[i]`.
    """

    tails: Ids
    heads: Ids
    times: Ticks
    arrivals: Ticks

    @classmethod
    def from_rows(cls, rows: ArrayLike = ()) -> Self:
        """The arcs of `rows`, each of which is (tail, head, time, arrival)."""
        tails, heads, times, arrivals = columns_of(rows, "tail", "head", "time", "arrival")
        return cls(tails.astype(np.int32), heads.astype(np.int32), times.copy(), arrivals.copy())

    def take(self, rows: NDArray[Any] | slice) -> "Arcs":
        """The arcs that `rows` selects: a mask, positions or a slice."""
        return Arcs(self.tails[rows], self.heads[rows], self.times[rows], self.arrivals[rows])


@dataclass(frozen=True)
class Defaults:
    """The query keys that came with the data, as labels and colour names."""

    sources: tuple[Label, ...] = ()
    target: Label | None = None
    separators: tuple[Label, ...] = ()
    motif: tuple[Label, ...] = ()


class Window(NamedTuple):
    """Whether the graph was cut at `dataset.start` and at `dataset.end`, for a query's warnings."""

    start: bool = False
    end: bool = False
    keeps_all: bool = False


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """A temporal graph, as from `rrx.read_graph` or `rrx.generate`. A solver reads its `arcs()`.

    Vertices are the ids 0..n-1. Edges are kept as loaded, loops and repeats included, an undirected
    one once. They are sorted by time, and an edge's id is its position in that order. Each distinct
    time (a *slot*) is stored once, so that an edge without optional columns takes 8 bytes.

    Attributes:
        labels: The name of each vertex.
        tails, heads: The ends of each edge.
        slot_times, slot_starts: The time of each slot, and the position of its first edge.
        durations: The travel time of each edge, or None if all are 0.
        directed: If not, an edge is an arc each way.
        clock: What a tick is in the data's own times.
        min_wait, max_wait: The data's limits on waiting at each vertex, NO_LIMIT where it has none.
        colors: Those of each vertex, if any.
        defaults: The query keys that came with the data.
        notes: How the data was read.
        windowed: Whether it was cut at `dataset.start` and `dataset.end`.
        timetable: The stop names and lines of a GTFS feed.
        attributes: Further columns of the data, with a row for each edge, or None.
        citation: That of a named data set.
        record_length: The ticks of contact that one edge stands for, if the data says so.
    """

    labels: pl.Series
    tails: Ids
    heads: Ids
    slot_times: Ticks
    slot_starts: Offsets
    durations: Ticks | None = None
    directed: bool = True
    clock: Clock = field(default_factory=Clock)
    min_wait: Ticks | None = None
    max_wait: Ticks | None = None
    colors: Colors | None = None
    defaults: Defaults = field(default_factory=Defaults)
    notes: tuple[str, ...] = ()
    windowed: Window = field(default_factory=Window)
    timetable: Timetable | None = None
    attributes: pl.DataFrame | None = None
    citation: str | None = None
    record_length: int | None = None
    _derived: dict[object, Any] = field(default_factory=dict, init=False)

    def __post_init__(self) -> None:
        # Kernels index with these arrays unchecked.
        check_size(self.n, self.m)
        if self.attributes is not None and not self.attributes.width:
            object.__setattr__(self, "attributes", None)
        columns = (self.tails, self.heads, self.attributes)
        if any(column is not None and len(column) != self.slot_starts[-1] for column in columns):
            raise RrxError("the graph's columns differ in length")
        for ends in (self.tails, self.heads):
            if len(ends) and not 0 <= ends.min() <= ends.max() < self.n:
                raise RrxError("an edge names a vertex that the graph lacks")
        if (
            len(self.slot_starts) != len(self.slot_times) + 1
            or self.slot_starts[0] != 0
            or (self.slot_starts[1:] <= self.slot_starts[:-1]).any()
            or (self.slot_times[1:] <= self.slot_times[:-1]).any()
        ):
            raise RrxError("the graph's edges are not in order of time")
        sizes = {"durations": len(self.tails), "min_wait": self.n, "max_wait": self.n}
        for name, size in sizes.items():
            values = getattr(self, name)
            if values is not None and (len(values) != size or values.min(initial=0) < 0):
                raise RrxError(f"{name} must be {size} values, none of them negative")
        if self.durations is not None and not self.durations.any():
            object.__setattr__(self, "durations", None)
        if self.attributes is not None:
            names = attribute_names(self.attributes.columns, self.durations is not None)
            renamed = pl.DataFrame(dict(zip(names, self.attributes, strict=True)))
            object.__setattr__(self, "attributes", renamed)
        if len(self.slot_times):
            longest = 0 if self.durations is None else int(self.durations.max())
            first, last = int(self.slot_times[0]), int(self.slot_times[-1]) + longest
            if first <= -NO_LIMIT or last >= NO_LIMIT or last - first >= NO_LIMIT:
                raise RrxError("times, and the differences between them, must fit in 64 bits")

    @classmethod
    def from_ids(
        cls,
        labels: pl.Series | Sequence[Label],
        tails: ArrayLike,
        heads: ArrayLike,
        times: ArrayLike,
        durations: ArrayLike | None = None,
        **fields: Any,
    ) -> Self:
        """The graph of edges in any order, given as vertex ids and ticks.

        Args:
            labels: The name of each vertex.
            tails, heads, times, durations: One value for each edge. By default none takes time.
            **fields: Other attributes, such as `directed`.
        """
        columns = {
            "tails": whole_numbers("tails", tails, np.int32),
            "heads": whole_numbers("heads", heads, np.int32),
            "durations": None if durations is None else whole_numbers("durations", durations),
            "attributes": fields.pop("attributes", None),
        }
        edges = in_order_of_time(columns, whole_numbers("times", times))
        return cls(pl.Series(labels).alias("vertex"), **edges, **fields)

    @property
    def n(self) -> int:
        """The number of vertices."""
        return len(self.labels)

    @property
    def m(self) -> int:
        """Arcs as loaded: repeats count, and an undirected edge counts twice."""
        return len(self.tails) * (1 if self.directed else 2)

    @property
    def times(self) -> Ticks:
        """The departure of each edge."""
        return np.repeat(self.slot_times, np.diff(self.slot_starts))

    @property
    def edges(self) -> pl.DataFrame:
        """A row for each edge: `source`, `target`, `time` and the attributes.

        If edges take time, there is also their `arrival`.
        """
        columns = {"source": self.labels[self.tails], "target": self.labels[self.heads]}
        columns["time"] = self.clock.restore(self.times)
        if self.durations is not None:
            columns["arrival"] = self.clock.restore(self.times + self.durations)
        attributes = {} if self.attributes is None else self.attributes.to_dict()
        return pl.DataFrame(columns | attributes)

    def filter(self, condition: str | pl.Expr) -> "Graph":
        """The graph of the edges that meet `condition`, with all vertices.

        Args:
            condition: Text in polars' SQL syntax, such as `rating > 0`, or a polars expression, on
                the columns of `edges`, `source_color` and `target_color`. It is tested for each
                direction of an undirected edge; if one passes alone, the result is directed.

        Returns:
            A new `Graph`.
        """
        return conditions.filtered(self, condition)

    def shuffled(self, model: str, seed: int = 0) -> "Graph":
        """A graph drawn from a null model.

        Args:
            model: `times` permutes the times among all edges, `links` the timelines among the
                linked pairs, and `gaps` the gaps within each pair's timeline.
            seed: The same seed gives the same graph on every machine.

        Returns:
            A new `Graph`, whose edges have kept their travel times and attributes.
        """
        return timelines.shuffled(self, model, seed)

    def arcs(self) -> Arcs:
        """Every arc, in order of departure; loops and repeats included."""
        times = self.times
        arrivals = times if self.durations is None else times + self.durations
        if self.directed:
            return Arcs(self.tails, self.heads, times, arrivals)
        tails = np.column_stack((self.tails, self.heads)).ravel()
        heads = np.column_stack((self.heads, self.tails)).ravel()
        return Arcs(tails, heads, times.repeat(2), arrivals.repeat(2))

    def take(
        self, rows: NDArray[Any] | slice = slice(None), times: Ticks | None = None, **fields: Any
    ) -> "Graph":
        """The graph of some edges, with all their columns. Every filter and shuffle is one `take`.

        Args:
            rows: Which edges: a mask, a slice, or ids in any order. Vertex ids stay as they are.
            times: A new departure for each edge taken.
            **fields: Attributes to replace. A column of edges has a value for each edge taken.
        """
        if not isinstance(rows, slice) and rows.dtype == np.bool_:
            rows = np.flatnonzero(rows)
        kept = {name: getattr(self, name) for name in EDGE_COLUMNS if name not in fields}
        columns = rows_of(kept, rows) | {name: fields[name] for name in EDGE_COLUMNS - kept.keys()}
        if times is None and (starts := slot_starts_of(self.slot_starts, rows)) is not None:
            filled = starts[:-1] < starts[1:]
            starts = np.append(starts[:-1][filled], starts[-1])
            edges = columns | {"slot_times": self.slot_times[filled], "slot_starts": starts}
        else:
            edges = in_order_of_time(columns, self.times[rows] if times is None else times)
        fields |= edges
        return replace(self, **fields)

    def with_edges(self, kept: Mask) -> "Graph":
        """The graph of the `kept` edges, which is this one, with its index, if all are kept."""
        return self if kept.all() else self.take(kept)

    def edge_ids(self, arcs: Arcs) -> Offsets:
        """The id of the first edge that makes each of the `arcs`, or -1 where there is none."""
        # Only edges at the arcs' own times and vertices are looked at.
        ends = np.append(arcs.tails, arcs.heads)
        touched = np.zeros(self.n, np.bool_)
        touched[ends[(ends >= 0) & (ends < self.n)]] = True
        slots = np.unique(self.slot_times.searchsorted(arcs.times))
        slots = slots[slots < len(self.slot_times)]
        near = [np.zeros(0, np.int64)]
        for low, high in zip(self.slot_starts[slots], self.slot_starts[slots + 1], strict=True):
            joins = touched[self.tails[low:high]] & touched[self.heads[low:high]]
            near.append(low + np.flatnonzero(joins))
        ids = np.concatenate(near)
        times = np.repeat(self.slot_times[slots], [len(each) for each in near[1:]])
        arrivals = times if self.durations is None else times + self.durations[ids]
        tails, heads = (
            np.append(self.tails[ids], arcs.tails),
            np.append(self.heads[ids], arcs.heads),
        )
        rest = np.append(times, arcs.times), np.append(arrivals, arcs.arrivals)
        if not self.directed:
            tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
        ranks, firsts = dense_ranks(tails, heads, *rest)
        found: Offsets = np.append(ids, np.full(len(arcs.tails), -1))[firsts[ranks[len(ids) :]]]
        return found

    def derived(self, build: Callable[["Graph"], T]) -> T:
        """The result of `build(self)`, computed once, so that all queries share an index."""
        if build not in self._derived:
            self._derived[build] = build(self)
        result: T = self._derived[build]
        return result

    def __getstate__(self) -> dict[str, Any]:
        """A pickle or a copy leaves the indexes behind; it builds them again when it needs them."""
        return vars(self) | {"_derived": {}}

    def __repr__(self) -> str:
        return f"Graph(n={self.n}, m={self.m}, directed={self.directed})"


def check_size(vertices: int, arcs: int) -> None:
    """Raises an RrxError if so many `vertices` or `arcs` are more than a graph can hold."""
    if vertices > MAX_VERTICES:
        raise RrxError(f"{vertices:,} vertices are more than the limit of {MAX_VERTICES:,}")
    if arcs > MAX_ARCS:
        raise RrxError(f"{arcs:,} arcs are more than the limit of {MAX_ARCS:,}")
