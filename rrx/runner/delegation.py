"""Delegation runs a one-cell command in the worker, so that only one process imports the library.

A *cell* is one run of an algorithm on a query, and the *worker* is the child process that runs
cells. The worker goes through the command twice. The first *pass* stops where the cell would run.
The cell then runs as any other does, under the supervisor's limits on time and memory. The second
pass is handed the result, and stores and prints it.
"""

import io
import sys
import warnings
from contextlib import redirect_stdout
from datetime import UTC, datetime
from typing import Any, NamedTuple, cast

from rrx.errors import RrxError
from rrx.runner import console, hardware, startup
from rrx.runner.cells import Cell
from rrx.runner.execution.status_line import InterruptedRun
from rrx.runner.execution.supervisor import Result, Worker

_Call = tuple[Cell, hardware.Limits, str, bool]  # the arguments of `Worker.run`


class _Pass(NamedTuple):
    """The end of a pass: an exit code, an error, a cell to run, or None if it could not begin."""

    end: int | RrxError | _Call | None
    printed: str
    warned: list[str]


class _CellReadyError(Exception):
    """The end of the first pass. Its arguments are those of `Worker.run`."""


class _WorkerStub:
    """A stand-in for the worker, which holds the `result` of the cell `key` once that has run."""

    def __init__(self, key: str = "", result: Result | InterruptedRun | None = None) -> None:
        self.key, self._result = key, result

    def run(self, cell: Cell, *rest: Any) -> Result:
        if self._result is None:
            raise _CellReadyError(cell, *rest)
        if self.key != cell.key:
            raise RrxError("the data changed after the run began; run it again")
        if isinstance(self._result, InterruptedRun):
            raise self._result
        return self._result

    def stop(self) -> None:
        pass


def delegated(config: dict[str, Any], cell: Cell, worker: Worker) -> int | None:
    """Has the worker run a command of one cell. Returns the exit code, or None if it cannot."""
    local = not hardware.is_cluster(cell.config["hardware"]) and not cell.merges
    if not local or config["dry_run"] or config.get("refetch"):
        return None
    if "polars" in sys.modules or console.wants_tracebacks():
        return None
    end = _shown(worker.call(_run_pass, config, cell, _WorkerStub()))
    if not isinstance(end, tuple):
        return end
    began, last = {"started_at": datetime.now(UTC)}, None
    try:
        columns, answer = worker.run(*end)
    except InterruptedRun as interrupted:
        stub = _WorkerStub(end[0].key, interrupted)
    else:
        stub = _WorkerStub(end[0].key, (began | columns, answer))
        last = _shown(worker.call(_run_pass, config, cell, stub))
    if isinstance(last, int):
        return last
    from rrx.runner.command import commands  # the worker is gone, so the second pass is ours

    return commands.run(config, [cell], cast(Worker, stub))


def _shown(done: _Pass | None) -> int | _Call | None:
    """Repeats a pass's output, warnings and error in this process, and returns how it ended."""
    if done is None:
        return None
    for message in done.warned:
        warnings.warn(message, stacklevel=1)
    print(done.printed, end="")
    if isinstance(done.end, RrxError):
        raise done.end
    return done.end


def _run_pass(config: dict[str, Any], cell: Cell, stub: _WorkerStub) -> _Pass:
    with startup.importing():
        from rrx.runner import identity
        from rrx.runner.command import commands

    end: int | RrxError | _Call | None = None
    with redirect_stdout(io.StringIO()) as printed, warnings.catch_warnings(record=True) as warned:
        try:
            # Plug-ins and downloads are left to the command's own process, which Ctrl-C reaches.
            with commands.offline():
                if stub.key or (
                    identity.is_own(cell) and not identity.identified([cell], None)[0].setup_error
                ):
                    end = commands.run(config, [cell], cast(Worker, stub))
        except _CellReadyError as found:
            end = cast(_Call, found.args)
        except Exception as error:
            end = RrxError(console.describe(error))
    return _Pass(end, printed.getvalue(), [str(each.message) for each in warned])
