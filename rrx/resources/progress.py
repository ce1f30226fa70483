"""Carries a solver's counts through a pipe, to the process that shows them."""

import os
import struct
from contextlib import suppress

_COUNTS = struct.Struct("qq")  # reached, undecided; one write of it is atomic
_PIPE_BYTES = 2**16

_pipe: int | None = None


def send_to(pipe: int | None) -> None:
    global _pipe
    _pipe = pipe
    if pipe is not None:
        os.set_blocking(pipe, False)


def send(reached: int, undecided: int) -> None:
    """It never waits. The reader does the throttling, so that it has the last word of a burst."""
    if _pipe is not None:
        with suppress(OSError):
            os.write(_pipe, _COUNTS.pack(int(reached), int(undecided)))


def latest(pipe: int) -> tuple[int, int] | None:
    """The last counts sent since the last call."""
    os.set_blocking(pipe, False)
    with suppress(BlockingIOError):
        if sent := os.read(pipe, _PIPE_BYTES):
            reached, undecided = _COUNTS.unpack(sent[-_COUNTS.size :])
            return reached, undecided
    return None
