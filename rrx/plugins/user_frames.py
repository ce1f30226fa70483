"""Finds the user's line behind an exception, a crash or a hang."""

import faulthandler
import re
import signal
import traceback
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

STACK_SIGNAL = signal.SIGUSR1
_FRAME = re.compile(r'^ +File "(.*)", line (\d+) in ', re.MULTILINE)


def location(file: str, line: int | str | None) -> str:
    path = Path(file)
    with suppress(ValueError):
        path = path.relative_to(Path.cwd())
    return str(path) if line is None else f"{path}, line {line}"


def line_of_error(error: BaseException, files: Collection[str]) -> str | None:
    """The innermost line of `files` on the way to the error."""
    if isinstance(error, SyntaxError) and error.filename in files:
        return location(str(error.filename), error.lineno)
    frames = [
        (each.f_code.co_filename, line) for each, line in traceback.walk_tb(error.__traceback__)
    ]
    return next((location(file, line) for file, line in frames[::-1] if file in files), None)


def dump_stacks_to(handle: int) -> None:
    """Has this process write its stack there when it crashes, and when it gets STACK_SIGNAL."""
    faulthandler.enable(handle)
    faulthandler.register(STACK_SIGNAL, handle)


def line_of_dump(dump: str, files: Collection[str]) -> str | None:
    """The innermost line of `files` in a stack that `faulthandler` wrote, which is in ASCII."""
    known = {file.encode("ascii", "backslashreplace").decode(): file for file in files}
    frames = _FRAME.findall(dump)
    return next((location(known[file], line) for file, line in frames if file in known), None)


def describe_exit(code: int) -> str:
    """How a process with this return code ended, as the rest of a sentence."""
    if code >= 0:
        return f"ended with exit code {code}"
    return f"was killed by signal {-code} ({signal.strsignal(-code)})"
