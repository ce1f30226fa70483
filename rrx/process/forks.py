"""Knows whether polars lost its threads in a fork.

A forked process has none of its parent's threads, and polars waits for them for ever. Simple
operations on a Series need none. Joins, sorts, filters of a frame and reading do.
"""

import os
import sys
from contextlib import suppress
from pathlib import Path

from rrx.errors import RrxError

_POLARS_THREADS = ("polars-0", "async-executor")

_started = _lost = False


def polars_has_threads() -> bool:
    """False in a process that was forked after polars had started its threads."""
    return not _lost


def require_polars_threads(purpose: str) -> None:
    """Raises an RrxError that names the `purpose` where polars would hang."""
    if _lost:
        raise RrxError(
            f"{purpose} would hang, as this process was forked after polars had started its "
            'threads. Do it in the parent, or use multiprocessing.get_context("spawn").'
        )


def _before_fork() -> None:
    global _started
    if "polars" in sys.modules and not _started:
        for name in Path("/proc/self/task").glob("*/comm"):  # only Linux tells
            with suppress(OSError):  # the thread has ended
                _started |= name.read_text(errors="replace").startswith(_POLARS_THREADS)


def _in_child() -> None:
    global _lost
    _lost = _started


os.register_at_fork(before=_before_fork, after_in_child=_in_child)
