"""The options `where` and `min_contact`, which keep some edges and note how many."""

import math
from dataclasses import replace

import numpy as np

from rrx.errors import RrxError
from rrx.graph import Graph
from rrx.graph.conditions import Condition, filtered
from rrx.graph.timelines import in_lasting_contact
from rrx.readers.keys import WARNING
from rrx.readers.tables.attributes import without_tested


def meeting(graph: Graph, condition: Condition) -> Graph:
    """The arcs that meet `condition`, without the columns that were read just to test it."""
    graph, tested = without_tested(graph)
    kept = filtered(graph, condition, tested)
    one_way = ", some of them one way only" * (kept.directed != graph.directed)
    return _noted(kept, graph, f"where {condition}", one_way)


def record_ticks(graph: Graph, length: object) -> int:
    """How long one record lasts: `length`, else as the format says, else the step of the times."""
    if length is None:
        return graph.record_length or int(np.gcd.reduce(np.diff(graph.slot_times))) or 1
    ticks = graph.clock.exact_span("dataset.record_length", length)
    if not ticks or ticks % 1:
        raise RrxError(
            f"dataset.record_length={length} must be a positive multiple of the data's time step"
        )
    return int(ticks)


def lasting(graph: Graph, least: object, record: int) -> Graph:
    """The records in unbroken contacts that last `least`, if each covers `record` ticks."""
    ticks = math.ceil(graph.clock.exact_span("dataset.min_contact", least))
    kept = graph.take(in_lasting_contact(graph, record, ticks))
    length = graph.clock.restore_spans(np.array([record]))[0]
    return _noted(kept, graph, f"min_contact={least}", f", with a record_length of {length}")


def _noted(kept: Graph, graph: Graph, option: str, detail: str) -> Graph:
    note = f"{option} keeps {kept.m:,} of {graph.m:,} arcs{detail}"
    return replace(kept, notes=(*kept.notes, WARNING * (graph.m > 0 == kept.m) + note))
