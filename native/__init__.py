"""Cython and OpenMP kernels on flat arrays."""

import os
from importlib import import_module


def _load_openmp() -> None:
    """GNU OpenMP spins for milliseconds at a barrier, which stalls kernels on a busy machine.

    It reads the setting as it loads. Programs that rrx starts should not inherit it.
    """
    ours = not {"GOMP_SPINCOUNT", "OMP_WAIT_POLICY"} & os.environ.keys()
    if ours:
        os.environ["GOMP_SPINCOUNT"] = "3000"
    try:
        import_module(f"{__name__}.engine.sweep")
    finally:
        if ours:
            del os.environ["GOMP_SPINCOUNT"]


_load_openmp()
