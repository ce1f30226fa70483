"""A plug-in as an algorithm. It cannot change what later queries share, and is not trusted."""

import copy
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from typing import Any, TypeVar

import numpy as np
import polars as pl

from rrx.algorithms.contract import BreachError, checked
from rrx.errors import PluginError
from rrx.graph import Graph
from rrx.plugins.plugin import Plugin
from rrx.query import Query
from rrx.resources import Resources
from rrx.solution import Solution

T = TypeVar("T")

# The fields of a query that every plug-in knows. It never sees another one off its default.
_KNOWN = {"problem", "output", "sources", "target", "max_hops", "exact", "strict", "min_wait"}
_KNOWN |= {"max_wait", "blocked", "objective", "palette", "order", "times", "walks", "k"}
_HINTS = {"settle"}  # an answer that ignores one of these is still right


class Outside:
    def __init__(self, plugin: Plugin) -> None:
        self.plugin = plugin

    def prepare(self, graph: Graph) -> None:
        indexes = graph.derived(_indexes_of_plugins)
        if self.plugin not in indexes and (build := self.plugin.function("prepare")) is not None:
            self.plugin.call(build, _lent(graph))
            indexes[self.plugin] = None

    def refusal(self, graph: Graph, query: Query) -> str | None:
        for field in (each for each in fields(query) if each.name not in _KNOWN | _HINTS):
            default: Any = field.default
            if not np.array_equal(getattr(query, field.name), default):
                return f"a plug-in knows nothing of query.{field.name}"
        if (refuse := self.plugin.function("refusal")) is None:
            return None
        reason, where = self.plugin.call(refuse, _lent(graph), _apart(query, np.copy))
        if not isinstance(reason, str | None):
            raise PluginError(f"{where}: refusal must return a reason or None, not {reason!r:.60}")
        return reason

    def solve(
        self, graph: Graph, query: Query, resources: Resources, /, **options: Any
    ) -> Solution:
        self.prepare(graph)
        given = _lent(graph), _apart(query, np.copy), resources
        result, where = self.plugin.call(self.plugin.main, *given, **self.plugin.arguments(options))
        try:
            return checked(graph, query, result)
        except BreachError as breach:
            raise PluginError(f"{where}: solve returned {breach}") from None


def _lent(graph: Graph) -> Graph:
    """Read-only, as a copy might not fit in memory."""
    lent = _apart(graph, lambda array: np.asarray(array.data.toreadonly()))
    object.__setattr__(lent, "_derived", graph.derived(_indexes_of_plugins))
    return lent


def _indexes_of_plugins(_graph: Graph) -> dict[object, Any]:
    return {}


def _apart(value: T, protect: Callable[[Any], Any]) -> T:
    """`value` with `protect` applied to each array in it."""
    apart: Any = value
    if isinstance(value, np.ndarray):
        apart = protect(value)
    elif isinstance(value, pl.Series):
        apart = value.clone()
    elif is_dataclass(value):
        apart = copy.copy(value)
        for field in fields(value):
            object.__setattr__(apart, field.name, _apart(getattr(value, field.name), protect))
    result: T = apart
    return result
