"""Messages for the person at the terminal. They go to stderr, and results to stdout."""

import os
import sys
import warnings

from rrx.errors import RrxError
from rrx.process import ulimit


def say(message: str) -> None:
    if "tqdm" in sys.modules:
        sys.modules["tqdm"].tqdm.write(message, file=sys.stderr)  # above the progress bar
    else:
        print(message, file=sys.stderr, flush=True)


def shorten_warnings() -> None:
    """Shows each warning once, without a line of source."""
    seen = set()

    def show(message: Warning | str, *_where: object, **_how: object) -> None:
        if str(message) not in seen:
            seen.add(str(message))
            say(f"rrx: warning: {message}")

    warnings.showwarning = show


def wants_tracebacks() -> bool:
    return os.environ.get("HYDRA_FULL_ERROR") == "1"


def describe(error: BaseException) -> str:
    if isinstance(error, RrxError | TimeoutError):
        return str(error)
    if isinstance(error, MemoryError) and ulimit.limits():
        return f"{str(error) or 'out of memory'}{ulimit.named()}"
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    return f"{type(error).__name__}: {error} (HYDRA_FULL_ERROR=1 shows where)"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
