"""Slurm's commands. Their answers do not depend on the user's SQUEUE_* and SCANCEL_* variables."""

import os
import re
import subprocess
import time
import warnings
from collections.abc import Iterable
from pathlib import Path

from rrx.errors import RrxError
from rrx.runner.execution.slurm.request import Options

RETRY_S = 30.0  # with a controller that does not answer

# sbatch lets a variable beat the script. It is SBATCH_ and the option's name, but for these.
_VARIABLES = {"time": "TIMELIMIT", "mem": "MEM_PER_NODE", "array": "ARRAY_INX"}
_LISTING = ("squeue", "--all", "--noheader", "--array", "--states=all", "-o", "%i %T")


class QueueFullError(RrxError):
    """The user or the cluster has as many jobs as Slurm allows."""


def settings(timeout: float | None = None) -> tuple[str | None, int]:
    """The cluster's name, and the most jobs that one array may have."""
    text = _ask("scontrol", "show", "config", timeout=timeout)
    name = re.search(r"^ClusterName\s*= (.*)$", text, re.MULTILINE)
    caps = re.findall(r"(?:^MaxArraySize\s*= |max_array_tasks=)(\d+)", text, re.MULTILINE | re.I)
    return name and name[1], max(1, min(map(int, caps), default=1001))


def submit(script: Path, options: Options) -> str:
    """The id of the job or array. The script's `options` hold, whatever the environment says."""
    names = (_VARIABLES.get(key, key.upper().replace("-", "_")) for key in (*options, "wait"))
    try:
        said = _ask("sbatch", str(script), without=[f"SBATCH_{name}" for name in names])
    except RrxError as error:
        reason = str(error).removeprefix("sbatch failed: ")
        kind = QueueFullError if _is_full(reason) else RrxError
        raise kind(f"Slurm refused the jobs: {reason}") from None
    if match := re.search(r"batch job (\d+)|^(\d+)(?:;\S+)?$", said, re.MULTILINE):
        return match[1] or match[2]
    raise RrxError(f"sbatch named no job: {' '.join(said.split())}")


def states(patience: float) -> dict[str, str]:
    """Of this user's jobs, by id. Slurm forgets a job some minutes after its end."""
    deadline = time.monotonic() + patience
    while True:
        try:
            return _parsed(_ask(*_LISTING, "--me"))
        except RrxError as error:
            if time.monotonic() >= deadline:
                raise RrxError(f"{error}. Run the same command again to collect the jobs") from None
            warnings.warn(f"{error}; trying again", stacklevel=1)
            time.sleep(RETRY_S)


def states_in(array: str) -> dict[str, str] | None:
    """Of all jobs that Slurm still knows under this id; None if it gives no clear answer."""
    try:
        return _parsed(_ask(*_LISTING, f"--jobs={array}")) or None
    except RrxError as error:
        return {} if "Invalid job id" in str(error) else None


def cancel(arrays: Iterable[str]) -> None:
    """Cancels the jobs and arrays with these ids."""
    _ask("scancel", *arrays)


def _is_full(reason: str) -> bool:
    """The text about "job submit limit" is also given for other limits, which are then named."""
    if named := re.search(r"\b(?:Assoc|QOS)[A-Z]\w+", reason):
        return "Submit" in named[0]
    return re.search(r"job submit limit|temporarily un|too many jobs", reason, re.I) is not None


def _parsed(listing: str) -> dict[str, str]:
    return dict(re.findall(r"^(\d\S*) (\S+)", listing, re.MULTILINE))


def _ask(*command: str, without: Iterable[str] = (), timeout: float | None = None) -> str:
    dropped = {*without, *(name for name in os.environ if name.startswith(("SQUEUE_", "SCANCEL_")))}
    try:
        result = subprocess.run(
            command,
            env={name: value for name, value in os.environ.items() if name not in dropped},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=timeout,
            check=False,
        )
    except FileNotFoundError:
        raise RrxError(f"{command[0]} is not on the PATH") from None
    except subprocess.TimeoutExpired:
        raise RrxError(f"{command[0]} does not answer") from None
    if result.returncode:
        raise RrxError(f"{command[0]} failed: {' '.join((result.stderr or result.stdout).split())}")
    return result.stdout
