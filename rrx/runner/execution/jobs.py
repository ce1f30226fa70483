"""Job specs: the files that hand cells to another process, perhaps on another machine.

A spec stays in the store until its cells are collected, so a later command finds the jobs that an
earlier one left in a queue.
"""

import json
import sys
import time
import uuid
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Self

from rrx.errors import RrxError
from rrx.runner import console
from rrx.runner.cells import Cell
from rrx.runner.execution import local
from rrx.runner.execution.supervisor import Worker
from rrx.runner.store import Store, attempts, files, rows
from rrx.runner.store.rows import Row
from rrx.runner.version import code_version

SPEC_VERSION = 3
_SETUP_ERROR = "obstacle"  # the key of `Cell.setup_error` in the file


class NewerJobSpecError(RrxError):
    """A spec that a newer rrx wrote. Its job may be in a queue, so the file must stay."""


@dataclass
class JobSpec:
    """The cells of one job, and what is needed to tell its rows from earlier ones."""

    name: str
    cells: list[Cell]
    force: bool
    take_turns: bool
    code_version: str
    earlier: dict[str, str]  # when the row that each cell had before was started, by key
    job: str | None = None  # Slurm's id
    absent_since: float | None = None  # when the job was first out of the queue, with no rows
    format_version: int = SPEC_VERSION

    @classmethod
    def create(
        cls, store: Store, cells: Sequence[Cell], force: bool, take_turns: bool, name: str = ""
    ) -> Self:
        """A new spec for `cells`, saved in `store` under `name` or a random one."""
        earlier = {cell.key: _stamp(store.find(cell)) for cell in cells}
        name = name or uuid.uuid4().hex
        spec = cls(name, list(cells), force, take_turns, code_version(), earlier)
        spec.save(store)
        return spec

    @classmethod
    def read(cls, path: Path) -> Self:
        fields = json.loads(path.read_bytes())
        if fields["format_version"] > SPEC_VERSION:
            raise NewerJobSpecError(f"{path} was written by a newer rrx")
        cells = [Cell(setup_error=cell.pop(_SETUP_ERROR), **cell) for cell in fields["cells"]]
        return cls(**fields | {"cells": cells, "name": path.stem})

    @property
    def array(self) -> str:
        """Slurm's id of the job's array, or of the job if it is in none."""
        return str(self.job).partition("_")[0]

    def path(self, store: Store) -> Path:
        """The spec's file in `store`."""
        return _path(store, self.name)

    def save(self, store: Store) -> None:
        fields = asdict(self)
        for cell in fields["cells"]:
            cell[_SETUP_ERROR] = cell.pop("setup_error")
        files.write_atomically(self.path(store), json.dumps(fields).encode(), sync=False)

    def discard(self, store: Store) -> None:
        self.path(store).unlink(missing_ok=True)
        for cell in self.cells:
            self._unstored_path(store, cell).unlink(missing_ok=True)

    def hand_in(self, store: Store, cell: Cell, row: Row) -> None:
        """Leaves a row beside the spec if the store has kept one that tells more."""
        if row["status"] != "ok" and _stamp(store.find(cell)) != _stamp(row):
            content = files.sealed(rows.frame_of(row | {"answer_rows": None}))
            files.write_atomically(self._unstored_path(store, cell), content, sync=False)

    def has_rows(self, store: Store) -> bool:
        """Whether `store` shows an outcome of this job for each cell."""
        return all(self._outcome(store, cell) for cell in self.cells)

    def collect(self, store: Store, status: str, message: str) -> Iterator[tuple[Cell, Row]]:
        """The rows of a job that has ended. A cell that it left unfinished gets `status`."""
        for cell in self.cells:
            row = self._outcome(store, cell)
            if row is None:
                row = rows.unrun(cell, status, message) | {"job": self.job}
                store.put(cell, row)
            yield cell, row

    def _outcome(self, store: Store, cell: Cell) -> Row | None:
        for afresh in (False, True):
            row = store.find(cell, afresh)
            spared = not self.force and not attempts.is_due(cell, row)
            if row is not None and (spared or _stamp(row) != self.earlier[cell.key]):
                return row
        with suppress(OSError, RrxError):
            return files.read_frame(self._unstored_path(store, cell)).row(0, named=True)
        return None

    def _unstored_path(self, store: Store, cell: Cell) -> Path:
        return self.path(store).with_name(f"{self.name}.{cell.key}.row")


def log_folder(results_dir: Path) -> Path:
    """Where the scripts and logs of Slurm's jobs go."""
    return results_dir.absolute() / "jobs" / "slurm"


def submitted(store: Store) -> Iterator[JobSpec]:
    for path in sorted(_path(store, "*").parent.glob("*.json")):
        try:
            spec = JobSpec.read(path)
        except (FileNotFoundError, NewerJobSpecError):
            continue
        except (ValueError, KeyError, TypeError):
            warnings.warn(f"{path} is damaged; its cells are to be redone", stacklevel=1)
            if not store.read_only:
                path.unlink(missing_ok=True)
            continue
        if spec.job is not None:
            yield spec


def run_job(results_dir: str, name: str) -> None:
    """Runs the cells of the spec `name` into the store. It is the main function of a job."""
    console.shorten_warnings()
    store = Store(results_dir, upgrade=False)
    spec = _awaited(_path(store, name))
    if spec.code_version != code_version():
        raise RrxError(f"this job needs rrx {spec.code_version}, but found {code_version()}")
    with Worker() as worker:
        ended = local.run_cells(spec.cells, store, worker, spec.take_turns, spec.force)
        statuses = set()
        for cell, row in ended:
            spec.hand_in(store, cell, row)
            statuses.add(row["status"])
            if not spec.take_turns:  # a cluster's job has a log of its own
                console.say(f"{cell}: {row['status']}")
    if statuses == {"ok"} and not spec.force:
        spec.discard(store)  # the rows say all that there is to collect


def _awaited(path: Path) -> JobSpec:
    """The spec at `path`, once this machine sees the file that another has just written."""
    deadline = time.monotonic() + files.VISIBLE_WITHIN_S
    while True:
        try:
            return JobSpec.read(path)
        except OSError as error:
            if time.monotonic() > deadline:
                raise RrxError(f"cannot read the spec {path}: {error.strerror}") from None
        files.refresh(path.parent)
        time.sleep(0.5)


def _path(store: Store, name: str) -> Path:
    return store.folder / "jobs" / "tickets" / f"{name}.json"


def _stamp(row: Row | None) -> str:
    return "" if row is None else str(row["started_at"])


if __name__ == "__main__":  # as a Slurm job's script starts it
    try:
        run_job(*sys.argv[1:])
    except RrxError as error:
        sys.exit(f"rrx: error: {error}")
