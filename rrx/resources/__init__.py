"""What one run of an algorithm may use."""

import warnings
from dataclasses import dataclass, field
from typing import Self

from rrx.errors import MemoryLimitError, RrxError, flag, one_of, positive_number, whole_number
from rrx.native import cpu
from rrx.native.common.watch import Watch
from rrx.resources import machine, progress
from rrx.resources.misses import MissBudget

GIB = 2**30
MOST_THREADS = 1024  # OpenMP ends the process if the system refuses it a thread


@dataclass(frozen=True)
class Resources:
    threads: int
    isa: str  # one of `cpu.ISAS` that this CPU has
    memory_bytes: int  # for the whole process, the graph included
    seed: int
    watch: Watch  # kernels poll it for Ctrl-C and the time limit
    misses: MissBudget = field(default_factory=MissBudget)  # for all queries of one problem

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
        """What was asked for, cut down to what the machine has.

        With `oversubscribe`, `threads` is granted even beyond the cores.
        """
        cores, memory = machine.available_threads(), machine.available_memory()
        if flag("oversubscribe", oversubscribe) and threads is not None:
            cores = whole_number("threads", threads, 1, MOST_THREADS)
        elif threads is not None:
            cores = min(cores, whole_number("threads", threads, 1))
        if cores > 1 and not cpu.HAS_OPENMP:
            warnings.warn("rrx was built without OpenMP and runs on one thread", stacklevel=3)
            cores = 1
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
        return self.memory_bytes - machine.resident_memory()

    def require_memory(self, size: float, purpose: str) -> None:
        """Refuses before `size` more bytes are taken, if they would break the budget."""
        free = self.free_memory()
        if size > free:
            raise MemoryLimitError(
                f"{purpose} needs {size / GIB:.3g} GiB, but only {max(free, 0) / GIB:.3g} of "
                f"{self.memory_bytes / GIB:.3g} GiB are free (hardware.memory_gib)"
            )
