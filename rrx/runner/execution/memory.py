"""The peak resident memory of this process and its children, from a moment of our choice."""

import ctypes
import os
import resource
from contextlib import suppress
from pathlib import Path

from rrx.process import family

_PROCESS = Path("/proc/self")
_was_reset = False
_earlier_child = 0  # the peak of the largest child that had ended by the reset
_trim = getattr(ctypes.CDLL(None), "malloc_trim", None)


def reset_peak() -> None:
    """Starts a new measurement. Freed memory is handed back first, so that it does not count."""
    global _was_reset, _earlier_child
    _earlier_child = _largest_child()
    if _trim is not None:
        _trim(0)
    with suppress(OSError):
        (_PROCESS / "clear_refs").write_text("5")
        _was_reset = True


def peak() -> int | None:
    """The peak in bytes since `reset_peak`, or None on a system that cannot measure it.

    It counts the largest child that has ended, however short its life. Children that run side by
    side are left to the supervisor, which samples their sum.
    """
    if not _was_reset:
        return None
    own, child = family.peak(os.getpid()), _largest_child()
    # Linux starts a child's count at its parent's, so only a greater one is the child's own.
    if child > max(own, _earlier_child):
        return family.resident(os.getpid()) + child
    return own or None


def _largest_child() -> int:
    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * 1024


def raise_oom_score() -> None:
    """Asks Linux to kill this process first, so that a lack of memory costs just one cell."""
    with suppress(OSError):
        (_PROCESS / "oom_score_adj").write_text("1000")
