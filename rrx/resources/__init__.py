"""What one run of an algorithm may use."""

import warnings
from dataclasses import dataclass, field
from typing import Self

from rrx.errors import MemoryLimitError, RrxError, flag, one_of, positive_number, whole_number
from rrx.native import cpu, openmp
from rrx.native.common.watch import Watch
from rrx.process import ulimit
from rrx.resources import machine, progress
from rrx.resources.misses import MissBudget

GIB = 2**30
MOST_THREADS = 1024  # OpenMP ends the process if the system refuses it a thread
_THREAD_BYTES = 16 * 2**20  # twice the usual stack, which a thread reserves at once


@dataclass(frozen=True)
class Resources:
    """What a solver may use.

    Attributes:
        threads: How many.
        isa: The vector instructions: one of `cpu.ISAS` that this CPU has.
        memory_bytes: For the whole process, the graph included.
        seed: Of all random numbers.
        watch: Its `check()` raises at Ctrl-C and at the time limit. Kernels poll it.
        misses: The chance of a missed path that all queries of one problem may take together.
    """

    threads: int
    isa: str
    memory_bytes: int
    seed: int
    watch: Watch
    misses: MissBudget = field(default_factory=MissBudget)

    @classmethod
    def granted(
        cls,
        threads: int | None = None,
        isa: str = "auto",
        memory_gib: float | None = None,
        time_limit: float | None = None,
        seed: int = 0,
        oversubscribe: bool = False,
    ) -> Self:
        """The resources asked for, cut down to what the machine has.

        `threads`, `isa`, `memory_gib`, `time_limit` and `seed` are as in `rrx.solve`. With
        `oversubscribe`, the threads are granted even beyond the cores.
        """
        cores, memory = machine.available_threads(), machine.available_memory()
        if flag("oversubscribe", oversubscribe) and threads is not None:
            cores = whole_number("threads", threads, 1, MOST_THREADS)
        elif threads is not None:
            cores = min(cores, whole_number("threads", threads, 1))
        if cores > 1 and not cpu.HAS_OPENMP:
            warnings.warn("rrx was built without OpenMP and runs on one thread", stacklevel=3)
            cores = 1
        if openmp.threads_lost:
            cores = 1
        for room in machine.room_below_ulimits().values():
            cores = min(cores, 1 + max(room, 0) // _THREAD_BYTES)
        if memory_gib is not None:
            memory = int(min(memory, positive_number("memory_gib", memory_gib) * GIB))
        supported = cpu.supported_isas()
        if one_of("isa", isa, ("auto", *cpu.ISAS)) not in ("auto", *supported):
            raise RrxError(f"this CPU lacks isa={isa}; it has {', '.join(supported)}")
        seconds = None if time_limit is None else positive_number("time_limit", time_limit)
        return cls(
            cores,
            supported[0] if isa == "auto" else isa,
            memory,
            whole_number("seed", seed, 0, 2**63 - 1),
            Watch(seconds),
        )

    def report(self, reached: int, undecided: int) -> None:
        """Says how far a query has got, for a terminal to show. Call it often, from any thread.

        Args:
            reached: The vertices to which a path is known.
            undecided: Those that are still open.
        """
        progress.send(reached, undecided)

    def free_memory(self) -> int:
        """The bytes that the process may still take."""
        free = self.memory_bytes - machine.resident_memory()
        return min([free, *machine.room_below_ulimits().values()])

    def require_memory(self, size: float, purpose: str) -> None:
        """Raises MemoryLimitError, which names the `purpose`, unless `size` more bytes fit."""
        free = self.free_memory()
        if size > free:
            raise MemoryLimitError(
                f"{purpose} needs {size / GIB:.3g} GiB, but only {max(free, 0) / GIB:.3g} of "
                f"{self.memory_bytes / GIB:.3g} GiB are free ({memory_limits()})"
            )


def memory_limits() -> str:
    """What limits the memory, for a message."""
    return "; ".join(["hardware.memory_gib", *map(str, ulimit.limits())])
