"""Shortens the start of a process, which is most of the time of a small query."""

import gc
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress


@contextmanager
def importing() -> Iterator[None]:
    """A context for slow imports, in which the garbage collector rests and then skips them."""
    if not gc.isenabled():
        yield
        return
    count = len(sys.modules)
    gc.disable()
    try:
        yield
    finally:
        if len(sys.modules) > count:
            gc.freeze()
        gc.enable()


def can_fork() -> bool:
    """Whether a copy of this process is as good as a new one: it has no library and one thread."""
    with suppress(OSError):  # only Linux tells
        alone = len(os.listdir("/proc/self/task")) == 1  # noqa: PTH208
        return alone and not {"rrx.native", "numpy", "polars", "hydra"} & sys.modules.keys()
    return False


class Forked:
    """A forked process that runs `main`. It saves the start of Python.

    It is set up as a worker's `subprocess.Popen` is, and has the methods in use of that.
    """

    def __init__(self, main: Callable[[], None], environment: dict[str, str]) -> None:
        self._code: int | None = None
        self.pid = os.fork()
        if self.pid:
            return
        try:
            os.setsid()
            os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
            os.dup2(2, 1)
            sys.stdout = sys.stderr
            os.environ.clear()
            os.environ.update(environment)
            if not sys.flags.safe_path:
                del sys.path[0]
            main()
            os._exit(0)
        except SystemExit as end:
            os._exit(end.code if isinstance(end.code, int) else int(end.code is not None))
        except BaseException:
            sys.excepthook(*sys.exc_info())
        finally:
            os._exit(1)

    def poll(self, options: int = os.WNOHANG) -> int | None:
        """The exit code, or None while it runs."""
        if self._code is None:
            try:
                pid, status = os.waitpid(self.pid, options)
            except ChildProcessError:  # SIGCHLD is ignored, so the system has reaped it
                pid, status = self.pid, 0
            self._code = os.waitstatus_to_exitcode(status) if pid else None
        return self._code

    def wait(self) -> int:
        """Waits for the process, and returns its exit code."""
        return self.poll(0) or 0

    def send_signal(self, number: int) -> None:
        """Sends the signal, unless the process has ended."""
        if self.poll() is None:
            os.kill(self.pid, number)
