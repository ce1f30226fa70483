"""Runs somebody else's program within a run's threads, memory and time."""

import os
import resource
import select
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

from rrx.errors import MemoryLimitError, MissingDataError, RrxError, file_path
from rrx.resources import GIB, Resources

POLL_SECONDS = 0.02
KEPT_OUTPUT_BYTES = 2**20


class Finished(NamedTuple):
    """What a finished program printed, and what it used."""

    output: str  # the end of stdout and stderr
    status: int  # negative for a signal
    peak_rss_bytes: int  # 0 if it ended too soon to be measured


def located(key: str, path: object) -> Path:
    """The program that the option `key` names."""
    if path is None:
        raise MissingDataError(f"algorithm authors needs the path of a program: algorithm.{key}")
    program = file_path(f"algorithm.{key}", path).absolute()
    if not program.is_file():
        raise MissingDataError(f"algorithm.{key}: there is no file {path}")
    return program


def run(program: Path, arguments: list[str], folder: Path, resources: Resources) -> Finished:
    """Its output goes to a terminal, where C flushes each line, so an abort loses nothing."""
    reader, writer = os.openpty()
    try:
        try:
            process = subprocess.Popen(
                [program, *arguments],
                cwd=folder,
                env=os.environ | {"OMP_NUM_THREADS": str(resources.threads)},
                stdin=subprocess.DEVNULL,
                stdout=writer,
                stderr=writer,
            )
        except OSError as error:
            raise RrxError(f"cannot run {program}: {error.strerror}") from None
        try:
            return _follow(process, reader, resources)
        finally:
            process.kill()
            process.wait()
    finally:
        os.close(reader)
        os.close(writer)


def _follow(process: "subprocess.Popen[bytes]", reader: int, resources: Resources) -> Finished:
    output, peak, budget = b"", 0, resources.free_memory()
    loaded = time.monotonic() + POLL_SECONDS
    while True:
        resources.watch.check()
        if time.monotonic() > loaded:
            peak = max(peak, _peak_so_far(process.pid))
        if peak > budget:
            raise MemoryLimitError(
                f"the program took more than the {budget / GIB:.3g} GiB left (hardware.memory_gib)"
            )
        if select.select([reader], [], [], POLL_SECONDS)[0]:
            output = (output + os.read(reader, 2**16))[-KEPT_OUTPUT_BYTES:]
            continue
        ended, status, usage = os.wait4(process.pid, os.WNOHANG)
        if ended:
            break
    process.returncode = os.waitstatus_to_exitcode(status)
    while select.select([reader], [], [], POLL_SECONDS)[0]:
        resources.watch.check()
        output = (output + os.read(reader, 2**16))[-KEPT_OUTPUT_BYTES:]
    # Linux starts a child's count at its parent's, so only a greater one is the child's own.
    if sys.platform == "darwin":
        peak = usage.ru_maxrss
    elif usage.ru_maxrss > resource.getrusage(resource.RUSAGE_SELF).ru_maxrss:
        peak = usage.ru_maxrss * 1024
    return Finished(output.decode(errors="replace"), process.returncode, peak)


def _peak_so_far(pid: int) -> int:
    try:
        return int(Path(f"/proc/{pid}/status").read_text().split("VmHWM:")[1].split()[0]) * 1024
    except (OSError, IndexError):
        return 0
