"""The process in which cells run, so that a crash or a kill costs one cell and no more.

For each request it sends the columns that loading gave, then the rest of the row, which has a
`status`, and then the answer if the row has `answer_rows`. If the row says `busy`, it goes on to
trace the chains, and then sends an empty message. Messages are JSON, but for a pickled function of
`Worker.call`, whose result it sends back. Where a person waits for one query, it also reports the
solver's counts, and takes TIME_IS_UP as the time limit.
"""

import fcntl
import json
import os
import pickle
import signal
import sys
import threading
import traceback
from contextlib import suppress
from multiprocessing.connection import Connection

from rrx.runner import console, startup

TIME_IS_UP = signal.SIGUSR2


def serve(channel: Connection, stacks: int, counts: int) -> None:
    with startup.importing():
        from rrx import plugins
        from rrx.errors import MemoryLimitError, MissingDataError, RrxError
        from rrx.native.common.watch import end_time_at_signal
        from rrx.plugins import user_frames
        from rrx.resources import progress
        from rrx.runner.cells import Cell, code_version
        from rrx.runner.execution import memory
        from rrx.runner.execution.solving import CellRunner
        from rrx.runner.hardware import Limits
        from rrx.runner.store.rows import Row

    statuses = {
        "timeout": (TimeoutError,),
        "out_of_memory": (MemoryError, MemoryLimitError),
        "missing_data": (MissingDataError,),
        "error": (Exception,),
    }
    memory.raise_oom_score()
    runner, version = CellRunner(), code_version()
    while True:
        message = channel.recv_bytes()
        if message.startswith(pickle.PROTO):
            function, arguments = pickle.loads(message)
            channel.send(function(*arguments))
            continue
        request = json.loads(message)
        cell, limits = Cell(**request["cell"]), Limits(*request["limits"])
        row: Row = {}
        answer = None
        try:
            if request["code_version"] != version:
                raise RrxError("rrx itself changed after the run began; run it again")
            if cell.plugins:
                user_frames.dump_stacks_to(stacks)
            with plugins.using_snapshots(cell.plugins):
                loaded = runner.load(cell, limits)
                if request["interactive"]:
                    end_time_at_signal(TIME_IS_UP)
                    progress.send_to(counts)
                channel.send_bytes(json.dumps(loaded).encode())
                answer = runner.run(cell, limits, request["results_dir"], row)
        except Exception as error:
            if console.wants_tracebacks():
                traceback.print_exc()
            row["status"] = next(name for name in statuses if isinstance(error, statuses[name]))
            row |= {"message": console.describe(error), "answer_rows": None}
        state = {"busy": runner.afterwards is not None}
        channel.send_bytes(json.dumps(row | state).encode())
        if answer is not None:
            channel.send_bytes(answer)
        if runner.afterwards is not None:
            runner.afterwards()
            runner.afterwards = None
            channel.send_bytes(b"")


def die_with_the_parent(parent_pipe: int) -> None:
    """Has this process group killed when the parent's end of the pipe `parent_pipe` closes.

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
