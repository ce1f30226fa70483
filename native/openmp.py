"""Sets up GNU OpenMP, whose defaults stall on a busy machine, pin threads and hang after a fork."""

import ctypes
import os
from functools import cache
from importlib.util import find_spec
from pathlib import Path

# With any of these, the runtime pins the thread that loads it to the first "place", often one core.
_BINDING = ("OMP_PROC_BIND", "OMP_PLACES", "GOMP_CPU_AFFINITY")
_PAUSE_SOFT = 1

threads_lost = False  # in a fork, by a runtime older than GCC 9


def load() -> None:
    """Loads the runtime, which reads the environment once. Programs that rrx starts see none of it.

    By default it spins for milliseconds at a barrier. Binding is hidden from it, as it would put
    every process, and every thread that Python or polars starts, on the same first core.
    """
    unpin()
    if (spec := find_spec("rrx.native.engine.sweep")) is None:
        return
    hidden = {name: os.environ.pop(name) for name in _BINDING if name in os.environ}
    if ours := not {"GOMP_SPINCOUNT", "OMP_WAIT_POLICY"} & os.environ.keys():
        os.environ["GOMP_SPINCOUNT"] = "3000"
    try:
        kernel = ctypes.CDLL(spec.origin)  # an import would bring NumPy, which is slow
    finally:
        os.environ.update(hidden)
        if ours:
            del os.environ["GOMP_SPINCOUNT"]
    # A child would wait for its parent's threads. After a pause, each process starts its own.
    if hasattr(kernel, "omp_pause_resource_all"):
        os.register_at_fork(before=lambda: kernel.omp_pause_resource_all(_PAUSE_SOFT))
    else:
        os.register_at_fork(after_in_child=_lose_threads)


def unpin() -> None:
    """Gives this thread its cores back, if a runtime that another library loaded has pinned it."""
    if hasattr(os, "sched_getaffinity") and any(name in os.environ for name in _BINDING):
        cores = frozenset(os.sched_getaffinity(0))
        if wider := _cores_of_all_places(cores):
            os.sched_setaffinity(0, wider)


@cache
def _cores_of_all_places(first: frozenset[int]) -> set[int]:
    """The cores of each loaded runtime whose first place is `first`. Wheels bring their own."""
    try:
        lines = Path("/proc/self/maps").read_text(errors="surrogateescape").splitlines()
        files = {line[line.index("/") :] for line in lines if "/libgomp" in line}
        runtimes = [ctypes.CDLL(file, os.RTLD_NOLOAD) for file in files]
    except OSError:
        return set()
    cores: set[int] = set()
    for runtime in runtimes:
        places = [_place(runtime, number) for number in range(runtime.omp_get_num_places())]
        if places and places[0] == first:
            cores.update(*places)
    return cores


def _place(runtime: ctypes.CDLL, number: int) -> set[int]:
    cores = (ctypes.c_int * runtime.omp_get_place_num_procs(number))()
    runtime.omp_get_place_proc_ids(number, cores)
    return set(cores)


def _lose_threads() -> None:
    global threads_lost
    threads_lost = True
