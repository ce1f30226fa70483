"""Graph generators, one module each, found by name.

A module defines `generate(seed, *, <keys>) -> Graph`; its keys are those of
`conf/dataset/<name>.yaml`. The same seed gives the same graph on every machine.
"""

import inspect
import pkgutil
from importlib import import_module
from typing import Any

from rrx.errors import one_of, whole_number
from rrx.graph import Graph


def names() -> list[str]:
    modules = (module.name for module in pkgutil.iter_modules(__path__))
    return sorted(name for name in modules if not name.startswith("_"))


def generate(name: str, seed: int = 0, **keys: Any) -> Graph:
    """The graph of `dataset=name` with those keys."""
    build = import_module(f"{__name__}.{one_of('generator', name, names())}").generate
    known = list(inspect.signature(build).parameters)[1:]
    for key in keys:
        one_of(f"key of generator {name}", key, known)
    graph: Graph = build(whole_number("seed", seed), **keys)
    return graph
