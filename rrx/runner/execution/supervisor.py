"""Starts a worker, hands it cells, and holds it to the limits on time and memory.

It imports little, so that a worker can start while the command still reads its configs.
"""

import json
import math
import os
import pickle
import select
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import nullcontext, suppress
from multiprocessing.connection import Pipe
from typing import TYPE_CHECKING, Any, Self, TypeVar

from rrx.process import ulimit
from rrx.runner import startup
from rrx.runner.execution.status_line import InterruptedRun, StatusLine
from rrx.runner.execution.worker import TIME_IS_UP, main

if TYPE_CHECKING:
    from rrx.runner.cells import Cell
    from rrx.runner.hardware import Limits

_T = TypeVar("_T")

_GIB = 2**30
_POLL_S = 0.05
_POLLS_PER_CHILD_SEARCH = 20  # finding a worker's children is slow
_GRACE_S, _GRACE_SHARE = 15.0, 0.1  # for a solver to hand in a partial answer
_LOAD_S, _LOAD_FACTOR = 120.0, 10.0  # loading has a limit of its own
_STACK_S = 1.0  # for a worker that hangs to say where
_RESTART_ABOVE_BYTES = 256 * 2**20


class _StoppedError(Exception):
    """Its arguments are the cell's status and message."""


class Worker:
    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | startup.Forked | None = None
        self._graph_key = ""
        self._plugins: dict[str, Any] = {}
        self._peak = 0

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
        from rrx.runner.cells import code_version

        if self._process is None:
            return None
        try:
            self._channel.send_bytes(pickle.dumps((function, arguments)))
            code_version()  # while there is nothing else to do
            result: _T = self._channel.recv()
        except (EOFError, OSError):
            self.stop()
            return None
        return result

    def run(
        self, cell: "Cell", limits: "Limits", results_dir: str, interactive: bool = False
    ) -> tuple[dict[str, Any], bytes | None]:
        """The columns that the run gave, and its answer as Parquet.

        If a person has `interactive` to this cell alone, a terminal shows its progress, and Ctrl-C
        ends the solver as the time limit would. The result is then raised, as InterruptedRun.
        """
        with StatusLine() if interactive else nullcontext() as status_line:
            result = self._run(cell, limits, results_dir, status_line)
        if status_line is not None and status_line.interrupted:
            self.stop()  # its time stays up
            raise InterruptedRun(*result)
        return result

    def _run(
        self, cell: "Cell", limits: "Limits", results_dir: str, status_line: StatusLine | None
    ) -> tuple[dict[str, Any], bytes | None]:
        from rrx.runner.cells import code_version

        left_a_plugin = self._plugins and cell.plugins != self._plugins
        moves_on = cell.graph_key != self._graph_key or left_a_plugin
        if moves_on and self._process and _resident(self._process.pid) > _RESTART_ABOVE_BYTES:
            self.stop()  # what is kept of a large graph, or by a plug-in, would count against this
        self.start()
        self._graph_key, self._plugins, self._peak = cell.graph_key, cell.plugins, 0
        request: dict[str, Any] = {
            "cell": vars(cell),
            "limits": limits,
            "results_dir": results_dir,
        }
        request["interactive"] = status_line is not None
        limit = limits.time_limit or math.inf
        row: dict[str, Any] = {}
        clock, start = "load_s", time.monotonic()
        try:
            with suppress(ConnectionError):  # the wait for a reply finds the worker dead
                message = json.dumps(request | {"code_version": code_version()})
                self._channel.send_bytes(message.encode())
            allowed = max(_LOAD_S, _LOAD_FACTOR * limit)
            row |= json.loads(self._receive(limits, allowed, f"loading took over {allowed:g} s"))
            if "status" not in row:
                clock, start = "solve_s", time.monotonic()
                self._check_memory(row["load_peak_rss_bytes"] or 0, limits)
                allowed, self._peak = limit * (1 + _GRACE_SHARE) + _GRACE_S, 0
                lateness = f"no answer within {limit:g} s"
                if status_line is not None:
                    self._wait_interactively(status_line, limits, allowed, lateness)
                row |= json.loads(self._receive(limits, allowed, lateness))
            busy = row.pop("busy")
            self._check_memory(row.get("peak_rss_bytes") or 0, limits)
            answer = None if row.get("answer_rows") is None else self._receive(limits, math.inf, "")
            if busy:
                self._await_chains(status_line, limits, allowed)
            return row, answer
        except _StoppedError as stop:
            spent = {clock: time.monotonic() - start, "peak_rss_bytes": self._peak or None}
            status, message = stop.args
            outcome = {"status": status, "message": self._users_line() + message}
            self.stop()
            loaded = {key: row[key] for key in ("n", "m", "tau", "notes", "load_s") if key in row}
            return loaded | outcome | spent, None

    def _await_chains(
        self, status_line: StatusLine | None, limits: "Limits", seconds: float
    ) -> None:
        """They are only a cache, so a worker that overruns a limit for them costs no answer."""
        try:
            if status_line is not None and not status_line.interrupted:
                self._wait_interactively(status_line, limits, seconds, "")
            self._receive(limits, 0 if status_line else seconds, "")
        except _StoppedError:
            self.stop()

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

    def _wait_interactively(
        self, status_line: StatusLine, limits: "Limits", seconds: float, lateness: str
    ) -> None:
        """Waits for the solver's reply, through one Ctrl-C."""
        assert self._process is not None
        start = time.monotonic()
        try:
            self._wait(limits, seconds, lateness, lambda: status_line.show(self._counts, start))
        except KeyboardInterrupt:
            self._process.send_signal(TIME_IS_UP)
            status_line.interrupt()
            grace = _GRACE_S + _GRACE_SHARE * (time.monotonic() - start)
            self._wait(limits, grace, lateness)

    def _receive(self, limits: "Limits", seconds: float, lateness: str) -> bytes:
        self._wait(limits, seconds, lateness)
        try:
            return self._channel.recv_bytes()
        except (EOFError, OSError):
            raise self._death(limits) from None

    def _wait(
        self,
        limits: "Limits",
        seconds: float,
        lateness: str,
        tick: Callable[[], None] | None = None,
    ) -> None:
        import psutil

        assert self._process is not None
        deadline, polls = time.monotonic() + seconds, 0
        family = [self._process.pid]
        while not self._channel.poll(_POLL_S):
            with suppress(psutil.Error):
                if polls % _POLLS_PER_CHILD_SEARCH == 0:
                    children = psutil.Process(self._process.pid).children(recursive=True)
                    family[1:] = [child.pid for child in children]
                self._check_memory(sum(map(_resident, family)), limits)
            polls += 1
            if time.monotonic() > deadline:
                raise _StoppedError("timeout", f"{lateness} (hardware.time_limit)")
            if tick is not None:
                tick()

    def _check_memory(self, resident: int, limits: "Limits") -> None:
        self._peak = max(self._peak, resident)
        if resident > limits.memory_gib * _GIB:
            raise _StoppedError(
                "out_of_memory",
                f"the run took {resident / _GIB:.3g} GiB of memory, over the limit of "
                f"{limits.memory_gib:.3g} GiB (hardware.memory_gib)",
            )

    def _death(self, limits: "Limits") -> _StoppedError:
        assert self._process is not None
        code = self._process.wait()
        if code == -signal.SIGABRT and ulimit.limits():  # as polars does if it is refused memory
            return _StoppedError("out_of_memory", f"the worker aborted{ulimit.named()}")
        if code >= 0:
            return _StoppedError("error", f"the worker ended with exit code {code}")
        if code == -signal.SIGKILL and self._peak > 0.8 * limits.memory_gib * _GIB:
            return _StoppedError("out_of_memory", "the system killed the worker, short of memory")
        cause = signal.strsignal(-code)
        return _StoppedError("error", f"the worker was killed by signal {-code} ({cause})")


def _resident(pid: int) -> int:
    import psutil

    try:
        return int(psutil.Process(pid).memory_info().rss)
    except psutil.Error:
        return 0
