"""Gives the user's plug-ins, programs, configs and data their places in a bundle."""

import copy
import hashlib
import os
import shlex
import shutil
import sys
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

from rrx.bundling.batches import Stored
from rrx.datasets import storage
from rrx.errors import RrxError, file_path
from rrx.experiments.rendering.invocation import Invocation
from rrx.plugins.sources import SCRIPT, Sources
from rrx.process.command import Command

DATA = "data"  # the bundle's folder for named data sets
_ELSEWHERE = "elsewhere"  # for the files that lie outside the folder of the run
_SYSTEM = ("/usr", "/bin", "/nix", sys.prefix, sys.base_prefix)


class UserFiles:
    """What a bundle takes from the folder of a run, which must be the current one.

    The folder is mirrored as `name`, so that a config's relative paths stay as they are.

    Attributes:
        code: The plug-ins, programs and configs, by their path in the bundle.
        data: The same for data, if that is to be packed.
        data_sets: What the manifest says of each file or folder of data, by its place.
        programs: The names of the interpreters and other programs that must be installed.
        modules: The top-level modules of the plug-ins that are installed packages.
    """

    def __init__(self, name: str, with_data: bool) -> None:
        self.name, self._with_data = name, with_data
        self.code: dict[str, Path] = {}
        self.data: dict[str, Path] = {}
        self.data_sets: dict[str, dict[str, Any]] = {}
        self.programs: set[str] = set()
        self.modules: set[str] = set()
        self._outside: dict[Path, str] = {}
        self._command = cache(self._add_command)

    def add_run(self, run: Stored) -> dict[str, Any]:
        """Adds the files of a run, and returns its config with their paths in the bundle."""
        config = copy.deepcopy(run.cell.config)
        for group, snapshot in run.cell.plugins.items():
            *_, module, _, place = snapshot["origin"]
            if module == SCRIPT:
                config[group]["name"] = self.add(snapshot["name"], [place, *snapshot["digests"]])
            else:
                self.modules.add(module.partition(".")[0])
        algorithm = config["algorithm"]
        for key, path in algorithm.items():
            if key.endswith("binary") and path is not None and Path(str(path)).is_file():
                algorithm[key] = _runnable(self.add(str(path)))
        if algorithm["name"] == "program" and run.row["solver_version"] != run.row["code_version"]:
            algorithm["command"] = self._command(algorithm["command"])
        if config["dataset"]["kind"] != "generator" and run.row["data_fingerprint"] is not None:
            self._add_data(run, config["dataset"])
        return config

    def add_plan(self, plan: dict[str, Any], results_dir: Path) -> str:
        """Adds an experiment's configs and renderer, and returns its command in the bundle."""
        origin = Invocation(Invocation.of(plan, results_dir).words, Path.cwd())
        renderer, renamed = origin.renderer(plan["name"], results_dir), {}
        renderers = [] if renderer is None else _imports(renderer)
        for folder in filter(os.path.isdir, origin.values_of("--config-dir")):
            own = [each for each in renderers if each.is_relative_to(Path(folder).resolve())]
            configs = [*Path(folder).glob("*.yaml"), *Path(folder).glob("*/**/*.yaml")]
            renamed[folder] = self.add(folder, [*configs, *own])
        if origin.file is not None and origin.choice.endswith(".yaml"):
            path = self.add(origin.choice, [origin.file, *renderers])
            renamed[f"experiment={origin.choice}"] = f"experiment={path}"
        elif renderer is not None:
            self.add(str(renderer), renderers)
        for key, _, value in (word.partition("=") for word in origin.words):
            if key != "experiment" and value.endswith(".yaml") and Path(value).is_file():
                renamed[f"{key}={value}"] = f"{key}={self.add(value)}"
        return shlex.join(renamed.get(word, word) for word in origin.words)

    def add(self, named: str, files: Iterable[str | Path] | None = None) -> str:
        """Adds what the path `named` stands for, and returns that path as the bundle has it."""
        main = file_path("path", named)
        paths = [Path(os.path.abspath(each)) for each in (files or _files_in(main))]  # noqa: PTH100
        main = Path(os.path.abspath(main))  # noqa: PTH100 (it drops `..` and keeps links)
        if main.is_symlink() and main.resolve() in paths:  # a plug-in imports beside its target
            main = main.resolve()
        place, *places = self._places([main, *paths])
        self.code |= {f"{self.name}/{at}": path for at, path in zip(places, paths, strict=True)}
        return named if os.path.normpath(named) == place else place

    def _places(self, paths: list[Path]) -> list[str]:
        """The paths within the mirror. They keep their positions towards each other."""
        top, prefix = Path.cwd(), ""
        if not all(path.is_relative_to(top) for path in paths):
            top = Path(os.path.commonpath([path.parent for path in paths]))
            prefix = self._outside.setdefault(top, f"{_ELSEWHERE}/{len(self._outside) + 1}/")
        return [prefix + path.relative_to(top).as_posix() for path in paths]

    def _add_command(self, text: str) -> str:
        command = Command(text)
        words, files = [*command.words], command.files()
        for position, path in files.items():
            is_on_path = shutil.which(path.name) == str(path)
            is_installed = any(path.absolute().is_relative_to(folder) for folder in _SYSTEM)
            is_interpreter = position == 0 and is_on_path and len(files) > 1
            if is_interpreter or (is_installed and path.parent.name in ("bin", "sbin")):
                is_python = path.resolve() == Path(sys.executable).resolve()
                words[position] = "python" if is_python else path.name
                self.programs |= set() if is_python else {path.name}
            else:
                place = self.add(str(path), _imports(path) if path.suffix == ".py" else None)
                words[position] = _runnable(place) if os.access(path, os.X_OK) else place
        if words == command.words:
            return text
        # Braces mean nothing to the splitting of a command, and read better without quotes.
        return " ".join(
            word
            if shlex.quote(bare := word.replace("{", "").replace("}", "")) == bare
            else shlex.quote(word)
            for word in words
        )

    def _add_data(self, run: Stored, dataset: dict[str, Any]) -> None:
        paths = {}
        if dataset["kind"] == "named":
            paths[f"{DATA}/{dataset['file']}"] = storage.location(dataset, run.cell.data_dir)
        for key in ("path", "vertices"):
            if dataset.get(key) is not None:
                path = Path(os.path.abspath(file_path(key, str(dataset[key]))))  # noqa: PTH100
                (dataset[key],) = self._places([path])
                paths[f"{self.name}/{dataset[key]}"] = path
        if self._with_data and not run.has_same_data:
            raise RrxError(
                f"{' or '.join(map(str, paths.values()))} is missing, or has changed since the "
                "rows were stored, so data=true cannot pack it"
            )
        for place, path in paths.items():
            if not self.data_sets.get(place, {}).get("sha256"):
                files = _files_in(path) if run.has_same_data else []
                named = {Path(place, file.relative_to(path)).as_posix(): file for file in files}
                self.data |= named if self._with_data else {}
                self.data_sets[place] = {
                    "name": dataset["name"],
                    "url": dataset.get("url") if place.startswith(f"{DATA}/") else None,
                    "sha256": {name: sha256(file) for name, file in named.items()},
                }


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _files_in(path: Path) -> list[Path]:
    """The file itself, or the files below a folder."""
    return sorted(filter(Path.is_file, path.rglob("*"))) if path.is_dir() else [path]


def _imports(script: Path) -> list[Path]:
    """A Python script, and the user's own modules that it imports."""
    return [*map(Path, Sources(SCRIPT, script.resolve()).texts)]


def _runnable(path: str) -> str:
    return path if "/" in path else f"./{path}"
