"""Restless reachability and path motifs in temporal graphs.

Get a graph with `read_graph`, `load` or `generate`, and ask a question of it, such as `reach`:

    >>> import rrx
    >>> graph = rrx.read_graph({"source": [1, 2], "target": [2, 3], "time": [10, 15]})
    >>> rrx.reach(graph, 1, delta=5).frame.rows()
    [(2, 10, 1), (3, 15, 2)]

The names in `__all__` are the public Python interface; the manual names the few submodules
that extensions may import, and the others are internal.
"""

from pkgutil import extend_path

import lazy_loader

import rrx.process.forks as _forks  # noqa: F401  (it must see every fork)

# Inside a checkout this folder shadows the installed one, which holds the built kernels.
__path__ = extend_path(__path__, __name__)
__version__ = "0.2.0"

# The stub lists the public names. Each is imported on first use, so that `rrx --help` is quick.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
