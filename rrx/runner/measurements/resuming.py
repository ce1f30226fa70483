"""Times a command of many tiny cells twice: into an empty store, and then into the full one."""

import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from rrx.errors import RrxError, flag, whole_number

KEYS = ("cells", "report")

_SETTINGS = ("dataset=regular", "dataset.n=20", "dataset.degree=4", "problem.delta=30")
_LENGTHS = [3, 4, 5, 6]


def resuming(cells: int = 10_000, report: bool = False) -> dict[str, Any]:
    """The seconds of both commands, as a row's stats. With `report` they run an experiment."""
    repeats = whole_number("cells", cells, len(_LENGTHS)) // len(_LENGTHS)
    count = repeats * len(_LENGTHS)
    command = [sys.executable, "-P", "-m", "rrx", *_SETTINGS, f"repeats={repeats}"]
    command += [f"problem.k={','.join(map(str, _LENGTHS))}"]
    command += ["experiment=many.yaml" if flag("report", report) else "-m"]
    stats: dict[str, Any] = {"cells": count}
    with TemporaryDirectory() as folder:
        Path(folder, "many.yaml").write_text("grids: {tiny: {}}\n", encoding="utf-8")
        for name, stored in (("run_s", 0), ("resume_s", count)):
            began = time.perf_counter()
            done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
            stats[name] = time.perf_counter() - began
            if done.returncode or f"{count:,} ok ({stored:,} from the store)" not in done.stdout:
                raise RrxError(f"the timed command failed: {(done.stderr + done.stdout)[-300:]}")
    return stats
