"""A bar with the time left on a terminal, and a plain line for each cell in a log."""

import sys
import time
from typing import Self

from rrx.runner import console
from rrx.runner.cells import Cell
from rrx.runner.store.rows import Row


class Progress:
    def __init__(self, total: int, quiet: bool) -> None:
        self._total, self._count, self._quiet = total, 0, quiet
        self._start = time.monotonic()
        shown = total and not quiet and sys.stderr.isatty()
        self._bar = None
        if shown:
            from tqdm import tqdm  # a single query need not wait for it

            self._bar = tqdm(total=total, unit="cell", leave=False, smoothing=0.05)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def advance(self, cell: Cell, row: Row) -> None:
        self._count += 1
        if self._bar is not None:
            self._bar.update()
        elif not self._quiet:
            from tqdm import tqdm

            took = "" if row["solve_s"] is None else f" in {row['solve_s']:.3g} s"
            left = (time.monotonic() - self._start) * (self._total / self._count - 1)
            console.say(
                f"[{self._count}/{self._total}, {tqdm.format_interval(left)} left] "
                f"{cell}: {row['status']}{took}"
            )
