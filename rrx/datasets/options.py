"""The options that every data set has. One that is off does not touch the graph."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from numbers import Real
from typing import Any, Self

from rrx import generators
from rrx.clock import UNITS, Time, unit_of
from rrx.datasets import drawn, ends, filters, planting, times
from rrx.draws import Draws
from rrx.errors import RrxError, flag, one_of, whole_number
from rrx.graph import MAX_VERTICES, Graph
from rrx.graph.conditions import Condition, columns_in
from rrx.graph.timelines import NULL_MODELS

MAX_PLANTED = 100_000


@dataclass(frozen=True, kw_only=True)
class Options:
    """The keys of conf/dataset/base.yaml. Times stay as given: only a graph's clock reads them.

    Attributes:
        unit, origin: The unit of times that are plain numbers, and the date of time 0.
        where: Keep the edges that meet a condition, such as `rating > 0`.
        min_contact, record_length: Keep the unbroken contacts of this length; that of one record.
        start, end: Keep the edges that depart from one to the other.
        bin, rank, distinct: Number the bins of this width, or the distinct times; drop repeats.
        shuffle: The null model to draw from: `times`, `links` or `gaps`.
        wait, random_wait: Every vertex's longest wait, and whether to draw each up to it.
        separators, separator_rule: The share of vertices that paths avoid; by random or degree.
        colors, motif_size, plant: How many colours to draw, of them a motif, and matches to add.
        random_ends, linked_ends: Draw the source and target; as the ends of a path this long.
    """

    attributes: str | int | Sequence[str | int] | None = None  # for the reader
    unit: str | None = None
    origin: Time | None = None
    where: Condition | None = None
    min_contact: Time | None = None
    record_length: Time | None = None
    start: Time | None = None
    end: Time | None = None
    bin: Time | None = None
    rank: bool = False
    distinct: bool = False
    shuffle: str | None = None
    random_ends: bool = False
    wait: Time | None = None
    random_wait: bool = False
    separators: float | None = None
    separator_rule: str = "random"
    colors: int | None = None
    motif_size: int | None = None
    plant: int = 0
    linked_ends: int | None = None

    @classmethod
    def checked(cls, config: Mapping[str, Any]) -> Self:
        """Refuses what it can before any graph is read or generated."""
        given = {key: config[key] for key in OPTION_KEYS if config.get(key) is not None}
        for key in given.keys() & {"rank", "distinct", "random_ends", "random_wait"}:
            flag(f"dataset.{key}", given[key])
        counts = {
            "colors": (1, MAX_VERTICES),
            "motif_size": (2, planting.MAX_MOTIF),
            "plant": (0, MAX_PLANTED),
            "linked_ends": (2, ends.MAX_VERTICES),
        }
        for key in given.keys() & counts.keys():
            given[key] = whole_number(f"dataset.{key}", given[key], *counts[key])
        share = given.get("separators", 0)
        if isinstance(share, bool) or not isinstance(share, Real) or not 0 <= float(share) < 1:
            raise RrxError(
                f"dataset.separators is a fraction of the vertices, from 0 to below 1, not "
                f"{share!r}; problem.separators takes a list of vertices"
            )
        options = cls(**given)
        if options.unit is not None:
            unit_of("dataset.unit", options.unit)
        one_of("dataset.separator_rule", options.separator_rule, ("random", "degree"))
        if options.random_wait and options.wait is None:
            raise RrxError("dataset.random_wait needs dataset.wait, the longest wait to draw")
        if options.where is not None:
            columns_in(options.where)
        if options.shuffle is not None:
            one_of("dataset.shuffle", options.shuffle, NULL_MODELS)
        if options.record_length is not None and options.min_contact is None:
            raise RrxError("dataset.record_length needs dataset.min_contact")
        return options

    @property
    def seeded(self) -> bool:
        separators = self.separators and (self.separator_rule == "random" or self.random_ends)
        counts = self.colors, self.motif_size, self.plant, self.linked_ends
        return any((self.shuffle, self.random_wait, separators, *counts))

    @property
    def reader_keys(self) -> dict[str, Any]:
        """A reader fetches further columns, and needs the unit for the lengths that it meets."""
        unit = self.unit if self.unit in UNITS else None
        keys = {"attributes": self.attributes, "where": self.where, "unit": unit}
        return {key: value for key, value in keys.items() if value is not None}

    def apply(self, graph: Graph, seed: int) -> Graph:
        graph = times.with_unit_and_origin(graph, self.unit, self.origin)
        graph = self._filtered(graph, seed)
        if self.start is not None or self.end is not None:
            graph = times.window(graph, self.start, self.end)
        if self.bin is not None:
            graph = times.binned(graph, self.bin)
        if self.rank:
            graph = times.ranked(graph, replaces_waits=self.wait is not None)
        if graph.timetable is not None and (self.bin is not None or self.rank):
            graph = replace(graph, timetable=replace(graph.timetable, in_seconds=False))
        if self.distinct:
            graph = times.distinct(graph)
        if self.shuffle is not None:
            graph = graph.shuffled(self.shuffle, seed)
        graph = self._with_vertex_options(graph, seed)
        graph = planting.planted(graph, self.plant, seed) if self.plant else graph
        return ends.linked(graph, self.linked_ends, seed) if self.linked_ends else graph

    def _filtered(self, graph: Graph, seed: int) -> Graph:
        whole = graph
        if self.where is not None:
            if self.colors is not None:  # the same that it gets in the end
                graph = replace(graph, colors=drawn.colors(graph.n, self.colors, seed))
            graph = filters.meeting(graph, self.where)
        if self.min_contact is None:
            return graph
        record = filters.record_ticks(whole, self.record_length)
        return filters.lasting(graph, self.min_contact, record)

    def generated(self, name: str, seed: int, keys: Mapping[str, Any]) -> Graph:
        """The graph of the generator `name` with its `keys`, and with these options."""
        if self.attributes is not None:
            raise RrxError("dataset.attributes keeps columns of a file, and a generator has none")
        return self.apply(generators.generate(name, seed, **keys), seed)

    def _with_vertex_options(self, graph: Graph, seed: int) -> Graph:
        """In one step, because each new graph checks all its edges."""
        max_wait, colors, defaults = graph.max_wait, graph.colors, graph.defaults
        notes = []
        if self.random_ends and (defaults.sources or defaults.target is not None):
            defaults = replace(defaults, sources=(), target=None)
            notes.append("the data's own source and target dropped")
        if self.wait is not None:
            max_wait = drawn.waits(graph, self.wait, self.random_wait, seed)
            notes.append(f"max_wait is {'drawn up to ' if self.random_wait else ''}{self.wait}")
        if self.separators and self.random_ends and graph.n:
            # Drawn first and spared, so that a seed keeps its source under any separators.
            source = graph.labels[int(Draws(seed, "source").below(graph.n, 1)[0])]
            defaults = replace(defaults, sources=(source,))
        if self.separators is not None:
            chosen = drawn.separators(graph, defaults, self.separators, self.separator_rule, seed)
            defaults = replace(defaults, separators=chosen)
            notes.append(f"{len(chosen):,} separators, by the rule {self.separator_rule}")
        if self.colors is not None:
            colors = drawn.colors(graph.n, self.colors, seed)
            notes.append(f"{len(colors.names):,} colours drawn")
        if self.motif_size is not None:
            defaults = replace(defaults, motif=drawn.motif(colors, self.motif_size, seed))
            notes.append(f"motif drawn: {', '.join(map(str, defaults.motif))}")
        if not notes:
            return graph
        return replace(
            graph, max_wait=max_wait, colors=colors, defaults=defaults, notes=(*graph.notes, *notes)
        )


OPTION_KEYS = tuple(field.name for field in fields(Options))
