"""Tells which submitted jobs have ended, and collects their rows.

A job has ended if Slurm or its log says why, or once it has left the queue and its rows are
visible. Anything else may be a gap in a listing, or a file that NFS does not show yet. Such a job
is given up only after a while, and its spec stays, so that it can still run.
"""

import re
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache

from rrx.runner import console
from rrx.runner.cells import Cell
from rrx.runner.execution import jobs
from rrx.runner.execution.jobs import JobSpec
from rrx.runner.execution.slurm import controller
from rrx.runner.store import Store, files
from rrx.runner.store.rows import Row

_GONE = "GONE"
_FINAL = {
    **dict.fromkeys(("TIMEOUT", "DEADLINE"), "timeout"),
    "OUT_OF_MEMORY": "out_of_memory",
    **dict.fromkeys(("COMPLETED", "FAILED", "CANCELLED"), "error"),
}
# After one of the others, the job may yet be queued again.
ENDED = _FINAL | dict.fromkeys(("NODE_FAIL", "BOOT_FAIL", "PREEMPTED", _GONE), "error")
_ADVICE = {
    "PartitionTimeLimit": "No job starts whose hardware.time is over the partition's limit",
    "PartitionConfig": "No job starts that asks for more than the partition has",
}
_LOGGED = {"TIMEOUT": r"DUE TO TIME LIMIT", "OUT_OF_MEMORY": r"Detected \d+ oom.kill event"}


class JobMonitor:
    """A monitor of one command's jobs. It starts with the `specs` that earlier commands left."""

    def __init__(self, store: Store, specs: Iterable[JobSpec]) -> None:
        self.pending = list(specs)
        self._store = store
        self._explained = {"", "None"}  # a job that Slurm has not looked at has no reason
        self._ended: list[tuple[JobSpec, bool]] = []  # and whether the job may still run
        # Slurm forgets a job minutes after its end, so by then its rows are visible.
        self._old = {each.name for each in self.pending if files.is_settled(each.path(store))}

    def collect_ended(self, queue: dict[str, controller.Job]) -> Iterator[tuple[Cell, Row]]:
        """The rows of the jobs that have ended, given a listing of the queue."""
        by_id, waiting = cache(controller.jobs_of), []
        for spec in self.pending:
            job = str(spec.job)
            state, forgotten = queue[job].state if job in queue else None, False
            if state is not None and state not in ENDED:
                self._note_absence(spec, None)
                waiting.append(spec)
                continue
            done = spec.has_rows(self._store)
            if state is None and not done:
                known = by_id(spec.array)
                state = known[job].state if known and job in known else None
                forgotten = known is not None
            state = state or self._logged_end(job)
            if done or self._has_failed(spec, state, forgotten):
                message = (
                    f"Slurm job {job} ended without a result ({state}); "
                    f"its log is in {jobs.log_folder(self._store.folder)}"
                )
                yield from spec.collect(self._store, ENDED[state], message)
                self._ended.append((spec, not done and state not in _FINAL))
            else:
                waiting.append(spec)
        self.pending, self._old = waiting, set()

    def explain_pending(self, queue: dict[str, controller.Job]) -> None:
        """Says why jobs are pending, once for each reason. Slurm keeps some queued for ever."""
        listed = (queue[str(spec.job)] for spec in self.pending if spec.job in queue)
        reasons = Counter(job.reason for job in listed if job.state == "PENDING")
        for reason in sorted(reasons.keys() - self._explained):
            advice = f". {_ADVICE[reason]}" if reason in _ADVICE else ""
            console.say(f"{console.counted(reasons[reason], 'job')} pending: {reason}{advice}")
            self._explained.add(reason)

    def close(self) -> None:
        """Discards the specs of ended jobs. Until then, no command submits the failures again."""
        for spec, may_run in self._ended:
            if may_run:
                spec.job = None
                spec.save(self._store)
            else:
                spec.discard(self._store)

    def _has_failed(self, spec: JobSpec, state: str, forgotten: bool) -> bool:
        if state not in ENDED:
            self._note_absence(spec, None)
            return False
        if state not in ("COMPLETED", _GONE):
            return True
        if state == _GONE and forgotten and spec.name in self._old:
            return True
        since = spec.absent_since or time.time()
        self._note_absence(spec, since)
        return time.time() - since >= files.VISIBLE_WITHIN_S

    def _note_absence(self, spec: JobSpec, since: float | None) -> None:
        if spec.absent_since != since:
            spec.absent_since = since
            spec.save(self._store)

    def _logged_end(self, job: str) -> str:
        """The state of a job that Slurm has forgotten."""
        path = jobs.log_folder(self._store.folder) / f"{job}_0_log.out"
        try:
            log = path.read_text(errors="replace")
        except OSError:
            return _GONE
        return next((state for state, line in _LOGGED.items() if re.search(line, log)), _GONE)
