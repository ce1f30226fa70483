"""Cython and OpenMP kernels on flat arrays."""

import ctypes
import os
from importlib.util import find_spec


def _load_openmp() -> None:
    """GNU OpenMP spins for milliseconds at a barrier, which stalls kernels on a busy machine.

    It reads the setting as it loads. Programs that rrx starts should not inherit it.
    """
    ours = not {"GOMP_SPINCOUNT", "OMP_WAIT_POLICY"} & os.environ.keys()
    if ours:
        os.environ["GOMP_SPINCOUNT"] = "3000"
    try:
        if spec := find_spec(f"{__name__}.engine.sweep"):
            ctypes.CDLL(spec.origin)  # an import would bring NumPy, which is slow
    finally:
        if ours:
            del os.environ["GOMP_SPINCOUNT"]


_load_openmp()
