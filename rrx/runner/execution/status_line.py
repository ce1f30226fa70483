"""The status line of a single query, and the partial result that Ctrl-C leaves."""

import math
import os
import sys
import time
from contextlib import suppress
from datetime import timedelta
from typing import Any

from rrx.runner import console

_QUIET_S = 1.0  # a short query shows nothing
_REDRAW_S = 0.25
_CLEAR = "\r\x1b[K"


class InterruptedRun(KeyboardInterrupt):
    """Ctrl-C, with the row and the answer that the solver had by then."""

    def __init__(self, row: dict[str, Any], answer: bytes | None) -> None:
        known = "the solver had no answer yet" if answer is None else "this answer is not stored"
        super().__init__(known)
        self.row, self.answer = row, answer


class StatusLine:
    """A line on the terminal with the solver's counts and the time. Closing erases it."""

    def __init__(self, pipe: int) -> None:
        self.interrupted = False
        self._pipe = pipe  # it brings the solver's counts, if the solver reports any
        self._counts: tuple[int, int] | None = None
        self._start, self._drawn = time.monotonic(), -math.inf

    def show(self) -> None:
        from rrx.resources import progress  # not before the worker has started

        if not sys.stderr.isatty():
            return
        self._counts, now = progress.latest(self._pipe) or self._counts, time.monotonic()
        if (
            now - self._start >= _QUIET_S
            and now - self._drawn >= _REDRAW_S
            and _in_the_foreground()
        ):
            known = (
                "" if self._counts is None else "{:,} reached, {:,} open, ".format(*self._counts)
            )
            self._drawn = now
            _write(f"{_CLEAR}{known}{timedelta(seconds=int(now - self._start))} elapsed")

    def interrupt(self) -> None:
        self.interrupted = True
        self.close()
        console.say("rrx: stopping the solver for what it knows; a second Ctrl-C ends at once")

    def close(self) -> None:
        if self._drawn > -math.inf:
            self._drawn = -math.inf
            _write(_CLEAR)


def _in_the_foreground() -> bool:
    try:
        return os.tcgetpgrp(sys.stderr.fileno()) == os.getpgrp()
    except OSError:  # the terminal controls no jobs of ours
        return True


def _write(text: str) -> None:
    with suppress(OSError):  # a terminal that has gone does not cost the answer
        print(text, end="", file=sys.stderr, flush=True)
