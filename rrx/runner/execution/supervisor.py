"""The supervisor runs cells in a child process, and enforces the limits on time and memory.

A *cell* is one run of an algorithm on a query, and the child is the *worker*. A solver that can
give a partial answer gets some *grace*, extra time after its limit, before the worker is killed.

The module imports little, so that a worker can start while the command still reads its configs.
"""

import math
import os
import select
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import closing, suppress
from multiprocessing.connection import Pipe
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, TypeVar

from rrx.process import family, ulimit
from rrx.runner import startup
from rrx.runner.execution import cpu_time
from rrx.runner.execution.status_line import InterruptedRun, StatusLine
from rrx.runner.execution.worker import TIME_IS_UP, main

if TYPE_CHECKING:
    from rrx.runner.cells import Cell
    from rrx.runner.hardware import Limits

_T = TypeVar("_T")
Result = tuple[dict[str, Any], bytes | None]  # the columns that a run gave, and its answer

_GIB = 2**30
_POLL_S = 0.05
_GRACE_S, _GRACE_SHARE = 15.0, 0.1  # for a solver to hand in a partial answer
_WITH_GRACE = ("auto", "sieve", "program", "authors")  # the last two stop their program themselves
_STOP_S = 0.75  # for any other solver to stop by itself, which spares starting a new worker
_LOAD_S, _LOAD_FACTOR = 120.0, 10.0  # loading has a limit of its own
_STACK_S = 1.0  # for a worker that hangs to say where
_RESTART_ABOVE_BYTES = 256 * 2**20


class _StoppedError(Exception):
    """The end of a run that gave no reply. Its arguments are the cell's status and message."""


class Worker:
    """A worker process, which is started when it is needed and replaced when it dies."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | startup.Forked | None = None
        self._graph_key = ""
        self._plugins: dict[str, Any] = {}
        self._held_before = 0  # the bytes resident before the present solver's turn on the graph
        self._peak, self._memory_gib = 0, math.inf

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        self.stop()

    def start(self) -> None:
        if self._process is not None and self._process.poll() is None:
            return
        self.stop()
        self._channel, theirs = Pipe()
        parent_pipe, self._parent_pipe = os.pipe()
        self._stacks, stacks = os.pipe()
        self._counts, counts = os.pipe()
        handles = (theirs.fileno(), parent_pipe, stacks, counts)
        # The profile sets the threads, whatever a launcher put in the environment.
        environment = {key: value for key, value in os.environ.items() if key != "OMP_NUM_THREADS"}
        environment["OPENBLAS_NUM_THREADS"] = "1"

        def serve() -> None:
            self._close_handles()
            main(*handles)

        if startup.can_fork():
            self._process = startup.Forked(serve, environment)
        else:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "rrx.runner.execution.worker", *map(str, handles)],
                stdin=subprocess.DEVNULL,
                stdout=2,
                pass_fds=handles,
                start_new_session=True,
                env=environment,
            )
        theirs.close()
        for handle in handles[1:]:
            os.close(handle)

    def stop(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)
            self._close_handles()
            process.wait()

    def _close_handles(self) -> None:
        self._channel.close()
        for handle in (self._parent_pipe, self._stacks, self._counts):
            os.close(handle)

    def call(self, function: Callable[..., _T], *arguments: object) -> _T | None:
        """What `function` gives within the worker, under no limit; None if no worker is alive."""
        from rrx.runner.version import code_version

        if self._process is None:
            return None
        try:
            self._channel.send((function, *arguments))
            code_version()  # while there is nothing else to do
            result: _T = self._channel.recv()
        except (EOFError, OSError):
            self.stop()
            return None
        return result

    def run(
        self, cell: "Cell", limits: "Limits", results_dir: str, interactive: bool = False
    ) -> Result:
        """Runs `cell` within `limits`. Its answer comes back as Parquet.

        An `interactive` run shows its progress on a terminal, and Ctrl-C ends its solver as the
        time limit would. The result is then raised, as InterruptedRun.
        """
        from rrx.runner.version import code_version

        self._stop_if_holding_memory(cell)
        self.start()
        self._graph_key, self._plugins, self._peak = cell.graph_key, cell.plugins, 0
        self._memory_gib = limits.memory_gib
        with suppress(ConnectionError):  # the wait for a reply finds the worker dead
            self._channel.send(("run", cell, limits, results_dir, interactive, code_version()))
        with closing(StatusLine(self._counts)) as line:
            has_grace = limits.time_limit is None or _needs_grace(cell)
            limit = limits.time_limit or math.inf
            result = self._result(limit, has_grace, line if interactive else None)
        if line.interrupted:
            self.stop()  # its time stays up
            raise InterruptedRun(*result)
        return result

    def _stop_if_holding_memory(self, cell: "Cell") -> None:
        """Stops the worker if memory left from earlier cells would count against this one.

        That is memory kept for another graph, or by a plug-in that this cell does not use.
        """
        same_graph = cell.graph_key == self._graph_key
        if same_graph and cell.plugins == self._plugins:
            return
        held = family.resident_together(self._process.pid) if self._process else 0
        left_over = held if not same_graph else held - self._held_before if self._plugins else 0
        if left_over > _RESTART_ABOVE_BYTES:
            self.stop()
        self._held_before = held if same_graph and self._process else 0

    def _result(self, limit: float, has_grace: bool, line: StatusLine | None) -> Result:
        """The outcome of the cell that the worker has just been given."""
        loaded: dict[str, Any] = {}
        cpu_before = None
        clock, start = "load_s", time.monotonic()
        try:
            allowed = max(_LOAD_S, _LOAD_FACTOR * limit)
            loaded, _, _ = self._receive(allowed, f"loading took over {allowed:g} s")
            if "status" in loaded:
                return loaded, None
            clock, start, cpu_before = "solve_s", time.monotonic(), loaded.pop("cpu_before")
            self._check_memory(loaded["load_peak_rss_bytes"] or 0)
            allowed, self._peak = limit * (1 + _GRACE_SHARE) + _GRACE_S, 0
            lateness = f"no answer within {limit:g} s"
            deadline = allowed if has_grace else limit + _STOP_S
            row, answer, traces = self._receive(deadline, lateness, line)
            if "status" not in row:  # it has solved, and describes the answer
                row, answer, traces = self._receive(allowed, lateness, line)
            self._check_memory(row.get("peak_rss_bytes") or 0)
            if "algorithm" in self._plugins and row.get("peak_rss_bytes"):
                row["peak_rss_bytes"] = self._peak  # the samples include its children
        except _StoppedError as stop:
            spent = {clock: time.monotonic() - start, "peak_rss_bytes": self._peak or None}
            if cpu_before is not None and self._process and self._process.poll() is None:
                spent["cpu_s"] = max(0.0, cpu_time.used_by(self._process.pid) - cpu_before)
            status, message = stop.args
            outcome = {"status": status, "message": self._users_line() + message}
            self.stop()
            return loaded | outcome | spent, None
        try:
            if traces and not (line and line.interrupted):
                self._receive(allowed, "", line)
        except _StoppedError:  # the chains are only a cache, so this costs no answer
            self.stop()
        return loaded | row, answer

    def _users_line(self) -> str:
        """Where in a plug-in the worker has crashed, or is now, to go before a message."""
        if not self._plugins or self._process is None:
            return ""
        from rrx.plugins import user_frames

        files = [file for snapshot in self._plugins.values() for file in snapshot["digests"]]
        self._process.send_signal(user_frames.STACK_SIGNAL)
        dump, wait = b"", _STACK_S
        while select.select([self._stacks], [], [], wait)[0]:
            if not (text := os.read(self._stacks, 2**16)):
                break
            dump, wait = dump + text, _STACK_S / 4
        line = user_frames.line_of_dump(dump.decode(errors="replace"), files)
        return "" if line is None else f"{line}: "

    def _receive(self, seconds: float, lateness: str, line: StatusLine | None = None) -> Any:
        """The next reply. With a status `line`, a first Ctrl-C asks the solver for its answer."""
        assert self._process is not None
        start = time.monotonic()
        try:
            self._wait(seconds, lateness, line)
        except KeyboardInterrupt:
            if line is None:
                raise
            self._process.send_signal(TIME_IS_UP)
            line.interrupt()
            self._wait(_GRACE_S + _GRACE_SHARE * (time.monotonic() - start), lateness, None)
        try:
            return self._channel.recv()
        except (EOFError, OSError):
            raise self._cause_of_death() from None

    def _wait(self, seconds: float, lateness: str, line: StatusLine | None) -> None:
        assert self._process is not None
        deadline = time.monotonic() + seconds
        while not self._channel.poll(_POLL_S):
            self._check_memory(family.resident_together(self._process.pid))
            if time.monotonic() > deadline:
                raise _StoppedError("timeout", f"{lateness} (hardware.time_limit)")
            if line is not None:
                line.show()

    def _check_memory(self, resident: int) -> None:
        self._peak = max(self._peak, resident)
        if resident > self._memory_gib * _GIB:
            raise _StoppedError(
                "out_of_memory",
                f"the run took {resident / _GIB:.3g} GiB of memory, over the limit of "
                f"{self._memory_gib:.3g} GiB (hardware.memory_gib)",
            )

    def _cause_of_death(self) -> _StoppedError:
        from rrx.plugins.user_frames import describe_exit

        assert self._process is not None
        code = self._process.wait()
        if code == -signal.SIGABRT and ulimit.limits():  # as polars does if it is refused memory
            return _StoppedError("out_of_memory", f"the worker aborted{ulimit.named()}")
        if code == -signal.SIGKILL and self._peak > 0.8 * self._memory_gib * _GIB:
            return _StoppedError("out_of_memory", "the system killed the worker, short of memory")
        return _StoppedError("error", f"the worker {describe_exit(code)}")


def _needs_grace(cell: "Cell") -> bool:
    """Whether the solver may hand in an answer after its limit.

    A plug-in gives a partial answer through `Solution.undecided`, so its code must name that.
    """
    for file in cell.plugins.get("algorithm", {}).get("digests", ()):
        with suppress(OSError):
            if b"undecided" in Path(file).read_bytes().lower():
                return True
    return cell.config["algorithm"]["name"] in _WITH_GRACE
