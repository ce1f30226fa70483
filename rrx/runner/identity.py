"""Gives cells their keys: from the config, the data's content, the hardware and the code."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from rrx import datasets
from rrx.errors import MissingDataError, RrxError
from rrx.runner import hardware
from rrx.runner.cells import Cell, code_version, digest, key_of

# A finished cell is the same whatever these were, so a longer limit redoes only the timeouts.
_SCHEDULING = ("time_limit", "time", "account", "cells_per_job", "max_running", "setup", "wait")


def identified(cells: Iterable[Cell], cluster: str | None) -> list[Cell]:
    """`cluster` names where the cells will run, if not on this machine."""
    inspect = cache(_inspect)
    program_digest = cache(_program_digest)
    known = []
    for cell in cells:
        config, profile = cell.config, cell.config["hardware"]
        fingerprint, seeded, obstacle = inspect(json.dumps(config["dataset"]), cell.data_dir)
        lasting = {
            key: value
            for key, value in profile.items()
            if key not in _SCHEDULING or f"hardware.{key}" in cell.point
        }
        site = cluster or [hardware.machine_id(), *hardware.granted(profile)[:2]]
        programs = [
            program_digest(str(path))
            for key, path in config["algorithm"].items()
            if key.endswith("binary") and path is not None
        ]
        key = key_of([config | {"hardware": lasting}, site, programs, code_version()], fingerprint)
        graph_key = digest([config["dataset"], fingerprint, seeded and [config["seed"]]], 16)
        known.append(
            replace(cell, key=key, graph_key=graph_key, fingerprint=fingerprint, obstacle=obstacle)
        )
    return known


def _inspect(node: str, data_dir: str | None) -> tuple[str | None, bool, list[str] | None]:
    dataset: dict[str, Any] = json.loads(node)
    try:
        seeded = datasets.is_seeded(dataset)
        return datasets.fingerprint(dataset, data_dir), seeded, None
    except RrxError as error:
        status = "missing_data" if isinstance(error, MissingDataError) else "error"
        return None, False, [status, str(error)]


def _program_digest(path: str) -> str | None:
    program = Path(path)
    return hashlib.sha256(program.read_bytes()).hexdigest() if program.is_file() else None
