"""The peak resident memory of this process, from a moment of our choice."""

import ctypes
import resource
import sys
from contextlib import suppress
from pathlib import Path

_trim = getattr(ctypes.CDLL(None), "malloc_trim", None)


def reset_peak() -> None:
    """Hands freed memory back first, so that it does not count for the next cell."""
    if _trim is not None:
        _trim(0)
    with suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")


def peak() -> int:
    with suppress(OSError, IndexError):
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) * 1024
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit


def volunteer_for_the_oom_killer() -> None:
    """When the machine runs out, a cell should die and not the sweep."""
    with suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text("1000")
