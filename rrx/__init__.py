"""Restless reachability and path motifs in temporal graphs.

The names in `__all__` are the public Python interface; the manual names the few submodules
that extensions may import, and the others are internal.
"""

from importlib import import_module
from pkgutil import extend_path
from typing import TYPE_CHECKING, Any

import rrx.process.forks as _forks  # noqa: F401  (it must see every fork)

# Inside a checkout this folder shadows the installed one, which holds the built kernels.
__path__ = extend_path(__path__, __name__)
__version__ = "0.2.0"

if TYPE_CHECKING:
    from rrx.answer import Answer
    from rrx.datasets.direct import generate, read_graph
    from rrx.datasets.writers import write_graph
    from rrx.errors import RrxError
    from rrx.graph import Arcs, Graph
    from rrx.query import Query
    from rrx.resources import Resources
    from rrx.runner.store import RUN_SCHEMA
    from rrx.solution import Reached, Solution
    from rrx.solver import solve

__all__ = [
    "RUN_SCHEMA",
    "Answer",
    "Arcs",
    "Graph",
    "Query",
    "Reached",
    "Resources",
    "RrxError",
    "Solution",
    "generate",
    "read_graph",
    "solve",
    "write_graph",
]

# Imported on first use, so that `rrx --help` does not wait for polars.
_HOMES = {
    "RUN_SCHEMA": "rrx.runner.store",
    "Answer": "rrx.answer",
    "Arcs": "rrx.graph",
    "Graph": "rrx.graph",
    "Query": "rrx.query",
    "Reached": "rrx.solution",
    "Resources": "rrx.resources",
    "RrxError": "rrx.errors",
    "Solution": "rrx.solution",
    "generate": "rrx.datasets.direct",
    "read_graph": "rrx.datasets.direct",
    "solve": "rrx.solver",
    "write_graph": "rrx.datasets.writers",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'rrx' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)
