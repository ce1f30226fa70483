"""The processor time of a process, together with that of the programs that it started."""

import os
import resource
import time
from contextlib import suppress


def used() -> float:
    """The seconds that this process and all below it have used, in all their threads."""
    ended = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds = time.process_time() + ended.ru_utime + ended.ru_stime
    return seconds + (_used_below(os.getpid()) if _has_children() else 0)


def used_by(pid: int) -> float:
    """The same for another process, to the system's clock tick."""
    return _used_alone(pid) + _used_below(pid)


def _has_children() -> bool:
    """Whether a search for children may find one. It takes longer than many cells do."""
    if not hasattr(os, "waitid"):
        return True
    try:
        os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
    except ChildProcessError:
        return False
    return True


def _used_below(pid: int) -> float:
    import psutil

    with suppress(psutil.Error):
        return sum(_used_alone(each.pid) for each in psutil.Process(pid).children(recursive=True))
    return 0.0


def _used_alone(pid: int) -> float:
    """The time of a process, and of the children that it has waited for."""
    import psutil

    with suppress(psutil.Error):
        return float(sum(psutil.Process(pid).cpu_times()[:4]))
    return 0.0
