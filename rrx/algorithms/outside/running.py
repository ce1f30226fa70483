"""Runs somebody else's program within a run's threads, memory and time, and leaves nothing."""

import math
import os
import resource
import selectors
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from rrx.errors import MemoryLimitError, RrxError
from rrx.process import family
from rrx.resources import GIB, Resources

_FIRST_POLL_S, _POLL_S = 0.001, 0.02
_KEPT_BYTES = 2**20  # of the end of a program's messages
_MARK = "RRX_PROGRAM_FOLDER"  # in the environment of all that a program starts
# It waits for the end of its input, which comes even if rrx is killed.
_GUARD = 'read -r _; rm -rf -- "$1"; kill -KILL 0'


class Workplace(NamedTuple):
    """A temporary `folder` for a program's files, and the process `group` that it runs in."""

    folder: Path
    group: int


class Finished(NamedTuple):
    """What a finished program printed, and what it used."""

    output: bytes  # stdout, unless it went to a terminal
    messages: str  # the end of stderr, or of the terminal
    status: int  # negative for a signal
    seconds: float
    cpu_seconds: float  # with the descendants that it waited for
    peak_rss_bytes: int  # with its descendants'; 0 if it ended too soon to be measured

    @property
    def last_message(self) -> str:
        return self.messages.strip().rpartition("\n")[2][:200]


@contextmanager
def workplace() -> Iterator[Workplace]:
    """A place for one run. Its files and processes go at the end, also if this process dies."""
    with tempfile.TemporaryDirectory(prefix="rrx-") as folder:
        quiet = subprocess.DEVNULL
        guard = ["/bin/sh", "-c", _GUARD, "rrx", folder]
        with subprocess.Popen(
            guard, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet, process_group=0
        ) as process:
            try:
                yield Workplace(Path(folder), process.pid)
            finally:
                _kill_group(process.pid)


def run(
    words: Sequence[str],
    place: Workplace,
    resources: Resources,
    cwd: Path | None = None,
    on_terminal: bool = False,
    most_output: float = math.inf,
) -> Finished:
    """Runs a command to its end, and then ends whatever it has started.

    With `on_terminal` all output goes to a terminal, where C flushes each line, so that an abort
    loses nothing. More than `most_output` bytes on stdout are an error.
    """
    with ExitStack() as stack:
        output, messages, ended = os.pipe(), os.openpty() if on_terminal else os.pipe(), os.pipe()
        for handle in (*output, *messages, *ended):
            stack.callback(os.close, handle)
        variables = {"OMP_NUM_THREADS": str(resources.threads), _MARK: str(place.folder)}
        environment, earlier = os.environ | variables, {*psutil.pids()}
        start = time.perf_counter()
        try:
            process = subprocess.Popen(
                words,
                cwd=cwd,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=(messages if on_terminal else output)[1],
                stderr=messages[1],
                process_group=place.group,
            )
        except OSError as error:
            raise RrxError(f"cannot run {words[0]}: {error.strerror}") from None
        waiter = _Waiter(process, ended[1])
        printed = {output[0]: bytearray(), messages[0]: bytearray()}
        try:
            waiter.start()
            peak = 0
            for size in _follow(process.pid, printed, ended[0], resources):
                peak = max(peak, size)
                del printed[messages[0]][:-_KEPT_BYTES]
                if len(printed[output[0]]) > most_output:
                    raise RrxError(f"{words[0]} printed over {most_output:,} bytes, and was ended")
        finally:
            _end_all(process, place, earlier)
            waiter.join()
    said = printed[messages[0]].decode(errors="replace")
    used = waiter.end - start, waiter.cpu_seconds, max(peak, waiter.peak_rss_bytes)
    return Finished(bytes(printed[output[0]]), said, process.returncode, *used)


class _Waiter(threading.Thread):
    """A thread that notes the moment at which a process ends, and then writes to `handle`."""

    def __init__(self, process: "subprocess.Popen[bytes]", handle: int) -> None:
        super().__init__(daemon=True)
        self._process, self._signal = process, handle
        self.end, self.cpu_seconds, self.peak_rss_bytes = 0.0, 0.0, 0

    def run(self) -> None:
        try:
            _, status, usage = os.wait4(self._process.pid, 0)
            self._process.returncode = os.waitstatus_to_exitcode(status)
            self.cpu_seconds = usage.ru_utime + usage.ru_stime
            # Linux starts a child's count at its parent's, so only a greater one is its own.
            if sys.platform == "darwin":
                self.peak_rss_bytes = usage.ru_maxrss
            elif usage.ru_maxrss > resource.getrusage(resource.RUSAGE_SELF).ru_maxrss:
                self.peak_rss_bytes = usage.ru_maxrss * 1024
        except ChildProcessError:  # this process ignores SIGCHLD, so the status is lost
            self._process.returncode = 0
        finally:
            self.end = time.perf_counter()
            os.write(self._signal, b".")


def _follow(
    pid: int, printed: dict[int, bytearray], ended: int, resources: Resources
) -> Iterator[int]:
    """Reads from each handle in `printed` until the program ends, and yields its memory."""
    budget, pause = resources.free_memory(), _FIRST_POLL_S
    due = time.monotonic() + pause
    with selectors.DefaultSelector() as selector:
        for handle in (*printed, ended):
            selector.register(handle, selectors.EVENT_READ)
        while True:
            ready = {key.fd for key, _ in selector.select(max(due - time.monotonic(), 0))}
            if ready == {ended}:
                return
            resources.watch.check()
            for handle in ready - {ended}:
                printed[handle] += os.read(handle, 2**16)
            size = 0
            if ended not in ready and time.monotonic() >= due:
                size = max(family.peak(pid), family.resident_together(pid))
                pause = min(2 * pause, _POLL_S)
                due = time.monotonic() + pause
            if size > budget:
                raise MemoryLimitError(
                    f"the program took more than the {budget / GIB:.3g} GiB left "
                    "(hardware.memory_gib)"
                )
            yield size


def _end_all(process: "subprocess.Popen[bytes]", place: Workplace, earlier: set[int]) -> None:
    """Kills the program's group, and those of its processes that have left the group."""
    strays = [] if process.returncode is not None else [process.pid]
    strays += [each for pid in strays for each in family.descendants(pid)]
    _kill_group(place.group)
    for pid in {*psutil.pids()} - earlier:
        with suppress(psutil.Error, OSError):
            if pid in strays or psutil.Process(pid).environ().get(_MARK) == str(place.folder):
                os.kill(pid, signal.SIGKILL)


def _kill_group(group: int) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(group, signal.SIGKILL)
