"""What a command asks for: its arguments, together with the `hydra` node of its configs."""

import warnings
from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase
from typing import Any

from hydra.core.override_parser.types import Glob

from rrx.errors import RrxError, flag, one_of, suggestion
from rrx.runner.configs.composing import Composer
from rrx.runner.configs.nodes import Config, assign, dotted, found, referred_to, resolved
from rrx.runner.configs.overrides import GROUPS, Override, parse

CELL_KEYS = ("dataset", "problem", "algorithm", "hardware", "seed", "parts")
_SWEPT_KEYS = (*CELL_KEYS, "data_dir")
_DEFAULTS_IN_CODE = ("dataset.", "problem.", "algorithm.")

# Hydra's settings that rrx follows. The others only get a warning.
_FOLLOWED = (
    *("mode", "searchpath", "run.dir", "sweep.dir", "sweeper.params*", "launcher*"),
    *("job.name", "job.env_set*", "job.env_copy"),
)


class Request:
    """The arguments for one experiment or none, after those of `hydra.sweeper.params`.

    `given` holds the values of the keys that may differ between cells, and `common` the value of
    each other key. `config` is the resolved config under the first values.
    """

    def __init__(self, composer: Composer, overrides: Sequence[Override], multirun: bool) -> None:
        self._composer = composer
        self._general = [key for key in (*composer.general, "scale") if key not in _SWEPT_KEYS]
        self.experiments: list[str] = []
        self._take(overrides)
        mode = str(self.hydra("mode") or "RUN").removeprefix("RunMode.")
        self.multirun = one_of("hydra.mode", mode, ("RUN", "MULTIRUN")) == "MULTIRUN" or multirun
        params = dotted(self.hydra("sweeper.params") or {})
        if params and self.multirun:
            words = [f"{key}={'null' if text is None else text}" for key, text in params.items()]
            self._take([*(parse(word, sweeps=True) for word in words), *overrides])
        elif params:
            _warn("hydra.sweeper.params has no effect without -m or hydra.mode=MULTIRUN")
        choices = self._first["hydra"]["runtime"]["choices"]
        self.launcher: str = choices.get("hydra/launcher") or "basic"
        if not self.experiments and choices.get("experiment"):
            self.experiments = [choices["experiment"]]
        self._check_hydra()
        self._place_results()
        self.config = self._resolved(self._first)
        for key in ("force", "retry", "dry_run"):
            flag(key, self.config[key])
        known = {*GROUPS, *composer.general, "hydra"}
        for key in sorted(self._first.keys() - known - referred_to(self._first)):
            _warn(f"the key {key} has no effect, as nothing reads it.{suggestion(key, known)}")

    def hydra(self, key: str) -> Any:
        """The value that the user gave `hydra.key`, or None."""
        return resolved(self._first, f"hydra.{key}")[f"hydra.{key}"]

    def cell(self, settings: Config) -> tuple[Config, set[str]]:
        """The resolved config under `settings`, and the keys, set or removed, that it took."""
        config, unknown = self._composer.config(settings | self.common, self.added)
        taken = settings.keys() - unknown | self._remove(config, self.removed)
        _check_same(self._for_all(config), self._for_all(self._first))
        config = self._resolved(config)
        for key in self._general:
            if config[key] != self.config[key]:
                _warn(f"{key} cannot differ between cells, and is {self.config[key]} for all")
        return config, taken

    def check_beside(self, other: "Request") -> None:
        """Refuses what two experiments of one command would need to agree on."""
        own = ("repeats", "hydra.mode", "hydra.sweeper.params*")
        mine, theirs = (each._for_all(each._first) for each in (self, other))
        _check_same(*({k: v for k, v in n.items() if not _matches(k, own)} for n in (mine, theirs)))

    def arguments(self, settings: Config) -> list[str]:
        """A cell's command line for Hydra itself."""
        settings = settings | self.common
        unknown = self._composer.config(settings, self.added)[1] | {"hydra.searchpath"}
        known = {key: value for key, value in settings.items() if key not in unknown}
        return [*self._composer.arguments(known, self.added)]

    def _take(self, overrides: Sequence[Override]) -> None:
        values: dict[str, list[Any]] = {}
        self.added = {each.key for each in overrides if each.adds}
        self.removed: dict[str, Any] = {}
        for each in overrides:
            self.removed.pop(each.key, None)
            (first, *others), key = each.values, each.key
            is_group = self._composer.is_choice(key, None)
            if each.removes and not is_group:
                self.removed[key] = first
                values |= {key: [None]} if first is None else {}
            elif each.removes:
                self._check_chosen(key, first, values)
                values[key] = [None]
            elif isinstance(first, Glob):
                names = first.filter(self._composer.choices(key.partition("@")[0]))
                # `program` is no solver until it is given a command.
                values[key] = [name for name in names if (key, name) != ("algorithm", "program")]
                if not values[key]:
                    raise RrxError(f"{key}=glob(...) matches no config of a group")
            elif is_group and isinstance(first, dict) and not others:  # beside a choice of it
                inner = dotted(first, f"{key}.")
                values |= {name: [value] for name, value in inner.items()}
                self.added |= inner.keys() if each.adds else set()
            else:
                values[key] = each.values
        self.experiments = [name for name in values.get("experiment", ()) if name is not None]
        self.given: dict[str, list[Any]] = {}
        self.common: Config = {}
        for key, each_value in values.items():
            if key not in (*self._general, "experiment") and not key.startswith("hydra"):
                self.given[key] = each_value
            elif len(each_value) > 1 and key != "experiment":
                raise RrxError(f"{key} takes one value, and cannot be swept")
            else:
                self.common[key] = each_value[0]
        for group in GROUPS:
            if group != "experiment" and None in values.get(group, ()):
                _warn(f"{group} cannot be removed, so its default is taken")
        self._compose_first()

    def _compose_first(self) -> None:
        first = {
            key: values[0]
            for key, values in self.given.items()
            if key not in GROUPS or not isinstance(values[0], list)
        }
        self._first, unknown = self._composer.config(first | self.common, self.added)
        for key in sorted(unknown & self.common.keys()):
            raise RrxError(f"unknown key '{key}'")
        self._remove(self._first, [key for key in self.removed if not key.startswith(_SWEPT_KEYS)])

    def _check_chosen(self, group: str, name: object, values: dict[str, list[Any]]) -> None:
        earlier = {key: values[key][0] for key in values.keys() & {group, "experiment"}}
        chosen = self._composer.config(earlier, self.added)[0]["hydra"]["runtime"]["choices"]
        if name not in (None, chosen.get(group)):
            raise RrxError(f"cannot remove {group}={name}: it is {chosen.get(group)}")

    def _remove(self, config: Config, keys: Iterable[str]) -> set[str]:
        """Applies `~key`. A key that must exist becomes null, and so does `problem.k`."""
        present = [key for key in keys if found(config, key, ...) is not ...]
        for key in present:
            value, (parent, _, last) = found(config, key), key.rpartition(".")
            if self.removed[key] not in (None, value):
                raise RrxError(f"cannot remove {key}={self.removed[key]}: it is {value}")
            if isinstance(node := found(config, parent), list):
                del node[int(last)]
            elif key.startswith(_DEFAULTS_IN_CODE) and key != "problem.k" and last != "name":
                del node[last]
            else:
                assign(config, key, None, adds=False)
        return {*present}

    def _for_all(self, config: Config) -> Config:
        """The settings that the whole command shares, by dotted key."""
        hydra = _hydra_settings(config)
        followed = {f"hydra.{key}": hydra[key] for key in hydra if _matches(key, _FOLLOWED)}
        return {key: config[key] for key in self._general} | followed

    def _check_hydra(self) -> None:
        for key, value in _hydra_settings(self._first).items():
            for_launchers = key.startswith(("launcher.", "callbacks"))
            if for_launchers and self.launcher == "basic":
                _warn(f"hydra.{key} has no effect without a launcher, as in hydra/launcher=joblib")
            elif not (for_launchers or _matches(key, _FOLLOWED) or value in (None, False, {})):
                name = f"hydra/{key[:-1]}" if key.endswith("/") else f"hydra.{key}"
                _warn(f"{name} has no effect in rrx")

    def _place_results(self) -> None:
        """Makes Hydra's output folder `results_dir`, unless that is set or a launcher needs it."""
        key, other = "hydra.run.dir", "hydra.sweep.dir"
        key, other = (other, key) if self.multirun else (key, other)
        folder, default = found(self._first, key), self._composer.general["results_dir"]
        self.common["hydra.runtime.output_dir"] = default if folder is None else f"${{{key}}}"
        is_set = "results_dir" in self.common or self._first["results_dir"] != default
        if folder is None and found(self._first, other) is not None:
            _warn(f"{other} has no effect {'with' if self.multirun else 'without'} -m; set {key}")
        elif folder is not None and (self.launcher == "basic" or not self.multirun):
            if not is_set:
                try:
                    resolved(self._first, key)
                    self.common["results_dir"] = f"${{{key}}}"
                except RrxError as error:  # it names something that only Hydra's own jobs have
                    _warn(f"{key} has no effect, and results go to {default}: {error}")
            elif "${hydra" not in str(self._first["results_dir"]):
                _warn(f"{key} has no effect, as results_dir is set")
        self._compose_first()

    def _resolved(self, config: Config) -> Config:
        """The config with its interpolations resolved, except in `experiment` and `hydra`."""
        return config | resolved(
            config, *(key for key in config if key not in ("experiment", "hydra"))
        )


def _hydra_settings(config: Config) -> Config:
    """What the user has set below `hydra`, by dotted key. A group's key ends in a slash."""
    hydra = {key: value for key, value in config["hydra"].items() if key != "runtime"}
    for key, name in config["hydra"]["runtime"]["choices"].items():
        if key.startswith("hydra/") and name not in (None, "default", "basic", "disabled", "none"):
            hydra[f"{key.removeprefix('hydra/')}/"] = name
    return dotted(hydra)


def _check_same(one: Config, other: Config) -> None:
    for key in one | other:
        if one.get(key) != other.get(key):
            raise RrxError(
                f"{key} is one for the whole command, so a grid or a swept config cannot set it"
            )


def _matches(key: str, patterns: Sequence[str]) -> bool:
    return any(fnmatchcase(key, pattern) for pattern in patterns)


def _warn(message: str) -> None:
    warnings.warn(message, stacklevel=1)
