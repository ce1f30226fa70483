"""The process in which cells run, so that a crash or a kill costs one cell and no more.

A message holds either a function to call or a cell to run. Each reply to a cell holds columns of
its row, its answer, and whether the worker goes on to trace the chains. One comes after each of
loading, solving, describing the answer, and any tracing. A reply with a `status` ends the run, so a
cell that cannot load gets only one.
"""

import fcntl
import os
import signal
import sys
import threading
import traceback
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection

from rrx.runner import console, startup

TIME_IS_UP = signal.SIGUSR2


def serve(channel: Connection, stacks: int, counts: int) -> None:
    """Answers messages for ever. Stack dumps go to the pipe `stacks`, and progress to `counts`."""
    with startup.importing():
        from rrx import plugins
        from rrx.errors import MemoryLimitError, MissingDataError, RrxError, UnsupportedError
        from rrx.native.common.watch import end_time_at_signal
        from rrx.plugins import user_frames
        from rrx.resources import progress
        from rrx.runner.execution import cpu_time, memory
        from rrx.runner.execution.solving import CellRunner
        from rrx.runner.store.rows import Row
        from rrx.runner.version import code_version

    statuses = {
        "timeout": (TimeoutError,),
        "out_of_memory": (MemoryError, MemoryLimitError),
        "missing_data": (MissingDataError,),
        "error": (Exception,),
    }
    memory.raise_oom_score()
    runner, version = CellRunner(), code_version()
    while True:
        kind, *arguments = channel.recv()
        if callable(kind):
            channel.send(kind(*arguments))
            continue
        cell, limits, results_dir, interactive, wanted_version = arguments
        row: Row = {}
        answer = None
        try:
            if wanted_version != version:
                raise RrxError("rrx itself changed after the run began; run it again")
            if cell.plugins:
                user_frames.dump_stacks_to(stacks)
            with plugins.using_snapshots(cell.plugins):
                loaded = runner.load(cell, limits)
                if interactive:
                    end_time_at_signal(TIME_IS_UP)
                    progress.send_to(counts)
                channel.send((loaded | {"cpu_before": cpu_time.used()}, None, False))
                solved = partial(channel.send, ({}, None, False))
                answer = runner.run(cell, limits, results_dir, row, solved)
        except Exception as error:
            if console.wants_tracebacks():
                traceback.print_exc()
            row["status"] = next(name for name in statuses if isinstance(error, statuses[name]))
            if cell.added and isinstance(error, UnsupportedError):
                row["status"] = "refused"
            row |= {"message": console.describe(error), "answer_rows": None}
        channel.send((row, answer, runner.afterwards is not None))
        if runner.afterwards is not None:
            runner.afterwards()
            runner.afterwards = None
            channel.send(({}, None, False))


def die_with_the_parent(parent_pipe: int) -> None:
    """Has this process group killed when the parent closes its end of `parent_pipe`.

    That also ends the programs that a cell started. Linux does it without a thread, and so even
    while a solver holds the GIL.
    """

    def wait_and_kill() -> None:
        os.read(parent_pipe, 1)
        os.killpg(0, signal.SIGKILL)

    if hasattr(fcntl, "F_SETSIG"):
        fcntl.fcntl(parent_pipe, fcntl.F_SETOWN, -os.getpgrp())
        fcntl.fcntl(parent_pipe, fcntl.F_SETSIG, signal.SIGKILL)
        fcntl.fcntl(parent_pipe, fcntl.F_SETFL, os.O_ASYNC | os.O_NONBLOCK)
        with suppress(BlockingIOError):
            wait_and_kill()  # if it had closed already
    else:
        threading.Thread(target=wait_and_kill, daemon=True).start()


def main(channel: int, parent_pipe: int, stacks: int, counts: int) -> None:
    """Serves requests over these handles, until the supervisor goes."""
    os.set_inheritable(channel, False)
    die_with_the_parent(parent_pipe)
    console.shorten_warnings()
    with suppress(EOFError, ConnectionError):
        serve(Connection(channel), stacks, counts)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
