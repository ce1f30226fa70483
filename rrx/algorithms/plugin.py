"""A plug-in as an algorithm. It cannot change what later queries share, and is not trusted."""

import copy
from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass
from typing import Any, TypeVar

import numpy as np
import polars as pl

from rrx.algorithms.contract import ContractError, checked
from rrx.algorithms.support import Support
from rrx.errors import PluginError
from rrx.graph import Graph
from rrx.plugins.plugin import Plugin
from rrx.query import Query
from rrx.resources import Resources
from rrx.solution import Solution

T = TypeVar("T")


class PluginAlgorithm:
    """A plug-in with the interface of rrx's own algorithms."""

    # All that a plug-in has been told to expect. It must never grow: an old plug-in would
    # silently answer a new kind of query as if it were an old one.
    support = Support(
        ("reach", "path", "events"),
        ("arrival", "hops", "waiting"),
        ("exactly_k", "palette", "order", "times", "walks"),
    )

    def __init__(self, plugin: Plugin) -> None:
        self.plugin = plugin

    def prepare(self, graph: Graph, resources: Resources) -> None:
        indexes = graph.derived(_indexes_of_plugins)
        if self.plugin not in indexes and (build := self.plugin.function("prepare")) is not None:
            self.plugin.call(build, _read_only(graph))
            indexes[self.plugin] = None

    def refusal(self, graph: Graph, query: Query) -> str | None:
        if (undeclared := self.support.refusal(query)) is not None:
            return undeclared
        if (refuse := self.plugin.function("refusal")) is None:
            return None
        reason, where = self.plugin.call(refuse, _read_only(graph), _copied(query, np.copy))
        if not isinstance(reason, str | None):
            raise PluginError(f"{where}: refusal must return a reason or None, not {reason!r:.60}")
        return reason

    def check_options(self, options: Mapping[str, object]) -> None:
        self.plugin.arguments(options)

    def solve(
        self, graph: Graph, query: Query, resources: Resources, /, **options: Any
    ) -> Solution:
        self.prepare(graph, resources)
        given = _read_only(graph), _copied(query, np.copy), resources
        result, where = self.plugin.call(self.plugin.main, *given, **self.plugin.arguments(options))
        try:
            return checked(graph, query, result)
        except ContractError as error:
            raise PluginError(f"{where}: solve returned {error}") from None


def _read_only(graph: Graph) -> Graph:
    """A read-only view of the graph, as a copy might not fit in memory."""
    view = _copied(graph, lambda array: np.asarray(array.data.toreadonly()))
    object.__setattr__(view, "_derived", graph.derived(_indexes_of_plugins))
    return view


def _indexes_of_plugins(_graph: Graph) -> dict[object, Any]:
    return {}


def _copied(value: T, protect: Callable[[Any], Any]) -> T:
    """A copy of `value`, with `protect` applied to each array in it."""
    copied: Any = value
    if isinstance(value, np.ndarray):
        copied = protect(value)
    elif isinstance(value, pl.Series):
        copied = value.clone()
    elif is_dataclass(value):
        copied = copy.copy(value)
        for field in fields(value):
            object.__setattr__(copied, field.name, _copied(getattr(value, field.name), protect))
    result: T = copied
    return result
