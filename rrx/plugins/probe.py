"""Imports a plug-in in a process of its own, so that a command outlives whatever that does."""

import faulthandler
import json
import os
import signal
import subprocess
import sys
import tempfile
from contextlib import suppress
from typing import Any, NamedTuple

from rrx.errors import RrxError, positive_number
from rrx.plugins import user_frames
from rrx.plugins.plugin import Location, Plugin, sources_of

_IMPORT_S = 30.0


class PluginInfo(NamedTuple):
    """What importing a plug-in has shown of it."""

    options: dict[str, Any]  # with their defaults
    digests: dict[str, str]  # of its files
    fault: str | None
    takes_any: bool = False  # it has `**options`


def probe(origin: Location) -> PluginInfo:
    digests, seconds = sources_of(origin).digests(), _import_timeout()
    with tempfile.TemporaryFile() as reply, tempfile.TemporaryFile() as dump:
        handles = (reply.fileno(), dump.fileno())
        request = json.dumps([origin, seconds, *handles])
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import main; main()", request],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            pass_fds=handles,
            start_new_session=True,
        )
        try:
            code = process.wait()
        finally:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()
        reply.seek(0)
        dump.seek(0)
        with suppress(ValueError):
            return PluginInfo(*json.load(reply))
        stack = dump.read().decode(errors="replace")
    if stack.startswith("Timeout"):
        cause = f"took over {seconds:g} s (RRX_IMPORT_SECONDS)"
    else:
        cause = user_frames.describe_exit(code)
    return PluginInfo(
        {},
        digests,
        f"{user_frames.line_of_dump(stack, digests) or origin.name}: its import {cause}",
    )


def main() -> None:
    """The main function of the probing process, which writes a PluginInfo."""
    fields, seconds, reply, dump = json.loads(sys.argv.pop())
    user_frames.dump_stacks_to(dump)
    faulthandler.dump_traceback_later(seconds, exit=True, file=dump)
    origin = Location(*fields)
    sources = sources_of(origin)
    try:
        plugin = Plugin(origin, sources)
        info = PluginInfo(plugin.options, sources.digests(), None, plugin.takes_any)
    except Exception as error:
        info = PluginInfo({}, sources.digests(), str(error))
    with os.fdopen(reply, "w") as file:
        json.dump(info, file)
    os._exit(0)  # whatever threads the plug-in has started


def _import_timeout() -> float:
    text = os.environ.get("RRX_IMPORT_SECONDS") or _IMPORT_S
    try:
        return min(positive_number("RRX_IMPORT_SECONDS", float(text)), 1e6)
    except ValueError:
        raise RrxError(f"RRX_IMPORT_SECONDS must be a positive number, not '{text}'") from None
