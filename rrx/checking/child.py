"""Makes calls in another process, so that a check outlives code that crashes or hangs."""

import os
import pickle
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Collection
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe
from typing import Self, TypeVar

import psutil

from rrx.plugins import user_frames
from rrx.runner import console
from rrx.runner.execution.worker import die_with_the_parent

T = TypeVar("T")

_GRACE_S = 1.0  # for Python code to end at its alarm
_POLL_S = 0.05
_MEMORY_SHARE = 0.5  # of what is free


class FaultError(Exception):
    """A call that gave no result. `kind` is `hang`, `crash` or the name of an exception."""

    def __init__(self, kind: str, message: str) -> None:
        super().__init__(message)
        self.kind = kind


class Child:
    """A child process that makes calls.

    `files` are the user's, which messages point at. With `show_output`, their output shows.
    """

    def __init__(
        self, files: Collection[str], show_output: bool = False, hash_seed: int = 1
    ) -> None:
        self._files, self._output = files, 2 if show_output else subprocess.DEVNULL
        self._environment = {"PYTHONHASHSEED": str(hash_seed), "PYTHONUNBUFFERED": "1"}
        self._process: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        self._stop()

    def call(self, seconds: float, function: Callable[..., T], *arguments: object) -> T:
        """The result of a function of rrx, or FaultError."""
        process = self._process or self._start()
        try:
            self._channel.send((seconds, function, arguments))
            self._channel.recv()  # it has imported the function, and starts its clock
            deadline = time.monotonic() + seconds + _GRACE_S
            while not self._channel.poll(_POLL_S):
                if time.monotonic() > deadline:
                    raise self._ended("hang", _late(seconds))
                with suppress(psutil.Error):
                    if psutil.Process(process.pid).memory_info().rss > self._memory:
                        raise self._ended("crash", "it takes half of the machine's free memory")
            fault, result = self._channel.recv()
        except (EOFError, OSError):
            raise self._ended(
                "crash", f"its process {user_frames.describe_exit(process.wait())}"
            ) from None
        if fault is not None:
            raise FaultError(fault, result)
        answer: T = result
        return answer

    def _start(self) -> "subprocess.Popen[bytes]":
        self._channel, theirs = Pipe()
        self._stacks = tempfile.TemporaryFile()  # noqa: SIM115 (it lives as long as the process)
        self._memory = _MEMORY_SHARE * psutil.virtual_memory().available
        parent_pipe, self._parent_pipe = os.pipe()
        handles = (theirs.fileno(), parent_pipe, self._stacks.fileno())
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, *map(str, handles)],
            stdin=subprocess.DEVNULL,
            stdout=self._output,
            stderr=self._output,
            pass_fds=handles,
            start_new_session=True,
            env=os.environ | self._environment,
        )
        theirs.close()
        os.close(parent_pipe)
        return self._process

    def _ended(self, kind: str, message: str) -> FaultError:
        assert self._process is not None
        self._process.send_signal(user_frames.STACK_SIGNAL)
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_GRACE_S / 4)
        self._stacks.seek(0)
        line = user_frames.line_of_dump(self._stacks.read().decode(errors="replace"), self._files)
        self._stop()
        return FaultError(kind, message if line is None else f"{line}: {message}")

    def _stop(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()
            self._channel.close()
            self._stacks.close()
            os.close(self._parent_pipe)


def _late(seconds: float) -> str:
    return f"no answer within {seconds:g} s (hardware.time_limit)"


def _serve(channel: Connection) -> None:
    def ring(*_signal: object) -> None:
        raise TimeoutError(_late(seconds))

    signal.signal(signal.SIGALRM, ring)
    while True:
        seconds, function, arguments = channel.recv()
        channel.send(None)
        try:
            try:
                signal.setitimer(signal.ITIMER_REAL, seconds)
                result = function(*arguments)
            finally:
                signal.setitimer(signal.ITIMER_REAL, 0)
            reply = pickle.dumps((None, result))
        except Exception as error:
            kind = "hang" if isinstance(error, TimeoutError) else type(error).__name__
            reply = pickle.dumps((kind, console.describe(error)))
        channel.send_bytes(reply)


if __name__ == "__main__":
    channel, parent_pipe, stacks = map(int, sys.argv[1:])
    os.set_inheritable(channel, False)
    die_with_the_parent(parent_pipe)
    user_frames.dump_stacks_to(stacks)
    with suppress(EOFError, ConnectionError):
        _serve(Connection(channel))
