"""Builds the config of a cell.

One composition by Hydra takes longer than many cells do, so Hydra composes each choice of a
group once, and the values of a cell are set on plain dictionaries.
"""

import json
import uuid
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any, cast

from hydra import version
from hydra._internal.config_loader_impl import ConfigLoaderImpl
from hydra._internal.config_repository import CachingConfigRepository
from hydra._internal.defaults_list import create_defaults_list
from hydra._internal.hydra import Hydra
from hydra._internal.utils import create_config_search_path
from hydra.core.config_search_path import SearchPathQuery
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from hydra.core.object_type import ObjectType
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.errors import HydraException
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException
from yaml import YAMLError

from rrx import conf
from rrx.errors import RrxError, file_path, suggestion
from rrx.runner.command.overrides import GROUPS

Config = dict[str, Any]

_PACKAGED = f"file://{Path(conf.__file__).parent}"
_OPEN_NODES = ("hardware.sbatch.",)  # these take any key
_ON_EVERY_PROFILE = {"threads": None, "isa": "auto", "memory_gib": None, "time_limit": None}


class Composer:
    def __init__(self, config_dirs: Sequence[str] = (), config_name: str = "config") -> None:
        version.setbase("1.3")
        search_path = create_config_search_path(_PACKAGED)
        for config_dir in config_dirs:
            folder = file_path("--config-dir", config_dir).absolute()
            if not folder.is_dir():
                raise RrxError(f"--config-dir {config_dir} is not a folder")
            # Ahead of the packaged files: Hydra would silently ignore one of the same name.
            search_path.prepend("user", f"file://{folder}", SearchPathQuery(provider="main"))
        GlobalHydra.instance().clear()
        self.hydra = Hydra.create_main_hydra2("rrx", search_path)
        self.config_name = config_name
        self._nodes: dict[tuple[str, str], Config] = {}
        self._loader = cast(ConfigLoaderImpl, self.hydra.config_loader)
        self._repository = CachingConfigRepository(self._loader.repository)  # slow to make
        self._defaults = self._compose(config_name, [])
        if missing := {*GROUPS, "seed", "results_dir"} - {"experiment", *self._defaults}:
            raise RrxError(
                f"{config_name}.yaml in --config-dir replaces rrx's own, but lacks "
                f"{', '.join(sorted(missing))}"
            )

    def node(self, group: str, choice: object) -> Config:
        """One config of a group, with its defaults list applied."""
        name = str(choice)
        if (group, name) not in self._nodes:
            node = self._compose(None, [f"+{group}={self._name(group, name)}"]).get(group)
            if not isinstance(node, dict):
                raise RrxError(f"{group}={name} holds no settings of the group {group}")
            node.setdefault("name", Path(name).stem if _is_file(name) else name)
            if group == "hardware":
                node |= _ON_EVERY_PROFILE | node
            self._nodes[group, name] = node
        return self._nodes[group, name]

    def config(
        self, settings: Mapping[str, Any], added: Collection[str] = ()
    ) -> tuple[Config, set[str]]:
        """The resolved config under `settings`, and those of their keys that it does not have."""
        chosen = {
            group: self.node(group, settings[group])
            for group in GROUPS
            if settings.get(group) is not None
        }
        config: Config = json.loads(json.dumps(self._defaults | chosen))
        unknown = {
            key
            for key, value in settings.items()
            if key not in GROUPS and not _assign(config, key, value, key in added)
        }
        return whole_floats_as_ints(_resolved(config)), unknown

    def choices(self, group: str, prefix: str = "") -> list[str]:
        loader, folder = self._loader, f"{group}/{prefix}".rstrip("/")
        options = loader.get_group_options(folder)
        names = [prefix + name for name in options if name != "base" and name[0] != "_"]
        if group == "experiment":
            for inner in loader.get_group_options(folder, ObjectType.GROUP):
                names += self.choices(group, f"{prefix}{inner}/")
        return names

    def _compose(self, config_name: str | None, overrides: list[str]) -> Config:
        """Without Hydra's own config, which would take most of the time."""
        with explained():
            repository = self._repository
            parsed = OverridesParser.create().parse_overrides(overrides)
            listed = create_defaults_list(
                repository, config_name, parsed, prepend_hydra=False, skip_missing=False
            )
            compose = self._loader._compose_config_from_defaults_list
            return _container(compose(listed.defaults, repository))

    def composed(self, overrides: Sequence[str], mode: RunMode = RunMode.RUN) -> DictConfig:
        """With Hydra's own config, for its launchers."""
        with explained():
            return self.hydra.compose_config(self.config_name, list(overrides), mode)

    def _name(self, group: str, choice: str) -> str:
        """The name under which Hydra finds a packaged config or a user's file."""
        if _is_file(choice):
            name = f"_file_{uuid.uuid4().hex}"
            with explained(f"{choice}: "):
                ConfigStore.instance().store(name, OmegaConf.load(choice), group)
            self._repository = CachingConfigRepository(self._loader.repository)  # copies the store
            return name
        if choice == "base" or not self._loader.repository.config_exists(f"{group}/{choice}"):
            known = self.choices(group)
            listing = "See rrx datasets" if group == "dataset" else f"Known: {', '.join(known)}"
            raise RrxError(f"unknown {group} '{choice}'.{suggestion(choice, known)} {listing}.")
        return f"'{choice}'"


@contextmanager
def explained(where: str = "") -> Iterator[None]:
    """Turns the errors of Hydra, OmegaConf and YAML into one line."""
    try:
        yield
    except (HydraException, OmegaConfBaseException, YAMLError, UnicodeError) as error:
        text = str(error).split("\n\n")[0].split("\n    full_key")[0] or str(error.__cause__)
        raise RrxError(where + " ".join(text.split())) from None


def dotted(node: Mapping[str, Any], prefix: str = "") -> Config:
    """`{a: {b: 1}}` as `{a.b: 1}`."""
    flat: Config = {}
    for key, value in node.items():
        if isinstance(value, dict) and value:
            flat |= dotted(value, f"{prefix}{key}.")
        else:
            flat[f"{prefix}{key}"] = value
    return flat


def _is_file(choice: object) -> bool:
    return str(choice).endswith(".yaml")


def _assign(config: Config, key: str, value: Any, adds: bool) -> bool:
    *parents, last = key.split(".")
    for parent in parents:
        if not isinstance(config.get(parent), dict):
            return False
        config = config[parent]
    if last not in config and not adds and not key.startswith(_OPEN_NODES):
        return False
    config[last] = value
    return True


def _resolved(config: Config) -> Config:
    """Node by node if none refers to another, since most nodes are the same in many cells."""
    try:
        return {key: _interpolated(json.dumps({key: node}))[key] for key, node in config.items()}
    except OmegaConfBaseException:
        with explained():
            return _interpolated(json.dumps(config))


@lru_cache(maxsize=1024)
def _interpolated(text: str) -> Config:
    config: Config = json.loads(text)
    return _container(OmegaConf.create(config), resolve=True) if "${" in text else config


def _container(node: Any, resolve: bool = False) -> Config:
    return cast(Config, OmegaConf.to_container(node, resolve=resolve))


def whole_floats_as_ints(value: Any) -> Any:
    """So that `n=1e5` and `n=100000` are one cell."""
    if isinstance(value, dict):
        return {key: whole_floats_as_ints(item) for key, item in value.items()}
    if isinstance(value, list):
        return [whole_floats_as_ints(item) for item in value]
    whole = isinstance(value, float) and value.is_integer() and abs(value) <= 2**53
    return int(value) if whole else value
