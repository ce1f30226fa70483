"""Feeds cells to Slurm's queue as job arrays, as fast as it takes them, and collects them.

The rows come back through the store and the jobs' states from `squeue`, since `sacct` works only
where there is accounting.
"""

import itertools
import json
import math
import os
import shutil
import time
import uuid
import warnings
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from rrx.errors import RrxError
from rrx.runner import console
from rrx.runner.cells import Cell
from rrx.runner.execution import jobs, local
from rrx.runner.execution.jobs import JobSpec
from rrx.runner.execution.slurm import controller, request
from rrx.runner.execution.slurm.controller import ClusterFullError, Job, QueueFullError
from rrx.runner.execution.slurm.monitor import ENDED, JobMonitor
from rrx.runner.execution.sweep import rounds
from rrx.runner.store import Store, files
from rrx.runner.store.rows import Row

_FIRST_POLL_S, _LONGEST_POLL_S = 0.5, 30.0
_TIMEOUT_S = 600.0  # with a controller that does not answer
_DRY_RUN_TIMEOUT_S = 10.0
_REFILL_AT = 0.75  # of a full queue; topping it up job by job would flood the controller


@dataclass
class _Backlog:
    """The jobs of one profile that are still to be submitted, each as its cells."""

    profile: request.Profile
    jobs: list[list[Cell]]


class Cluster:
    """The Slurm that this machine submits to. For a read-only `store`, there need be none."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._full_at = math.inf  # the user's jobs in the queue when Slurm last took no more
        self._unknown: str | None = None  # why a dry run could not ask Slurm
        if not store.read_only and shutil.which("sbatch") is None:
            raise RrxError("hardware=slurm needs Slurm's commands, but sbatch is not on the PATH")
        try:
            name, size = controller.settings(_DRY_RUN_TIMEOUT_S if store.read_only else None)
        except RrxError as error:
            if not store.read_only:
                raise
            name, size, self._unknown = None, 1001, str(error)
        if self._unknown is None:
            controller.check_environment(name)
        self.name, self._slurm_name, self._array_size = f"slurm {name}", name, size

    def run(self, cells: Sequence[Cell], force: bool) -> Iterator[tuple[Cell, Row]]:
        """Yields `cells` as they end. Those that an earlier command submitted are waited for."""
        wanted = {cell.key for cell in cells}
        wait = any(cell.config["hardware"]["wait"] for cell in cells)
        taken_over, backlogs = self._divided(cells, force)
        monitor, pause = JobMonitor(self._store, taken_over), _FIRST_POLL_S
        try:
            while True:
                queue = controller.queue(_TIMEOUT_S if wait else 0)
                before = len(monitor.pending)
                yield from (pair for pair in monitor.collect_ended(queue) if pair[0].key in wanted)
                if len(monitor.pending) < before and any(each.jobs for each in backlogs):
                    pause = max(pause / 2, _FIRST_POLL_S)
                self._fill_queue(backlogs, monitor.pending, queue, force)
                held = sum(len(each.jobs) for each in backlogs)
                if not monitor.pending and not held:
                    return monitor.close()
                monitor.explain_pending(queue)
                if not wait:
                    with suppress(RrxError):  # the jobs just submitted are not in that listing
                        monitor.explain_pending(controller.queue(0))
                    return _say_what_is_left(monitor.pending, held)
                time.sleep(pause)
                pause = min(pause * 1.1, _LONGEST_POLL_S)
        except KeyboardInterrupt:
            earlier = {spec.name for spec in taken_over}
            self._cancel([spec for spec in monitor.pending if spec.name not in earlier])
            monitor.close()
            raise

    def preview(self, cells: Sequence[Cell], force: bool) -> Iterator[str]:
        """The lines of a dry run: the jobs that `cells` would need, and their scripts."""
        if self._unknown:
            yield f"The cluster's limits and finished cells are unknown, as {self._unknown}."
        for merging, ready in enumerate(rounds(cells, self._store, force)):
            taken_over, backlogs = self._divided(ready, force)
            if taken_over:
                yield f"{console.counted(len(taken_over), 'job')} submitted earlier, to collect"
            for backlog in backlogs:
                yield from self._shown(backlog, " once their parts are done" if merging else "")

    def _shown(self, backlog: _Backlog, when: str) -> Iterator[str]:
        profile, count = backlog.profile, len(backlog.jobs)
        size = min(count, self._array_size, profile.get("max_queued") or count)
        arrays = f", in arrays of up to {size:,}" if size < count else ""
        asked = [
            key if value is True else f"{key} {value}{' min' * (key == 'time' and value.isdigit())}"
            for key, value in request.resources(profile).items()
            if value is not False
        ]
        yield f"\n{console.counted(count, 'job')}{when}{arrays}, each with {', '.join(asked)}:"
        for index, (first, *others) in enumerate(backlog.jobs):
            yield f"  {index}: {first}" + (f" and {len(others):,} more" if others else "")
        yield "\n" + request.script(profile, size, self._store.folder, "SPEC").rstrip()

    def _divided(self, cells: Sequence[Cell], force: bool) -> tuple[list[JobSpec], list[_Backlog]]:
        """The jobs that an earlier command submitted, and those that the other cells need."""
        wanted = {cell.key for cell in cells}
        specs = [
            spec
            for spec in jobs.submitted(self._store)
            if any(cell.key in wanted for cell in spec.cells) and (spec.force or not force)
        ]
        queued = {cell.key for spec in specs for cell in spec.cells}
        return specs, [*_backlogs([cell for cell in cells if cell.key not in queued])]

    def _fill_queue(
        self, backlogs: list[_Backlog], pending: list[JobSpec], queue: dict[str, Job], force: bool
    ) -> None:
        """Moves jobs from `backlogs` to `pending`, while both the profile and Slurm allow."""
        own_job = (local.slurm_job(), os.environ.get("SLURM_JOB_ID"))  # which waits for these
        active = {job for job in queue if queue[job].state not in ENDED and job not in own_job}
        active |= {str(spec.job) for spec in pending}
        if len(active) > self._full_at * _REFILL_AT:
            return
        size = int(min(self._array_size, 2 * self._full_at))
        for backlog in backlogs:
            most = backlog.profile.get("max_queued") or math.inf
            if len(pending) > most * _REFILL_AT and len(pending) + len(backlog.jobs) > most:
                return
            while (count := int(min(size, len(backlog.jobs), most - len(pending)))) > 0:
                try:
                    specs = self._submit(backlog.profile, backlog.jobs[:count], force, pending)
                except QueueFullError as error:
                    # Slurm does not say how many it would take.
                    if size := count // 2:
                        continue
                    if not active and not isinstance(error, ClusterFullError):
                        raise  # waiting cannot lift this limit
                    if self._full_at == math.inf:
                        console.say("Slurm takes no more jobs for now")
                    self._full_at = max(len(active), 1)
                    return
                del backlog.jobs[:count]
                active |= {str(spec.job) for spec in specs}

    def _submit(
        self, profile: request.Profile, batch: list[list[Cell]], force: bool, pending: list[JobSpec]
    ) -> list[JobSpec]:
        store, stem = self._store, uuid.uuid4().hex
        script = jobs.log_folder(store.folder) / f"{stem}.sh"
        text = request.script(profile, len(batch), store.folder, stem)
        files.write_atomically(script, os.fsencode(text), sync=False)
        specs = [
            JobSpec.create(store, cells, force, take_turns=False, name=f"{stem}-{index}")
            for index, cells in enumerate(batch)
        ]
        options = request.options(profile, len(batch), store.folder)
        try:
            array = controller.submit(script, options, self._slurm_name)
        except RrxError as error:
            # Without an answer, the jobs may be in the queue all the same.
            if not any(words in str(error) for words in ("timed out", "named no job")):
                script.unlink()
                for spec in specs:
                    spec.discard(store)
            raise
        for index, spec in enumerate(specs):
            spec.job = f"{array}_{index}" if len(specs) > 1 else array
        pending += specs  # before the slow part, so that Ctrl-C cancels them
        for spec in specs:
            spec.save(store)
        script.replace(script.with_name(f"{array}.sh"))
        console.say(f"Submitted {console.counted(len(specs), 'job')} to Slurm as {array}")
        return specs

    def _cancel(self, specs: list[JobSpec]) -> None:
        try:
            if specs:
                controller.cancel({spec.array for spec in specs})
        except RrxError as error:
            warnings.warn(f"{error}; the same command collects the jobs later", stacklevel=1)
            return
        for spec in specs:
            spec.discard(self._store)


def _backlogs(cells: Sequence[Cell]) -> Iterator[_Backlog]:
    alike = defaultdict(list)
    for cell in cells:
        alike[json.dumps(cell.config["hardware"] | {"time_limit": None})].append(cell)
    for group in alike.values():
        backlog = _Backlog(group[0].config["hardware"], [])
        size = backlog.profile["cells_per_job"]
        for _, sharing in itertools.groupby(group, lambda cell: cell.graph_key):
            same = list(sharing)
            backlog.jobs += [same[start : start + size] for start in range(0, len(same), size)]
        yield backlog


def _say_what_is_left(pending: list[JobSpec], held: int) -> None:
    if held:
        console.say(
            f"Not submitted yet, as the queue is full: {console.counted(held, 'job')}. "
            "The same command submits more as it drains."
        )
    if absent := sum(spec.absent_since is not None for spec in pending):
        console.say(
            f"Out of the queue, with no result visible yet: {console.counted(absent, 'job')}. "
            f"After {files.VISIBLE_WITHIN_S:g} s that counts as a failure."
        )
