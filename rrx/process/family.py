"""The memory of a process together with all that it has started: its *family*."""

import os
from contextlib import suppress
from pathlib import Path

_LISTS_CHILDREN = Path("/proc/thread-self/children").exists()  # Linux, as most build it


def descendants(pid: int) -> list[int]:
    """The ids of the children of `pid`, of their children, and so on."""
    if not _LISTS_CHILDREN:
        import psutil

        try:  # this reads the state of every process on the machine
            return [child.pid for child in psutil.Process(pid).children(recursive=True)]
        except psutil.Error:
            return []
    children: list[int] = []
    with suppress(OSError):  # it has ended
        for thread in os.listdir(f"/proc/{pid}/task"):  # noqa: PTH208 (this is polled)
            with suppress(OSError):
                children += map(
                    int, Path(f"/proc/{pid}/task/{thread}/children").read_text().split()
                )
    return [each for child in children for each in (child, *descendants(child))]


def resident(pid: int) -> int:
    """The resident bytes of one process, or 0 if it has ended."""
    import psutil

    try:
        return int(psutil.Process(pid).memory_info().rss)
    except psutil.Error:
        return 0


def resident_together(pid: int) -> int:
    """The resident bytes of the process and its descendants."""
    others = [*map(resident, descendants(pid))]
    own = resident(pid)
    # Until a child has loaded its program, it shows its parent's memory as its own.
    return own + sum(size for size in others if size != own)


def peak(pid: int) -> int:
    """The most resident bytes that one process has had, or 0 where the system does not tell."""
    try:
        return int(Path(f"/proc/{pid}/status").read_bytes().split(b"VmHWM:")[1].split()[0]) * 1024
    except (OSError, IndexError):
        return 0
