"""From a hardware profile to what its jobs ask of Slurm: the options and the script."""

import math
import re
import shlex
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from rrx.errors import RrxError, flag, whole_number
from rrx.runner import hardware
from rrx.runner.cells import Cell
from rrx.runner.execution import jobs
from rrx.runner.hardware import minutes

Profile = Mapping[str, Any]
Options = dict[str, str | bool]  # of sbatch: a value, True for a switch, False for one left off

OTHER_CLUSTER = "rrx cannot follow jobs on another cluster, so run the command on that one"
_OURS = {
    "array": "rrx forms the arrays; see hardware.max_running and hardware.max_queued",
    "wrap": "rrx writes the script; see hardware.setup",
    "wait": "see hardware.wait",
    "test-only": "see dry_run=true",
    "quiet": "rrx needs the id that sbatch prints",
    **dict.fromkeys(("clusters", "cluster-constraint", "M"), OTHER_CLUSTER),
}
_OPPOSITES = {"requeue": "no-requeue", "no-requeue": "requeue"}
_SPELLED = {"kill-on-invalid-dep": ("no", "yes"), "wait-all-nodes": ("0", "1")}


def check(cells: Sequence[Cell], has_launcher: bool) -> None:
    """Raises an RrxError unless all `cells` can go to Slurm as their profiles stand."""
    if has_launcher:
        raise RrxError("give either hardware=slurm or hydra/launcher, not both")
    for cell in cells:
        profile = cell.config["hardware"]
        if not hardware.is_cluster(profile):
            raise RrxError("one command cannot run some cells on Slurm and others here")
        if not {"time", "cells_per_job", "max_running", "wait"} <= profile.keys():
            raise RrxError(f"hardware {profile['name']} must begin with defaults: [slurm, _self_]")
        for key in ("cells_per_job", "max_running"):
            whole_number(f"hardware.{key}", profile[key], 1)
        if profile.get("max_queued") is not None:
            whole_number("hardware.max_queued", profile["max_queued"], 1)
        flag("hardware.wait", profile["wait"])
        resources(profile)
        for directive in re.findall(r"^#SBATCH(.*)", "\n".join(_setup(profile)), re.MULTILINE):
            _refuse_ours(directive, f"#SBATCH{directive} in hardware.setup")


def resources(profile: Profile) -> Options:
    """The options of sbatch that `profile` sets."""
    memory = profile["memory_gib"]
    named = {key: profile.get(key) for key in ("partition", "account", "constraint")} | {
        "time": minutes(profile["time"]),
        "cpus-per-task": profile["threads"],
        "mem": None if memory is None else f"{math.ceil(memory * 1024)}M",
    }
    options: Options = {key: str(value) for key, value in named.items() if value is not None}
    further = profile.get("sbatch") or {}
    if not isinstance(further, dict):
        raise RrxError("hardware.sbatch must map options to values, as in {qos: long}")
    for key, value in further.items():
        options |= _option(str(key), value)
    return options


def options(profile: Profile, count: int, folder: Path) -> Options:
    """All options of `count` jobs for the store in `folder`. One job is not made an array."""
    logs = str(jobs.log_folder(folder)).replace("%", "%%")
    ours: Options = {
        "job-name": "rrx",
        "nodes": "1",
        "array": count > 1 and f"0-{count - 1}%{min(count, profile['max_running'])}",
        "output": f"{logs}/{'%A_%a' if count > 1 else '%j'}_0_log.out",
        "open-mode": "append",
    }
    return ours | resources(profile)


def script(profile: Profile, count: int, folder: Path, stem: str) -> str:
    """The script of `count` jobs, which run the specs `stem`-0, `stem`-1, ... in `folder`."""
    lines = ["#!/bin/bash"]
    for key, value in options(profile, count, folder).items():
        if re.search(r"[\r\n]", f"{key}{value}"):
            raise RrxError(f"the option --{key} of sbatch cannot hold a line break")
        if value is not False:
            lines.append(f"#SBATCH --{key}" + ("" if value is True else f"={shlex.quote(value)}"))
    lines += _setup(profile)
    command = shlex.join([sys.executable, "-P", "-u", "-m", jobs.__name__, str(folder.absolute())])
    lines.append(f"exec {command} {stem}-{'$SLURM_ARRAY_TASK_ID' if count > 1 else 0}")
    return "\n".join(lines) + "\n"


def _setup(profile: Profile) -> list[str]:
    setup = profile.get("setup") or []
    return [*map(str, setup if isinstance(setup, list) else [setup])]


def _refuse_ours(arguments: str, where: str) -> None:
    """Refuses the options of sbatch that rrx must control. sbatch takes any abbreviation."""
    for long, short in re.findall(r"\s(?:--([\w-]+)|-(M))", arguments):
        for name, reason in _OURS.items():
            if name.startswith(long or short):
                raise RrxError(f"{where} cannot be set: {reason}")


def _option(key: str, value: object) -> Options:
    name = key.replace("_", "-").lstrip("-")
    if value not in (None, False):
        _refuse_ours(f" --{name}", f"hardware.sbatch.{key}")
    if value is None:
        return {}
    if not isinstance(value, bool):
        return {name: ",".join(map(str, value)) if isinstance(value, list) else str(value)}
    if name in _SPELLED:
        return {name: _SPELLED[name][value]}
    # Leaving out --requeue would leave it to the cluster, which mostly does requeue.
    return {name: value, _OPPOSITES[name]: not value} if name in _OPPOSITES else {name: value}
