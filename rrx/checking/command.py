"""The command `rrx check`."""

import math
import shlex
from collections.abc import Iterable, Sequence
from typing import Any

from rrx import algorithms, generators, plugins
from rrx.checking import algorithm, generator, messages
from rrx.checking.adversarial import PROBLEMS
from rrx.errors import PluginError, RrxError, one_of, positive_number, suggestion, whole_number
from rrx.runner.configs.composing import Composer
from rrx.runner.configs.nodes import dotted, resolved
from rrx.runner.configs.overrides import parse

_GROUPS = ("dataset", "algorithm")
_KEYS = ("problem", "seed", "repeats", "hardware.time_limit", "data_dir")
_REPEATS = {"algorithm": 2000, "dataset": 5}
_SECONDS = {"algorithm": 10.0, "dataset": 30.0}  # for one instance
_SEARCH_S = {"algorithm": 30.0, "dataset": 10.0}  # for all, unless `repeats` is given


def check(words: Sequence[str], config_dirs: Sequence[str]) -> int:
    """Checks the algorithm and the data set that `words` name, and returns the exit code."""
    request = _Request(words, config_dirs)
    checks = {"algorithm": _check_algorithm, "dataset": _check_dataset}
    return max(checks[group](request) for group in _GROUPS if group in request.settings)


class _Request:
    """The keys of the command, checked."""

    def __init__(self, words: Sequence[str], config_dirs: Sequence[str]) -> None:
        self._words = [*words, *(word for each in config_dirs for word in ("--config-dir", each))]
        overrides = [parse(word, sweeps=True) for word in words]
        self.problems: Sequence[str] = PROBLEMS
        self.settings: dict[str, Any] = {}
        for each in overrides:
            if each.key.partition(".")[0] not in _GROUPS:
                one_of("key of rrx check", each.key, (*_GROUPS, *_KEYS))
            if each.key == "problem":
                self.problems = [one_of("problem to check", it, PROBLEMS) for it in each.values]
            elif len(each.values) > 1:
                raise RrxError(f"rrx check takes one value of {each.key}")
            else:
                self.settings[each.key] = each.values[0]
        if not self.settings.keys() & {*_GROUPS}:
            raise RrxError(
                "say what to check, as in rrx check algorithm=mine.py or dataset=mine.py"
            )
        for key in (each.key for each in overrides):
            group = "algorithm" if key == "problem" else key.partition(".")[0]
            if group in _GROUPS and group not in self.settings:
                raise RrxError(f"{key} needs {group}=...")
        added = [each.key for each in overrides if each.adds]
        config, unknown = Composer(config_dirs).config(self.settings, added)
        self.config = resolved(config, *_GROUPS, *_KEYS[1:])
        self.files = {group: self._files(group) for group in _GROUPS}
        for key in sorted(unknown):
            raise RrxError(f"unknown key '{key}'.{suggestion(key, dotted(config))}")
        self.seed = whole_number("seed", self.config["seed"], 0, 2**62)

    def repeats(self, group: str) -> int:
        given = self.config["repeats"]
        return _REPEATS[group] if given is None else whole_number("repeats", given, 1)

    def search_s(self, group: str) -> float:
        return _SEARCH_S[group] if self.config["repeats"] is None else math.inf

    def seconds(self, group: str) -> float:
        given = self.config["hardware.time_limit"]
        seconds = _SECONDS[group] if given is None else given
        return min(positive_number("hardware.time_limit", seconds), 1e6)

    def repeating(self, **changes: object) -> list[str]:
        kept = [word for word in self._words if word.partition("=")[0] not in changes]
        words = ["rrx", "check", *kept, *(f"{key}={value}" for key, value in changes.items())]
        return ["\nTo repeat it:", f"  {shlex.join(words)}"]

    def _files(self, group: str) -> list[str]:
        """The files of the group's plug-in, if it is one."""
        name, own = self.config[group]["name"], algorithms if group == "algorithm" else generators
        if name in own.names() or (origin := plugins.locate(group, name)) is None:
            return []
        info = plugins.info_of(origin)
        if info.fault is not None:
            raise PluginError(info.fault)
        return list(info.digests)


def _check_algorithm(request: _Request) -> int:
    options = dict(request.config["algorithm"])
    name, seconds = options.pop("name"), request.seconds("algorithm")
    subject = algorithm.Subject(name, options, request.files["algorithm"], seconds)
    repeats, search_s = request.repeats("algorithm"), request.search_s("algorithm")
    coverages, failure = algorithm.search(
        subject, request.problems, request.seed, repeats, search_s
    )
    if failure is None:
        _print(messages.passed(name, coverages, repeats))
        return int(not any(coverage.taken for coverage in coverages.values()))
    place = {"problem": failure.instance.problem, "seed": failure.seed} if failure.alone else {}
    _print([*messages.failed(name, failure), *request.repeating(**place)])
    return 1


def _check_dataset(request: _Request) -> int:
    node, folder = request.config["dataset"], request.config["data_dir"]
    seeds = range(request.seed, request.seed + request.repeats("dataset"))
    samples, failure = generator.search(
        node,
        folder and str(folder),
        request.files["dataset"],
        seeds,
        request.seconds("dataset"),
        request.search_s("dataset"),
    )
    if failure is None:
        _print(messages.generated(node["name"], samples))
        return 0
    seed, reason = failure
    _print([f"{node['name']} fails with seed {seed}: {reason}", *request.repeating(seed=seed)])
    return 1


def _print(lines: Iterable[str]) -> None:
    print("\n".join(lines), flush=True)
