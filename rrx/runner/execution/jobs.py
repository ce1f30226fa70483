"""A ticket is a file that hands cells to another process, perhaps on another machine.

It stays in the store until its cells are collected, so a later command finds the jobs that an
earlier one left in a queue.
"""

import json
import uuid
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Self

from rrx.errors import RrxError
from rrx.runner import console
from rrx.runner.cells import Cell, code_version
from rrx.runner.execution import local
from rrx.runner.execution.supervisor import Worker
from rrx.runner.store import Store, files, rows
from rrx.runner.store.rows import Row

TICKET_VERSION = 1


@dataclass
class Ticket:
    name: str
    cells: list[Cell]
    force: bool
    take_turns: bool
    code_version: str
    earlier: dict[str, str]  # when the row that each cell had before was started, by key
    job: str | None = None  # Slurm's id
    format_version: int = TICKET_VERSION

    @classmethod
    def issue(cls, store: Store, cells: Sequence[Cell], force: bool, take_turns: bool) -> Self:
        earlier = {cell.key: _stamp(store.find(cell)) for cell in cells}
        ticket = cls(uuid.uuid4().hex, list(cells), force, take_turns, code_version(), earlier)
        ticket.save(store)
        return ticket

    @classmethod
    def read(cls, path: Path) -> Self:
        fields = json.loads(path.read_bytes())
        cells = [Cell(**cell) for cell in fields["cells"]]
        return cls(**fields | {"cells": cells, "name": path.stem})

    def save(self, store: Store) -> None:
        content = json.dumps(asdict(self)).encode()
        files.write_atomically(_path(store, self.name), content, sync=False)

    def discard(self, store: Store) -> None:
        _path(store, self.name).unlink(missing_ok=True)

    def collect(self, store: Store, status: str, message: str) -> Iterator[tuple[Cell, Row]]:
        """The rows of a job that has ended. A cell that it left unfinished gets `status`."""
        for cell in self.cells:
            row = store.find(cell)
            spared = row is not None and row["status"] == "ok" and not self.force
            if row is None or (_stamp(row) == self.earlier[cell.key] and not spared):
                row = rows.unrun(cell, status, message) | {"job": self.job}
                store.put(cell, row)
            yield cell, row


def submitted(store: Store) -> Iterator[Ticket]:
    for path in sorted(_path(store, "*").parent.glob("*.json")):
        try:
            ticket = Ticket.read(path)
        except FileNotFoundError:
            continue
        except (ValueError, KeyError, TypeError):
            warnings.warn(f"{path} is damaged; its cells are to be redone", stacklevel=1)
            path.unlink(missing_ok=True)
            continue
        if ticket.job is not None:
            yield ticket


def run_ticket(results_dir: str, name: str) -> None:
    """The body of a job."""
    console.shorten_warnings()
    store = Store(results_dir, upgrade=False)
    ticket = Ticket.read(_path(store, name))
    if ticket.code_version != code_version():
        raise RrxError(f"this job needs rrx {ticket.code_version}, but found {code_version()}")
    with Worker() as worker:
        ended = local.run_cells(ticket.cells, store, worker, ticket.take_turns, ticket.force)
        statuses = set()
        for cell, row in ended:
            statuses.add(row["status"])
            if not ticket.take_turns:  # a cluster's job has a log of its own
                console.say(f"{cell}: {row['status']}")
    if statuses == {"ok"} and not ticket.force:
        ticket.discard(store)  # the rows say all that there is to collect


def _path(store: Store, name: str) -> Path:
    return store.folder / "jobs" / "tickets" / f"{name}.json"


def _stamp(row: Row | None) -> str:
    return "" if row is None else str(row["started_at"])
