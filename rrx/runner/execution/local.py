"""Runs cells on this machine, one after another, and stores each as it ends."""

import fcntl
import os
import signal
import socket
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from rrx.resources import machine
from rrx.runner import hardware
from rrx.runner.cells import Cell
from rrx.runner.execution.status_line import InterruptedRun
from rrx.runner.execution.supervisor import Worker
from rrx.runner.store import Store, attempts, rows
from rrx.runner.store.rows import Row


def run_cells(
    cells: Sequence[Cell],
    store: Store,
    worker: Worker,
    take_turns: bool,
    force: bool,
    interactive: bool = False,
) -> Iterator[tuple[Cell, Row]]:
    """Yields each cell with its row. With `take_turns`, it waits for other sweeps' cores.

    `interactive` is as for `Worker.run`. An interrupted cell is never stored.
    """
    for cell in cells:
        limits = hardware.granted(cell.config["hardware"])
        with ExitStack() as held:
            if take_turns:
                held.enter_context(_cores(store.folder, limits.threads))
            row = None if force else store.find(cell)  # another sweep may have done it by now
            if row is None or attempts.is_due(cell, row):
                row = rows.unrun(cell) | rows.on_this_machine(cell) | {"job": slurm_job()}
                try:
                    columns, answer = worker.run(cell, limits, str(store.folder), interactive)
                except InterruptedRun as interrupted:
                    raise InterruptedRun(row | interrupted.row, interrupted.answer) from None
                row |= columns
                if cell.merges and row["status"] == "ok":
                    _add_parts(row, cell, store)
                store.put(cell, row, answer)
        yield cell, row


def slurm_job() -> str | None:
    if "SLURM_ARRAY_TASK_ID" in os.environ:
        return "{SLURM_ARRAY_JOB_ID}_{SLURM_ARRAY_TASK_ID}".format_map(os.environ)
    return os.environ.get("SLURM_JOB_ID")


def parts_of(cell: Cell) -> list[Cell]:
    return [replace(cell, part=index, key=key) for index, key in enumerate(cell.part_keys)]


def _add_parts(row: Row, cell: Cell, store: Store) -> None:
    """Adds the time and memory of a split query's parts to the row of their merge."""
    for part in filter(None, map(store.find, parts_of(cell))):
        row["solve_s"] += part["solve_s"]
        row["cpu_s"] += part["cpu_s"]
        peaks = (row["peak_rss_bytes"], part["peak_rss_bytes"])
        row["peak_rss_bytes"] = None if None in peaks else max(peaks)


@contextmanager
def _cores(folder: Path, count: int) -> Iterator[None]:
    """A context that holds `count` cores, as locked bytes of a file. Any exit frees them."""
    path = folder / "jobs" / f"{socket.gethostname()}.cores"
    path.parent.mkdir(parents=True, exist_ok=True)
    count = min(count, machine.available_threads())  # more may be granted by oversubscribe
    starts = range(0, machine.available_threads() - count + 1, count)
    with path.open("ab") as file:
        with suppress(OSError):  # some shared file systems have no locks
            if not any(_try_lock(file.fileno(), start, count) for start in starts):
                signal.siginterrupt(signal.SIGINT, True)  # polars would have Ctrl-C wait too
                fcntl.lockf(file, fcntl.LOCK_EX, count, starts[os.getpid() % len(starts)])
        yield


def _try_lock(handle: int, start: int, count: int) -> bool:
    try:
        fcntl.lockf(handle, fcntl.LOCK_EX | fcntl.LOCK_NB, count, start)
    except (BlockingIOError, PermissionError):
        return False
    return True
