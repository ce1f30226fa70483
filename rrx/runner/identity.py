"""Gives cells their keys: from the config, the data's content, the hardware and the code.

The code is all of rrx, and for a cell that uses a plug-in also that plug-in's files.
"""

import hashlib
import json
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from rrx import algorithms, datasets, generators, plugins
from rrx.errors import MissingDataError, PluginError, RrxError
from rrx.plugins.plugin import Location
from rrx.process.command import Command
from rrx.runner import hardware
from rrx.runner.cells import Cell, digest, key_of
from rrx.runner.version import code_version

# A finished cell is the same whatever these were, so a longer limit redoes only the timeouts.
_SCHEDULING: tuple[str, ...] = ("time_limit", "time", "account", "setup", "wait")
_SCHEDULING += ("cells_per_job", "max_running", "max_queued")


def identified(cells: Iterable[Cell], cluster: str | None) -> list[Cell]:
    """The cells with their keys. `cluster` names where they will run, if not on this machine."""
    inspect = cache(_inspect)
    digests_of = cache(_program_digests)
    snapshots_of = cache(_snapshots)
    known = []
    for cell in cells:
        config, profile = cell.config, cell.config["hardware"]
        fingerprint, seeded, setup_error = inspect(json.dumps(config["dataset"]), cell.data_dir)
        snapshots, fault = snapshots_of(*_plugin_names(config))
        if "dataset" in snapshots:
            fingerprint = _code_digest(snapshots["dataset"])
        lasting = {
            key: value
            for key, value in profile.items()
            if key not in _SCHEDULING or f"hardware.{key}" in cell.point
        }
        site = cluster or [hardware.machine_id(), *hardware.granted(profile)[:2]]
        programs = [*digests_of(json.dumps(config["algorithm"]))]
        version = _solver_version(programs, snapshots.get("algorithm"))
        if "algorithm" in snapshots:
            programs.append(_code_digest(snapshots["algorithm"]))
        key = key_of([config | {"hardware": lasting}, site, programs, code_version()], fingerprint)
        graph_key = digest([config["dataset"], fingerprint, seeded and [config["seed"]]], 16)
        cell = replace(
            cell, key=key, graph_key=graph_key, fingerprint=fingerprint, plugins=snapshots
        )
        known.append(replace(cell, solver_version=version, setup_error=fault or setup_error))
    return known


def is_own(cell: Cell) -> bool:
    """Whether the cell's algorithm, and its generator if it has one, come with rrx."""
    algorithm, generator = _plugin_names(cell.config)
    return algorithm in algorithms.names() and generator in (None, *generators.names())


def program_files(algorithm: Mapping[str, Any]) -> list[Path]:
    """The files of the outside programs that an algorithm's config names."""
    paths = [path for key, path in algorithm.items() if key.endswith("binary") and path is not None]
    if algorithm["name"] == "program":
        with suppress(RrxError):  # the cell will say what is wrong with the command
            paths += Command(algorithm.get("command")).files().values()
    return [Path(str(path)) for path in paths]


def require_same_programs(cell: Cell) -> None:
    """Refuses to run another program than the one in the cell's key."""
    programs = _program_digests(json.dumps(cell.config["algorithm"]))
    version = _solver_version(programs, cell.plugins.get("algorithm"))
    if programs and cell.solver_version not in (None, version):
        names = " or ".join(map(str, program_files(cell.config["algorithm"])))
        raise RrxError(f"{names} changed after the run began; run it again")


def _plugin_names(config: dict[str, Any]) -> tuple[str | None, str | None]:
    """The names of the algorithm and the generator, where they may be those of plug-ins."""
    generated = config["dataset"].get("kind") == "generator"
    return str(config["algorithm"]["name"]), str(config["dataset"]["name"]) if generated else None


def _snapshots(
    algorithm: str | None, generator: str | None
) -> tuple[dict[str, plugins.Snapshot], list[str] | None]:
    """The snapshots of the plug-ins by group, and the error if one cannot be imported."""
    snapshots = {}
    groups = {"dataset": (generator, generators), "algorithm": (algorithm, algorithms)}
    try:
        for group, (name, own) in groups.items():
            if name not in own.names() and (origin := plugins.locate(group, name)) is not None:
                info = plugins.info_of(origin)
                snapshots[group] = {"name": name, "origin": list(origin), "digests": info.digests}
                if info.fault is not None:
                    raise PluginError(info.fault)
    except RrxError as error:
        return snapshots, ["error", str(error)]
    return snapshots, None


def _solver_version(programs: list[str | None], plugin: plugins.Snapshot | None) -> str:
    """A digest of the content of a solver's own files. One without any has rrx's version."""
    contents = [*programs, *sorted(plugin["digests"].values() if plugin else ())]
    return digest(contents, 12) if contents else code_version()


def _code_digest(snapshot: plugins.Snapshot) -> str:
    """A digest of a plug-in's code, which stays the same when the user's folder is moved."""
    origin = Location(*snapshot["origin"])
    folder = Path(origin.place).parent
    files = {os.path.relpath(file, folder): text for file, text in snapshot["digests"].items()}
    return digest([origin.module, origin.attribute, files], 32)


def _inspect(node: str, data_dir: str | None) -> tuple[str | None, bool, list[str] | None]:
    dataset: dict[str, Any] = json.loads(node)
    try:
        seeded = datasets.is_seeded(dataset)
        return datasets.fingerprint(dataset, data_dir), seeded, None
    except RrxError as error:
        status = "missing_data" if isinstance(error, MissingDataError) else "error"
        return None, False, [status, str(error)]


def _program_digests(algorithm: str) -> list[str | None]:
    digests: list[str | None] = []
    for path in program_files(json.loads(algorithm)):
        try:
            file_stat = path.stat()
            digests.append(
                _file_digest(path, file_stat.st_ino, file_stat.st_size, file_stat.st_ctime_ns)
            )
        except OSError:
            digests.append(None)
    return digests


@cache
def _file_digest(path: Path, *_state: int) -> str:
    """The digest of a file, which is read again only if its `_state` differs."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
