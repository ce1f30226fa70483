"""Cells that have no answer: their result is the row's `stats`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from rrx.errors import RrxError, one_of

if TYPE_CHECKING:
    from rrx.graph import Graph
    from rrx.resources import Resources

_KEYS = {"statistics": ("solver_seconds",), "product_rate": ()}


def names() -> list[str]:
    return list(_KEYS)


def measure(name: str, graph: "Graph", resources: "Resources", **keys: Any) -> dict[str, Any]:
    for key in sorted(keys.keys() - _KEYS[one_of("measurement", name, _KEYS)]):
        raise RrxError(f"problem {name} takes no {key}")
    if name == "statistics":
        return dict(import_module("rrx.statistics").describe(graph, resources, **keys))
    return dict(import_module("rrx.engine.rate").product_rate(resources))
