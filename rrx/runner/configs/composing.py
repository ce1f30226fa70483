"""Builds the config of a cell, as `hydra.compose` would.

One composition by Hydra takes longer than many cells do. So Hydra says which files a choice of
groups merges, and in which order, and their values are merged as plain dictionaries.
"""

import copy
import json
from collections.abc import Collection, Mapping, Sequence
from datetime import datetime
from functools import cache
from pathlib import Path
from typing import Any, cast

from hydra import initialize_config_dir
from hydra._internal.defaults_list import create_defaults_list
from hydra.core.config_search_path import SearchPathQuery
from hydra.core.global_hydra import GlobalHydra
from hydra.core.object_type import ObjectType
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.plugins import Plugins
from hydra.errors import ConfigCompositionException
from omegaconf import OmegaConf

from rrx import conf
from rrx.errors import RrxError, file_path, suggestion
from rrx.runner.configs.nodes import Config, assign, explained, found, merged, plain
from rrx.runner.configs.overrides import GROUPS, is_file, literal, written
from rrx.runner.configs.scalars import yaml_as_written
from rrx.runner.configs.sources import OutsideSource, decoded, encoded

SCALE_LAYERS = ("desktop", "laptop", "smoke")
REPORT_KEYS = ("title", "plots", "display_names")  # of an experiment; they change no cell
EXPERIMENT_KEYS = ("name", "set", "grids", "include", *REPORT_KEYS, *SCALE_LAYERS)

_PACKAGED = Path(conf.__file__).parent
_ON_EVERY_PROFILE = {"threads": None, "isa": "auto", "memory_gib": None, "time_limit": None}


class Composer:
    """The configs of rrx, behind those in `config_dirs`; `config_name` is the primary one."""

    def __init__(self, config_dirs: Sequence[str] = (), config_name: str = "config") -> None:
        GlobalHydra.instance().clear()
        with initialize_config_dir(str(_PACKAGED), "rrx", version_base="1.3"):
            self.hydra: Any = GlobalHydra.instance().hydra
        Plugins.instance().register(OutsideSource)
        now = datetime.now()  # one time for all cells
        OmegaConf.register_new_resolver("now", lambda form: now.strftime(form), replace=True)
        OmegaConf.register_new_resolver("hydra", lambda key, _root_: _at(_root_, key), replace=True)
        self.config_name = config_name
        self._repository: Any = cast(Any, self.hydra).config_loader.repository
        self._search("outside", "rrx://", before="schema")
        for config_dir in config_dirs:
            folder = file_path("--config-dir", config_dir).absolute()
            if not folder.is_dir():
                raise RrxError(f"--config-dir {config_dir} is not a folder")
            # Ahead of the packaged files: Hydra would silently ignore one of the same name.
            self._search("user", f"file://{folder}", before="main")
        with explained():
            primary = self._repository.load_config(config_name)
            for path in found(primary and plain(primary.config), "hydra.searchpath", ()):
                self._search("hydra.searchpath", path, before="outside")
        self._repository = copy.copy(self._repository)  # launchers pickle Hydra's own
        load_plainly = self._repository.load_config

        @cache
        def load(config_path: str) -> Any:
            with yaml_as_written(config_path.partition("/")[0]):
                return load_plainly(config_path)

        self._repository.load_config = load
        self._content = cache(lambda path: plain(load(config_path=path).config))
        self._parsed = cache(OverridesParser.create().parse_override)
        self._composed = cache(self._compose)
        self._is_group = cache(self._repository.group_exists)
        self._listed = self._defaults_list((), skip_missing=True).overrides.known_choices
        # Also under a user's config.yaml, which may be older than some of these keys.
        self.general = plain(OmegaConf.load(_PACKAGED / "config.yaml"))
        del self.general["defaults"]

    def config(
        self, settings: Mapping[str, Any], added: Collection[str] = ()
    ) -> tuple[Config, set[str]]:
        """The unresolved config under `settings`, and those of their keys that it does not have.

        The keys `added` need not exist. The node `hydra` holds only `runtime`, the job's name and
        what the user has set.
        """
        choices = {key: value for key, value in settings.items() if self.is_choice(key, value)}
        config: Config = json.loads(self._composed(self.arguments(choices, added)))
        unknown = {
            key
            for key, value in settings.items()
            if key not in choices and not assign(config, key, value, key in added)
        }
        return config, unknown

    def choices(self, group: str, prefix: str = "") -> list[str]:
        """The names that the group offers."""
        options, folder = self._repository.get_group_options, f"{group}/{prefix}".rstrip("/")
        names = [prefix + name for name in options(folder) if name != "base" and name[0] != "_"]
        for inner in options(folder, ObjectType.GROUP) if group == "experiment" else ():
            names += self.choices(group, f"{prefix}{inner}/")
        return names

    def is_choice(self, key: str, value: object) -> bool:
        """Whether `key=value` selects a config of a group."""
        return not isinstance(value, dict) and self._is_group(key.partition("@")[0])

    def arguments(self, settings: Mapping[str, Any], added: Collection[str]) -> tuple[str, ...]:
        """The settings in Hydra's grammar."""
        words = []
        for key, value in settings.items():
            adds = key not in self._listed if key in GROUPS else key in added
            if not self.is_choice(key, value):
                checked = key.startswith("hydra.launcher.") and not adds  # by Hydra, not by us
                words.append(f"{'' if checked else '++'}{key}={written(value)}")
            elif value is not None:
                name = value if isinstance(value, list) and key not in GROUPS else str(value)
                words.append(f"{'+' * adds}{key}={written(encoded(name))}")
            elif key not in GROUPS or (key == "experiment" and not adds):
                words.append(f"~{key}")
        return tuple(words)

    def _search(self, provider: str, path: str, before: str) -> None:
        search_path = self.hydra.config_loader.get_search_path()
        search_path.prepend(provider, path, SearchPathQuery(provider=before))
        self._repository.initialize_sources(search_path)

    def _defaults_list(self, words: Sequence[str], skip_missing: bool = False) -> Any:
        with explained():
            given = (self._repository, self.config_name, [*map(self._parsed, words)])
            try:  # Hydra's own configs would take most of the time
                return create_defaults_list(*given, prepend_hydra=False, skip_missing=skip_missing)
            except ConfigCompositionException:
                return create_defaults_list(*given, prepend_hydra=True, skip_missing=skip_missing)

    def _compose(self, words: Sequence[str]) -> str:
        """The config that these choices of groups give, as JSON, which is quick to copy."""
        with explained():
            for each in map(self._parsed, words):
                if each.key_or_group in GROUPS and not each.is_delete():
                    self._check_known(each.key_or_group, str(each.value()))
        listed, config = self._defaults_list(words), self.general
        for default in listed.defaults:
            loaded = self._repository.load_config(config_path=default.config_path)
            if loaded.provider != "hydra" and not loaded.is_schema_source:
                content = self._content(default.config_path)
                for key in default.package.split(".")[::-1] if default.package else ():
                    content = {key: content}
                config = merged(config, content)
        choices = {
            key: name and decoded(name) for key, name in listed.overrides.known_choices.items()
        }
        if choices.get("experiment") and "grids" in config:  # by `# @package _global_`
            lifted = {key: config[key] for key in EXPERIMENT_KEYS if key in config}
            config = {key: config[key] for key in config if key not in lifted}
            config = merged(config, {"experiment": lifted})
        for group in GROUPS:
            node, name = config.get(group), choices.get(group)
            if isinstance(node, dict):
                own = {"name": literal(Path(name).stem if is_file(name) else name)} if name else {}
                fallback = own | (_ON_EVERY_PROFILE if group == "hardware" else {})
                config = config | {group: node | fallback | node}
            elif group != "experiment" or node is not None:
                raise RrxError(
                    f"the config holds no settings of the group {group}; choose them in its "
                    f"defaults list, as in `override /{group}: {node or 'NAME'}`"
                )
        runtime = {
            "cwd": literal(str(Path.cwd())),
            "choices": {key: name and literal(name) for key, name in choices.items()},
        }
        return json.dumps(merged({"hydra": {"runtime": runtime, "job": {"name": "rrx"}}}, config))

    def _check_known(self, group: str, name: str) -> None:
        if name == "base" or not self._repository.config_exists(f"{group}/{name}"):
            if is_file(name):
                raise RrxError(f"{group}={decoded(name)}: no such file")
            known = self.choices(group)
            listing = "See rrx datasets" if group == "dataset" else f"Known: {', '.join(known)}"
            raise RrxError(f"unknown {group} '{name}'.{suggestion(name, known)} {listing}.")


def _at(root: Any, key: str) -> Any:
    if (value := OmegaConf.select(root, f"hydra.{key}", default=...)) is ...:
        raise RrxError(f"rrx has no hydra.{key}")
    return value
