"""What a hardware profile gets on this machine, and which kind of machine that is."""

import os
import platform
import re
import warnings
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from rrx.errors import flag, one_of, positive_number, whole_number
from rrx.native import cpu
from rrx.resources import GIB, MOST_THREADS, machine
from rrx.runner.cells import digest

_TIME = re.compile(r"(?:(\d+)-)?(\d+):(\d\d):(\d\d)")


class Limits(NamedTuple):
    """What a cell may use. The fields are named as the arguments of `rrx.solve`."""

    threads: int
    isa: str
    memory_gib: float
    time_limit: float | None


def is_cluster(profile: Mapping[str, Any]) -> bool:
    return "partition" in profile


def check(profile: Mapping[str, Any]) -> None:
    one_of("hardware.isa", profile.get("isa", "auto"), ("auto", *cpu.ISAS))
    oversubscribe = flag("hardware.oversubscribe", profile.get("oversubscribe", False))
    if profile.get("threads") is not None:
        most = MOST_THREADS if oversubscribe else None
        whole_number("hardware.threads", profile["threads"], 1, most)
    for key in ("memory_gib", "time_limit"):
        if profile.get(key) is not None:
            positive_number(f"hardware.{key}", profile[key])


def minutes(value: object) -> int:
    """`hardware.time` in whole minutes, rounded up."""
    if match := _TIME.fullmatch(str(value)):
        days, hours, whole, seconds = (int(part or 0) for part in match.groups())
        value = (days * 24 + hours) * 60 + whole + (seconds > 0)
    elif isinstance(value, str) and value.isdecimal():
        value = int(value)
    return whole_number("hardware.time (minutes, or as in 2:00:00)", value, 1)


def granted(profile: Mapping[str, Any]) -> Limits:
    """The profile's limits, cut down to this machine."""
    keys = ("name", "threads", "isa", "memory_gib", "oversubscribe")
    return Limits(*_cut_down(*map(profile.get, keys)), profile.get("time_limit"))


@cache
def _cut_down(
    name: str,
    threads: int | None,
    isa: str | None,
    memory_gib: float | None,
    oversubscribe: bool | None,
) -> tuple[int, str, float]:
    cores = machine.available_threads() if cpu.HAS_OPENMP else 1
    if oversubscribe and threads is not None and cpu.HAS_OPENMP:
        cores = threads
    memory = machine.available_memory() / GIB
    supported = cpu.supported_isas()
    no_faster = cpu.ISAS[cpu.ISAS.index(isa) :] if isa in cpu.ISAS else cpu.ISAS
    kernel = next(each for each in no_faster if each in supported)
    cuts = []
    if threads is not None and threads > cores:
        cuts.append(f"threads from {threads} to {cores}")
    if memory_gib is not None and memory_gib > memory:
        cuts.append(f"memory from {memory_gib:g} to {memory:.3g} GiB")
    if isa in cpu.ISAS and isa != kernel:
        cuts.append(f"isa from {isa} to {kernel}")
    if cuts:
        warnings.warn(
            f"hardware {name} is larger than this machine; cut down {', '.join(cuts)}", stacklevel=1
        )
    if not cpu.HAS_OPENMP and threads != 1:
        warnings.warn("rrx was built without OpenMP and runs on one thread", stacklevel=1)
    return min(threads or cores, cores), kernel, min(memory_gib or memory, memory)


@cache
def cpu_name() -> str:
    info = Path("/proc/cpuinfo")
    for line in info.read_text().splitlines() if info.exists() else ():
        if line.startswith(("model name", "CPU part")):
            return line.partition(":")[2].strip()
    return platform.machine()


@cache
def machine_id() -> str:
    """An id of this kind of machine, which is equal on the nodes of one partition."""
    memory_gib = round(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / GIB)
    return digest([cpu_name(), cpu.supported_isas(), os.cpu_count(), memory_gib], 8)
