"""The progress of a sweep: a bar on a terminal, and a plain line for each cell in a log."""

import sys
import time

from rrx.runner import console
from rrx.runner.cells import Cell
from rrx.runner.store.rows import Row


class Progress:
    """The display of `total` cells, with the time left."""

    def __init__(self, total: int) -> None:
        from tqdm import tqdm  # a single query need not wait for it

        self._total, self._count, self._start = total, 0, time.monotonic()
        hidden = not sys.stderr.isatty()
        self._bar = tqdm(total=total, unit="cell", leave=False, smoothing=0.05, disable=hidden)

    def advance(self, cell: Cell, row: Row) -> None:
        self._count += 1
        self._bar.update()
        if self._bar.disable:
            took = "" if row["solve_s"] is None else f" in {row['solve_s']:.3g} s"
            left = (time.monotonic() - self._start) * (self._total / self._count - 1)
            console.say(
                f"[{self._count}/{self._total}, {self._bar.format_interval(left)} left] "
                f"{cell}: {row['status']}{took}"
            )

    def close(self) -> None:
        self._bar.close()
