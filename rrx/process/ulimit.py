"""The limits of `ulimit -v` and `ulimit -d`, which count reserved memory, used or not."""

import ctypes
import os
import resource
from typing import NamedTuple

from rrx.errors import MemoryLimitError

# The flag of `ulimit`, its resource, and the field of /proc/self/statm that counts against it.
_KINDS = (("-v", resource.RLIMIT_AS, 0), ("-d", resource.RLIMIT_DATA, 5))
# With less, the libraries abort as they load.
_LEAST_GIB = {"-v": 0.375, "-d": 0.16}
_BYTES_PER_POLARS_THREAD = 2**27
_M_ARENA_MAX = -8  # of glibc's mallopt


class Limit(NamedTuple):
    """One limit that is set, of `size` bytes."""

    flag: str
    size: int
    statm_field: int

    def __str__(self) -> str:
        return f"ulimit {self.flag} allows {self.size / 2**30:.3g} GiB"


def limits() -> list[Limit]:
    """Those that are set."""
    return [
        Limit(flag, size, field)
        for flag, kind, field in _KINDS
        if (size := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY
    ]


def named() -> str:
    """The limits in brackets, to end a message about memory; empty if there are none."""
    return "".join(f" ({limit})" for limit in limits())


def reserve_less() -> None:
    """Under a limit, keeps libraries from reserving memory for each thread, here and in children.

    glibc alone would reserve 64 MiB for each.
    """
    if not limits():
        return
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    threads = max(1, min(limit.size for limit in limits()) // _BYTES_PER_POLARS_THREAD)
    if threads < (os.cpu_count() or 1):
        os.environ.setdefault("POLARS_MAX_THREADS", str(threads))
    if "MALLOC_ARENA_MAX" not in os.environ and hasattr(libc := ctypes.CDLL(None), "mallopt"):
        os.environ["MALLOC_ARENA_MAX"] = "1"
        libc.mallopt(_M_ARENA_MAX, 1)


def require_room_to_start() -> None:
    """Raises MemoryLimitError if a limit is too low for the command to load its libraries."""
    for limit in limits():
        if limit.size < (least := _LEAST_GIB[limit.flag]) * 2**30:
            raise MemoryLimitError(f"{limit}, but rrx needs {least:g} GiB to start")
