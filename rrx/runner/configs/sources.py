"""A source of the configs that are in no config folder: files named by path, and plug-ins."""

import re
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from urllib.parse import quote, unquote

from hydra.core.object_type import ObjectType
from hydra.plugins.config_source import ConfigResult, ConfigSource
from omegaconf import OmegaConf

from rrx import plugins
from rrx.errors import PluginError
from rrx.runner.configs.overrides import is_file, literal

_PLUGINS = {"algorithm": "rrx.algorithms", "dataset": "rrx.generators"}  # slow to import
_ENCODED = "file:"


def encoded(choice: object) -> object:
    """A path as a name that no folder has, and in which Hydra finds nothing to interpret."""
    return (
        _ENCODED + quote(str(choice), "", errors="surrogateescape") if is_file(choice) else choice
    )


def decoded(choice: str) -> str:
    """The inverse of `encoded`."""
    path = choice.removeprefix(_ENCODED)
    return choice if path == choice else unquote(path, errors="surrogateescape")


class OutsideSource(ConfigSource):
    """A config source for files and plug-ins. Hydra asks it last, so other configs win."""

    @staticmethod
    def scheme() -> str:
        return "rrx"

    def available(self) -> bool:
        return True

    def is_group(self, config_path: str) -> bool:
        return config_path in _PLUGINS

    def is_config(self, config_path: str) -> bool:
        group, _, name = config_path.partition("/")
        if name.endswith(".yaml"):
            return Path(decoded(name)).is_file()
        return group in _PLUGINS and plugins.locate(group, decoded(name)) is not None

    def load_config(self, config_path: str) -> ConfigResult:
        group, _, name = config_path.partition("/")
        name = decoded(name)
        if name.endswith(".yaml"):
            text = re.sub(r"#\s*@(?!package\b)", "#", Path(name).read_text("utf-8"))
            return ConfigResult("file", name, OmegaConf.load(name), self._get_header_dict(text))
        node: dict[str, object] = {"name": literal(name)}
        with suppress(PluginError):  # it fails its own cells, and the others of a sweep run
            node = (import_module(_PLUGINS[group]).plugin_config(name) or {}) | node
        if group == "dataset":
            node |= {"kind": "generator", "defaults": ["base", "_self_"]}
        return ConfigResult("plug-in", name, OmegaConf.create(node), {"package": None})

    def list(self, config_path: str, results_filter: ObjectType | None) -> list[str]:
        return [] if results_filter == ObjectType.GROUP else plugins.installed(config_path)
