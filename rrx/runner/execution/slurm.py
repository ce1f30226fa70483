"""Sends cells to Slurm as job arrays, and collects them.

submitit submits. The rows come back through the store and the jobs' states from `squeue`, since
submitit would ask `sacct`, and wait for ever on a killed job where there is no accounting.
"""

import io
import itertools
import json
import math
import re
import shutil
import signal
import subprocess
import time
import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import redirect_stderr
from typing import Any

from rrx.errors import RrxError, flag, whole_number
from rrx.runner import console, hardware
from rrx.runner.cells import Cell
from rrx.runner.execution import jobs
from rrx.runner.execution.jobs import Ticket
from rrx.runner.store import Store
from rrx.runner.store.rows import Row

_ENDED = {
    "TIMEOUT": "timeout",
    "DEADLINE": "timeout",
    "OUT_OF_MEMORY": "out_of_memory",
    **dict.fromkeys(
        ("COMPLETED", "FAILED", "CANCELLED", "NODE_FAIL", "BOOT_FAIL", "PREEMPTED", "GONE"), "error"
    ),
}
_LOGGED = {"TIMEOUT": r"DUE TO TIME LIMIT", "OUT_OF_MEMORY": r"Detected \d+ oom.kill event"}
_FIRST_POLL_S, _LONGEST_POLL_S = 0.5, 30.0
_PATIENCE_S = 600.0  # with a controller that does not answer
_TIME = re.compile(r"(?:(\d+)-)?(\d+):(\d\d):(\d\d)")


def check(cells: Sequence[Cell], has_launcher: bool) -> None:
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
        flag("hardware.wait", profile["wait"])
        _minutes(profile["time"])


class Cluster:
    def __init__(self, store: Store) -> None:
        if shutil.which("sbatch") is None:
            raise RrxError("hardware=slurm needs Slurm's commands, but sbatch is not on the PATH")
        text = _ask("scontrol", "show", "config")
        settings = dict(re.findall(r"^(\w+)\s*= (.*)$", text, re.MULTILINE))
        self.name = f"slurm {settings.get('ClusterName')}"
        self._array_size = max(1, int(settings.get("MaxArraySize", 1001)))
        self._store = store
        self._logs = store.folder.absolute() / "jobs" / "slurm"

    def run(self, cells: Sequence[Cell], force: bool) -> Iterator[tuple[Cell, Row]]:
        """Cells that an earlier command submitted are waited for, not submitted again."""
        wanted = {cell.key for cell in cells}
        tickets = [
            ticket
            for ticket in jobs.submitted(self._store)
            if any(cell.key in wanted for cell in ticket.cells) and (ticket.force or not force)
        ]
        queued = {cell.key for ticket in tickets for cell in ticket.cells}
        own: list[Ticket] = []
        try:
            for profile, batches in _batches([cell for cell in cells if cell.key not in queued]):
                for start in range(0, len(batches), self._array_size):
                    own += self._submit(profile, batches[start : start + self._array_size], force)
            wait = any(cell.config["hardware"]["wait"] for cell in cells)
            for cell, row in self._collect(tickets + own, wait):
                if cell.key in wanted:
                    yield cell, row
        except KeyboardInterrupt:
            if own:
                _ask("scancel", *{str(ticket.job).partition("_")[0] for ticket in own})
            for ticket in own:
                ticket.discard(self._store)
            raise

    def _submit(
        self, profile: Mapping[str, Any], batches: list[list[Cell]], force: bool
    ) -> list[Ticket]:
        import submitit  # slow to import

        tickets = [Ticket.issue(self._store, batch, force, take_turns=False) for batch in batches]
        executor = submitit.SlurmExecutor(self._logs, max_num_timeout=0)
        executor.update_parameters(**_request(profile))
        folders = [str(self._store.folder.absolute())] * len(tickets)
        try:
            with redirect_stderr(io.StringIO()):  # submitit would print the refusal too
                array = executor.map_array(_run_job, folders, [each.name for each in tickets])
        except submitit.core.utils.FailedJobError as error:
            for ticket in tickets:
                ticket.discard(self._store)
            raise RrxError(f"Slurm refused the jobs: {' '.join(str(error).split())}") from None
        for ticket, job in zip(tickets, array, strict=True):
            ticket.job = job.job_id
            ticket.save(self._store)
        first = array[0].job_id.partition("_")[0]
        console.say(f"Submitted {console.counted(len(array), 'job')} to Slurm as {first}")
        return tickets

    def _collect(self, tickets: list[Ticket], wait: bool) -> Iterator[tuple[Cell, Row]]:
        pause, pending = _FIRST_POLL_S, tickets
        while True:
            states, running = _states(_PATIENCE_S if wait else 0), []
            for ticket in pending:
                state = states.get(str(ticket.job)) or self._logged_end(ticket)
                if state in _ENDED:
                    message = (
                        f"Slurm job {ticket.job} ended without a result ({state}); "
                        f"its log is in {self._logs}"
                    )
                    yield from ticket.collect(self._store, _ENDED[state], message)
                else:
                    running.append(ticket)
            if not running:
                break
            if not wait:
                return
            time.sleep(pause)
            pending, pause = running, min(pause * 1.1, _LONGEST_POLL_S)
        # Any sooner, and each look at the queue would submit the failures so far again.
        for ticket in tickets:
            ticket.discard(self._store)

    def _logged_end(self, ticket: Ticket) -> str:
        """The state of a job that Slurm has forgotten."""
        try:
            log = (self._logs / f"{ticket.job}_0_log.out").read_text(errors="replace")
        except OSError:
            return "GONE"
        return next((state for state, line in _LOGGED.items() if re.search(line, log)), "GONE")


def _run_job(results_dir: str, ticket: str) -> None:
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # submitit ignores it, which delays `scancel`
    jobs.run_ticket(results_dir, ticket)


def _batches(cells: Sequence[Cell]) -> Iterator[tuple[dict[str, Any], list[list[Cell]]]]:
    """For each distinct profile, the cells of each job."""
    alike = defaultdict(list)
    for cell in cells:
        alike[json.dumps(cell.config["hardware"] | {"time_limit": None})].append(cell)
    for group in alike.values():
        profile, batches = group[0].config["hardware"], []
        size = profile["cells_per_job"]
        for _, sharing in itertools.groupby(group, lambda cell: cell.graph_key):
            same = list(sharing)
            batches += [same[start : start + size] for start in range(0, len(same), size)]
        yield profile, batches


def _request(profile: Mapping[str, Any]) -> dict[str, Any]:
    memory, setup = profile["memory_gib"], profile["setup"]
    named = {key: profile[key] for key in ("partition", "account", "constraint")}
    return {key: str(value) for key, value in named.items() if value is not None} | {
        "job_name": "rrx",
        "time": _minutes(profile["time"]),
        "cpus_per_task": profile["threads"],
        "mem": None if memory is None else f"{math.ceil(memory * 1024)}M",
        "array_parallelism": profile["max_running"],
        "setup": [str(line) for line in (setup if isinstance(setup, list) else [setup])],
        "additional_parameters": profile["sbatch"],
        "stderr_to_stdout": True,
        "use_srun": False,
        "wckey": None,
    }


def _minutes(value: object) -> int:
    if match := _TIME.fullmatch(str(value)):
        days, hours, minutes, seconds = (int(part or 0) for part in match.groups())
        value = (days * 24 + hours) * 60 + minutes + (seconds > 0)
    return whole_number("hardware.time (minutes, or as in 2:00:00)", value, 1)


def _states(patience: float) -> dict[str, str]:
    """Of this user's jobs. Slurm forgets a job some minutes after its end."""
    deadline = time.monotonic() + patience
    while True:
        try:
            listing = _ask("squeue", "--me", "--noheader", "--array", "--states=all", "-o", "%i %T")
            return dict(re.findall(r"^(\S+) (\S+)", listing, re.MULTILINE))
        except RrxError as error:
            if time.monotonic() >= deadline:
                raise RrxError(f"{error}. Run the same command again to collect the jobs") from None
            warnings.warn(f"{error}; trying again", stacklevel=1)
            time.sleep(_LONGEST_POLL_S)


def _ask(*command: str) -> str:
    result = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
    if result.returncode:
        raise RrxError(f"{command[0]} failed: {' '.join((result.stderr or result.stdout).split())}")
    return result.stdout
