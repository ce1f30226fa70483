"""The cores and memory that this process may use, within its affinity, cgroup and ulimit."""

import math
import os
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from rrx.native import openmp
from rrx.process import ulimit

_CGROUPS = Path("/sys/fs/cgroup")
_USABLE = 0.97  # of a ulimit. The rest is for polars, which aborts if it is refused memory


def available_threads() -> int:
    """The cores that this process may use."""
    openmp.unpin()
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min([cores or 1, *_cpu_quotas()])


def available_memory() -> int:
    """The most bytes that this process may hold."""
    return min([_installed_memory(), *(limit.size for limit in ulimit.limits())])


def resident_memory() -> int:
    """The bytes that this process holds now; 0 where the system does not say."""
    return _statm(1)


def room_below_ulimits() -> dict[ulimit.Limit, int]:
    """For each limit that is set, the bytes that this process may still reserve."""
    return {each: int(_USABLE * each.size) - _statm(each.statm_field) for each in ulimit.limits()}


@cache
def _cpu_quotas() -> list[int]:
    limits = []
    for folder in _cgroup_folders("cpu"):
        quota = _numbers(folder / "cpu.max") or (
            _numbers(folder / "cpu.cfs_quota_us") + _numbers(folder / "cpu.cfs_period_us")
        )
        if len(quota) == 2 and min(quota) > 0:
            limits.append(math.ceil(quota[0] / quota[1]))
    return limits


@cache
def _installed_memory() -> int:
    limits = [os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")]
    for folder in _cgroup_folders("memory"):
        limits += _numbers(folder / "memory.max") + _numbers(folder / "memory.limit_in_bytes")
    return min(limits)


def _statm(field: int) -> int:
    try:  # without `Path`, which would take longer than a small query's search
        file = os.open("/proc/self/statm", os.O_RDONLY)
    except OSError:
        return 0
    try:
        return int(os.read(file, 256).split()[field]) * os.sysconf("SC_PAGE_SIZE")
    finally:
        os.close(file)


def _cgroup_folders(controller: str) -> Iterator[Path]:
    """This process's cgroup (version 1 or 2) and its ancestors, since each can set a limit."""
    for line in _text(Path("/proc/self/cgroup")).splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            group = Path(path.lstrip("/"))
            yield from (_CGROUPS / controllers / part for part in (group, *group.parents))


def _numbers(path: Path) -> list[int]:
    """The integers in a file; none if it is absent or says `max`."""
    try:
        return [int(word) for word in _text(path).split()]
    except ValueError:
        return []


def _text(path: Path) -> str:
    try:
        return path.read_text()
    except OSError:
        return ""
