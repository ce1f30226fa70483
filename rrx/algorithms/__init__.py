"""The algorithms, found by name.

An algorithm is a module in one of the four families, with a config of the same name. It defines

    SUPPORT                                 the queries that it takes, as a `Support`
    solve(graph, query, resources, *, <options>) -> Solution

and may define `refusal(graph, query)`, which quickly gives any further reason not to take a query,
and `prepare(graph, resources)`, which builds what all queries share and is timed as loading. The
options are the keys of `conf/algorithm/<name>.yaml`, and `check_options(options)` may refuse their
values before any run. `plugin.py` adapts a module outside rrx.
"""

import inspect
from collections.abc import Mapping
from dataclasses import replace
from functools import cache, partial
from importlib import import_module
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, get_args, get_origin

from rrx import plugins
from rrx.algorithms.plugin import PluginAlgorithm
from rrx.algorithms.support import Support
from rrx.errors import UnsupportedError, one_of
from rrx.graph import Graph
from rrx.query import Query
from rrx.resources import Resources
from rrx.solution import Solution
from rrx.transforms import windows

if TYPE_CHECKING:
    from rrx.algorithms.profiles.departures import Departures

_FAMILIES = ("engine", "published", "deterministic", "outside")


class BuiltinAlgorithm:
    """An algorithm that comes with rrx."""

    def __init__(self, name: str) -> None:
        self.name, self._module = name, import_module(_modules()[name])
        self.support: Support = self._module.SUPPORT
        self.solve = self._module.solve

    def prepare(self, graph: Graph, resources: Resources) -> None:
        if hasattr(self._module, "prepare"):
            self._module.prepare(graph, resources)

    def refusal(self, graph: Graph, query: Query) -> str | None:
        further = getattr(self._module, "refusal", lambda *_: None)
        return self.support.refusal(query) or further(graph, query)

    def check_options(self, options: Mapping[str, object]) -> None:
        """Refuses an unknown option, and a value that the option's `Literal` does not list."""
        if hasattr(self._module, "check_options"):
            self._module.check_options(options)
        if not options:
            return
        parameters = inspect.signature(self.solve).parameters.values()
        types = {
            each.name: each.annotation for each in parameters if each.kind is each.KEYWORD_ONLY
        }
        for key, value in options.items():
            one_of(f"option of algorithm {self.name}", key, types)
            if get_origin(types[key]) is Literal:
                one_of(key, value, get_args(types[key]))


class Solver(NamedTuple):
    """The `name` of an algorithm, and its `options`."""

    name: str
    options: Mapping[str, Any]

    def solve(self, graph: Graph, query: Query, resources: Resources) -> Solution:
        """The solution of a forward query, or an UnsupportedError that names who can take it."""
        algorithm = load(self.name)
        if query.objective == "duration":
            from rrx.algorithms.profiles.fastest import Fastest  # as `departures` below

            narrows = {"wanted", "start"} <= {*algorithm.support.features}
            return Fastest(self.departures(graph, query, resources), query, narrows).solve()

        def run(graph: Graph, query: Query) -> Solution:
            _require_support(self.name, graph, query)
            if query.is_trivial or not graph.m:
                return Solution()
            solution: Solution = algorithm.solve(graph, query, resources, **self.options)
            return solution

        if "start" in algorithm.support.features:
            return run(graph, query)
        return windows.solve(graph, query, run)

    def departures(self, graph: Graph, query: Query, resources: Resources) -> "Departures":
        """The query's first departures, about which this algorithm is asked."""
        # Most queries need not wait for these kernels.
        from rrx.algorithms.profiles.departures import Departures

        _require_support(self.name, graph, replace(query.untimed(), objective="arrival"))
        solve = partial(self.solve, graph, resources=resources)
        return Departures(graph, query, resources, solve, by_auto=self.name == "auto")


def _require_support(name: str, graph: Graph, query: Query) -> None:
    if (reason := load(name).refusal(graph, query)) is not None:
        able = [other for other in names() if refusal(other, graph, query) is None]
        raise UnsupportedError(
            f"algorithm {name} cannot take this {query.problem} query: {reason}. "
            f"These can: {', '.join(able) or 'none'}."
        )


@cache
def _modules() -> dict[str, str]:
    configs = {config.name for config in (files("rrx.conf") / "algorithm").iterdir()}
    return {
        module.stem: f"{__name__}.{family}.{module.stem}"
        for family in _FAMILIES
        for module in Path(__file__).with_name(family).iterdir()
        if f"{module.stem}.yaml" in configs
    }


def names() -> tuple[str, ...]:
    """The names of the algorithms that come with rrx."""
    return tuple(sorted(_modules()))


def load(name: str) -> BuiltinAlgorithm | PluginAlgorithm:
    """The algorithm of that name, which may be the file or the entry point of a plug-in."""
    if name not in names():
        if (plugin := plugins.load("algorithm", name)) is not None:
            return PluginAlgorithm(plugin)
        one_of("algorithm", name, [*names(), *plugins.installed("algorithm")])
    return BuiltinAlgorithm(name)


def plugin_config(name: str) -> dict[str, Any] | None:
    """The config node of a plug-in, which is imported in another process to learn it.

    `name` is a .py path or an entry point. The result holds `name` and each option with its
    default, and is None for any other name. A file that cannot be imported raises PluginError.
    """
    return None if name in names() else plugins.config("algorithm", name, ("name",))


def prepare(name: str, graph: Graph, resources: Resources) -> None:
    """Builds the algorithm's index of the graph, if it has one."""
    load(name).prepare(graph, resources)


def check_options(name: str, options: Mapping[str, object]) -> None:
    """Refuses the options that the algorithm does not have."""
    load(name).check_options(options)


def refusal(name: str, graph: Graph, query: Query) -> str | None:
    """Why the algorithm cannot take a forward query, or None. `start` and `end` suit them all."""
    return load(name).refusal(graph, query.untimed())
