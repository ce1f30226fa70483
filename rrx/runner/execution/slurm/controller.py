"""Slurm's commands. Their answers do not depend on the user's SQUEUE_* and SCANCEL_* variables."""

import os
import re
import subprocess
import time
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from rrx.errors import RrxError
from rrx.runner.execution.slurm.request import OTHER_CLUSTER, Options

RETRY_S = 30.0  # with a controller that does not answer

# sbatch lets a variable beat the script. It is SBATCH_ and the option's name, but for these.
_VARIABLES = {"time": "TIMELIMIT", "mem": "MEM_PER_NODE", "array": "ARRAY_INX"}
_LISTING = ("squeue", "--all", "--noheader", "--array", "--states=all", "-o", "%i %T %r")


class QueueFullError(RrxError):
    """The user has as many jobs in the queue as Slurm allows."""


class ClusterFullError(QueueFullError):
    """All users together have as many jobs in the queue as Slurm allows."""


class Job(NamedTuple):
    """A job as `squeue` lists it."""

    state: str
    reason: str  # why it is pending


def settings(timeout: float | None = None) -> tuple[str | None, int]:
    """The cluster's name, and the most jobs that one array may have."""
    text = _run("scontrol", "show", "config", timeout=timeout)
    name = re.search(r"^ClusterName\s*= (.*)$", text, re.MULTILINE)
    caps = re.findall(r"(?:^MaxArraySize\s*= |max_array_tasks=)(\d+)", text, re.MULTILINE | re.I)
    return name and name[1], max(1, min(map(int, caps), default=1001))


def check_environment(cluster: str | None) -> None:
    """Refuses variables that send jobs to another cluster than the one that `squeue` shows."""
    for name in ("SBATCH_CLUSTERS", "SLURM_CLUSTERS"):
        if (value := os.environ.get(name)) and value != cluster:
            raise RrxError(f"{name}={value} is set, but {OTHER_CLUSTER}")


def submit(script: Path, options: Options, cluster: str | None) -> str:
    """Submits a job or an array, and returns its id. Its `options` beat the environment."""
    names = (_VARIABLES.get(key, key.upper().replace("-", "_")) for key in (*options, "wait"))
    try:
        said = _run("sbatch", str(script), without=[f"SBATCH_{name}" for name in names])
    except RrxError as error:
        reason = str(error).removeprefix("sbatch failed: ")
        raise _refusal(reason)(f"Slurm refused the jobs: {reason}") from None
    match = re.search(r"batch job (\d+)(?: on cluster (\S+))?", said)
    match = match or re.search(r"^(\d+)(?:;(\S+))?$", said, re.MULTILINE)  # as with --parsable
    if match is None:
        raise RrxError(f"sbatch named no job: {' '.join(said.split())}")
    job, where = match.groups()
    if where not in (None, cluster):  # chosen by a site's defaults or its wrapper of sbatch
        _run("scancel", f"--clusters={where}", job)
        raise RrxError(f"Slurm sent job {job} to {where}, where it is cancelled: {OTHER_CLUSTER}")
    return job


def queue(timeout: float) -> dict[str, Job]:
    """This user's jobs, by id. Slurm forgets a job some minutes after its end."""
    deadline = time.monotonic() + timeout
    while True:
        try:
            return _parsed(_run(*_LISTING, "--me"))
        except RrxError as error:
            if time.monotonic() >= deadline:
                raise RrxError(f"{error}. Run the same command again to collect the jobs") from None
            warnings.warn(f"{error}; trying again", stacklevel=1)
            time.sleep(RETRY_S)


def jobs_of(array: str) -> dict[str, Job] | None:
    """The jobs that Slurm still knows under this id, or None if it gives no clear answer."""
    try:
        return _parsed(_run(*_LISTING, f"--jobs={array}")) or None
    except RrxError as error:
        return {} if "Invalid job id" in str(error) else None


def cancel(arrays: Iterable[str]) -> None:
    """Cancels the jobs and arrays with these ids."""
    _run("scancel", *arrays)


def _refusal(reason: str) -> type[RrxError]:
    """The kind of a refusal. "Job submit limit" is also said of other limits, then named."""
    if named := re.search(r"\b(?:Assoc|QOS)[A-Z]\w+", reason):
        return QueueFullError if "Submit" in named[0] else RrxError
    if re.search(r"MaxJobCount|temporarily un", reason, re.I):  # since 26.05, and before
        return ClusterFullError
    return QueueFullError if re.search(r"submit limit|too many jobs", reason, re.I) else RrxError


def _parsed(listing: str) -> dict[str, Job]:
    lines = re.findall(r"^(\d\S*) (\S+) *(.*)", listing, re.MULTILINE)
    return {job: Job(state, reason) for job, state, reason in lines}


def _run(*command: str, without: Iterable[str] = (), timeout: float | None = None) -> str:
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
