"""Graph generators, one module each, found by name.

A module defines `generate(seed, *, <keys>) -> Graph`; its keys are those of
`conf/dataset/<name>.yaml`. The same seed gives the same graph on every machine. A plug-in is such a
module outside rrx, and needs no config.
"""

import inspect
import pkgutil
import re
from importlib import import_module
from importlib.resources import files
from typing import Any

from rrx import plugins
from rrx.errors import PluginError, one_of, whole_number
from rrx.graph import Graph
from rrx.plugins.plugin import Plugin


def names() -> list[str]:
    """The names of the generators that come with rrx."""
    modules = (module.name for module in pkgutil.iter_modules(__path__))
    return sorted(name for name in modules if not name.startswith("_"))


def generate(name: str, seed: int = 0, **keys: Any) -> Graph:
    """The graph of `dataset=name` with those keys."""
    if name not in names():
        if (plugin := plugins.load("dataset", name)) is not None:
            return _from_plugin(plugin, whole_number("seed", seed), keys)
        one_of("generator", name, [*names(), *plugins.installed("dataset")])
    build = import_module(f"{__name__}.{name}").generate
    known = list(inspect.signature(build).parameters)[1:]
    for key in keys:
        one_of(f"key of generator {name}", key, known)
    graph: Graph = build(whole_number("seed", seed), **keys)
    return graph


def plugin_config(name: str) -> dict[str, Any] | None:
    """The config node of a plug-in, to be merged over conf/dataset/base.yaml.

    `name` is a .py path or an entry point. The result holds `name`, `kind` and each option with
    its default, and is None for any other name. A file that cannot be imported raises PluginError.
    """
    node = None if name in names() else plugins.config("dataset", name, _keys_of_every_dataset())
    return node and node | {"kind": "generator"}


def _from_plugin(plugin: Plugin, seed: int, keys: dict[str, Any]) -> Graph:
    plugins.check_names(plugin.origin, plugin.options, _keys_of_every_dataset())
    graph, where = plugin.call(plugin.main, seed, **plugin.arguments(keys))
    if not isinstance(graph, Graph):
        raise PluginError(
            f"{where}: generate must return an rrx.Graph, not {type(graph).__name__}; "
            "rrx.read_graph makes one of a frame or of arrays"
        )
    return graph


def _keys_of_every_dataset() -> list[str]:
    base = (files("rrx.conf") / "dataset" / "base.yaml").read_text("utf-8")
    return ["name", "kind", *re.findall(r"^(\w+):", base, re.MULTILINE)]
