"""The algorithms, found by name.

An algorithm is a module in one of the three families, with a config of the same name. It defines

    refusal(graph, query) -> str | None     why it cannot take the query, decided quickly
    solve(graph, query, resources, *, <options>) -> Solution

and may define `prepare(graph)`, which builds what all queries share and is timed as loading.
The options are the keys of `conf/algorithm/<name>.yaml`. A plug-in is such a module outside rrx,
and needs no config.
"""

import inspect
from collections.abc import Mapping
from functools import cache
from importlib import import_module
from importlib.resources import files
from pathlib import Path
from typing import Any, Literal, Protocol, cast, get_args, get_origin

from rrx import plugins
from rrx.algorithms.outside import Outside
from rrx.errors import UnsupportedError, one_of
from rrx.graph import Graph
from rrx.query import Query
from rrx.resources import Resources
from rrx.solution import Solution

_FAMILIES = ("engine", "published", "deterministic")


class Algorithm(Protocol):
    def refusal(self, graph: Graph, query: Query) -> str | None: ...

    def solve(
        self, graph: Graph, query: Query, resources: Resources, /, **options: Any
    ) -> Solution: ...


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
    """Those that come with rrx."""
    return tuple(sorted(_modules()))


def load(name: str) -> Algorithm:
    if name not in names():
        if (plugin := plugins.load("algorithm", name)) is not None:
            return Outside(plugin)
        one_of("algorithm", name, [*names(), *plugins.installed("algorithm")])
    return cast(Algorithm, import_module(_modules()[name]))


def plugin_config(name: str) -> dict[str, Any] | None:
    """The config node of a plug-in, which is imported in another process to learn it.

    `name` is a .py path or an entry point. The result holds `name` and each option with its
    default, and is None for any other name. A file that cannot be imported raises PluginError.
    """
    return None if name in names() else plugins.config("algorithm", name, ("name",))


def prepare(name: str, graph: Graph, resources: Resources) -> None:
    build = getattr(load(name), "prepare", None)
    if build is not None:
        keeps_limits = "resources" in inspect.signature(build).parameters
        build(graph, *([resources] if keeps_limits else []))


def check_options(name: str, options: Mapping[str, object]) -> None:
    """Refuses an unknown option, and of rrx's own a value that its `Literal` does not list."""
    algorithm = load(name)
    if isinstance(algorithm, Outside):
        algorithm.plugin.arguments(options)
    elif options:
        parameters = inspect.signature(algorithm.solve).parameters.values()
        types = {
            each.name: each.annotation for each in parameters if each.kind is each.KEYWORD_ONLY
        }
        for key, value in options.items():
            if get_origin(types[one_of(f"option of algorithm {name}", key, types)]) is Literal:
                one_of(key, value, get_args(types[key]))


def check_takes(name: str, graph: Graph, query: Query) -> None:
    reason = load(name).refusal(graph, query)
    if reason is not None:
        able = [other for other in names() if load(other).refusal(graph, query) is None]
        raise UnsupportedError(
            f"algorithm {name} cannot take this {query.problem} query: {reason}. "
            f"These can: {', '.join(able) or 'none'}."
        )
