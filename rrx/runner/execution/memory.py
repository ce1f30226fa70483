"""The peak resident memory of this process, from a moment of our choice."""

import ctypes
from contextlib import suppress
from pathlib import Path

_PROCESS = Path("/proc/self")
_was_reset = False
_trim = getattr(ctypes.CDLL(None), "malloc_trim", None)


def reset_peak() -> None:
    """Starts a new measurement. Freed memory is handed back first, so that it does not count."""
    global _was_reset
    if _trim is not None:
        _trim(0)
    with suppress(OSError):
        (_PROCESS / "clear_refs").write_text("5")
        _was_reset = True


def peak() -> int | None:
    """The peak in bytes since `reset_peak`, or None on a system that cannot measure it."""
    with suppress(OSError, IndexError):
        if _was_reset:
            return int((_PROCESS / "status").read_bytes().split(b"VmHWM:")[1].split()[0]) * 1024
    return None


def raise_oom_score() -> None:
    """Asks Linux to kill this process first, so that a lack of memory costs just one cell."""
    with suppress(OSError):
        (_PROCESS / "oom_score_adj").write_text("1000")
