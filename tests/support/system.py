"""What tests may need beyond Python and a C compiler. A test says so with `pytest.mark.needs`.

Run as a script, this prints the Debian packages that CI installs.
"""

import ctypes.util
import importlib.util
import os
import shlex
import shutil
import subprocess
from collections.abc import Callable
from functools import cache
from typing import NamedTuple


class Need(NamedTuple):
    """`packages` are Debian's. Only a need that is not `in_ci` may be missing there."""

    packages: str
    is_met: Callable[[], object]
    in_ci: bool = True
    extra: str = ""  # of rrx, for a need that pip installs

    @property
    def how(self):
        return f"pip install '.[{self.extra}]'" if self.extra else f"on Debian: {self.packages}"


def programs(names):
    return lambda: all(map(shutil.which, names.split()))


def compile_c(*arguments, variable="CC", default="cc"):
    """Runs the C compiler, without the runtime that a sanitizer has preloaded."""
    command = [*shlex.split(os.environ.get(variable, default)), *arguments]
    environment = os.environ | {"LD_PRELOAD": ""}
    return subprocess.run(command, env=environment, capture_output=True, text=True, check=False)


def compile_cpp(*arguments):
    return compile_c(*arguments, variable="CXX", default="c++")


def header(name):
    return lambda: compile_c("-E", "-include", name, "-xc", os.devnull).returncode == 0


NEEDS = {
    "c++": Need(
        "g++",
        lambda: shutil.which("c++") and compile_cpp("-E", "-xc++", os.devnull).returncode == 0,
    ),
    "chromium": Need(
        "chromium", lambda: shutil.which("chromium") or shutil.which("google-chrome"), in_ci=False
    ),
    "latex": Need("texlive-latex-base texlive-latex-recommended", programs("pdflatex")),
    "libarchive": Need("libarchive13", lambda: ctypes.util.find_library("archive")),
    "openssl": Need("openssl", programs("openssl")),
    "ortools": Need("", lambda: importlib.util.find_spec("ortools"), extra="cpsat"),
    "simde": Need("libsimde-dev", header("simde/simde-common.h")),
    "slurm": Need(
        "slurmctld slurmd slurm-client munge iproute2",
        programs("unshare nsenter ip mungekey munged slurmctld slurmd sbatch"),
    ),
}


@cache
def is_met(name):
    return bool(NEEDS[name].is_met())


if __name__ == "__main__":
    print(*(need.packages for need in NEEDS.values() if need.in_ci))
