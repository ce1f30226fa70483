"""A sweep: it takes the finished cells from the store, and has the others run once each."""

import math
from collections import defaultdict
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing, nullcontext
from dataclasses import dataclass, field

from rrx.runner.cells import Cell
from rrx.runner.execution.local import parts_of
from rrx.runner.execution.progress import Progress
from rrx.runner.store import Store, rows
from rrx.runner.store.rows import Row

# Runs and stores cells, and yields each as it ends. It may leave some in a cluster's queue.
Executor = Callable[[Sequence[Cell]], Iterator[tuple[Cell, Row]]]


@dataclass
class SweepResult:
    """The rows of a sweep's cells, and the keys of those that came from the store."""

    rows: dict[str, Row] = field(default_factory=dict)  # by key; a cell still queued has none
    reused: set[str] = field(default_factory=set)


def sweep(
    cells: Sequence[Cell], store: Store, execute: Executor, force: bool, quiet: bool, remote: bool
) -> SweepResult:
    result = SweepResult()
    places = _places(cells)

    def settle(cell: Cell, row: Row) -> None:
        result.rows[cell.key] = row
        for place in places.get(cell.key, [cell]):
            store.adopt(place, row)

    def fail(cell: Cell, status: str, message: str) -> None:
        row = rows.unrun(cell, status, message) | ({} if remote else rows.on_this_machine(cell))
        store.put(cell, row)
        settle(cell, row)

    def needs_running(cell: Cell) -> bool:
        row = store.find(cell)
        if row is not None and row["status"] == "ok" and not force:
            result.reused.add(cell.key)
            settle(cell, row)
        elif cell.setup_error is not None:
            fail(cell, *cell.setup_error)
        return cell.key not in result.rows

    def run(ready: Sequence[Cell]) -> None:
        ended = execute(ready) if ready else iter(())
        try:
            for cell, row in ended:
                settle(cell, row)
                if progress is not None:
                    progress.advance(cell, row)
        except KeyboardInterrupt as interrupt:
            if isinstance(ended, Generator):
                ended.throw(interrupt)  # wherever Ctrl-C fell, the executor cancels its jobs
            raise

    first, merges = _rounds(cells, needs_running)
    total = len(first) + len(merges)
    with closing(Progress(total)) if total and not quiet else nullcontext() as progress:
        run(first)
        complete = []
        for cell in merges:
            parts = [result.rows.get(key) for key in cell.part_keys]
            failed = [part for part in parts if part is not None and part["status"] != "ok"]
            if failed:
                which = f"part {failed[0]['part'] + 1} of {len(parts)}"
                fail(cell, failed[0]["status"], f"{which}: {failed[0]['message']}")
            elif all(parts):
                complete.append(cell)
        run(complete)
    return result


def rounds(cells: Sequence[Cell], store: Store, force: bool) -> tuple[list[Cell], list[Cell]]:
    """What a sweep of `cells` would run first, and the merges after that. It stores nothing."""

    def would_run(cell: Cell) -> bool:
        if cell.setup_error is not None:  # which a download may lift
            return cell.setup_error[0] == "missing_data" and bool(cell.config["dataset"].get("url"))
        return force or (store.find(cell) or {}).get("status") != "ok"

    return _rounds(cells, would_run)


def _rounds(cells: Sequence[Cell], runs: Callable[[Cell], bool]) -> tuple[list[Cell], list[Cell]]:
    # Experiments that share a cell may differ in its time limit, and the longest serves them all.
    distinct = [max(places, key=_time_limit) for places in _places(cells).values()]
    missing = by_graph([cell for cell in distinct if runs(cell)])
    first = [
        each
        for cell in missing
        for each in (filter(runs, parts_of(cell)) if cell.merges else [cell])
    ]
    return first, [cell for cell in missing if cell.merges]


def _places(cells: Sequence[Cell]) -> dict[str, list[Cell]]:
    """The cells by key, with one for each grid and experiment in which the key appears."""
    places: defaultdict[str, dict[object, Cell]] = defaultdict(dict)
    for cell in cells:
        places[cell.key].setdefault((cell.experiment, cell.grid), cell)
    return {key: [*found.values()] for key, found in places.items()}


def _time_limit(cell: Cell) -> float:
    return cell.config["hardware"].get("time_limit") or math.inf


def by_graph(cells: Sequence[Cell]) -> list[Cell]:
    """The cells in their order, but grouped by graph and then by algorithm, to share loading."""
    groups: defaultdict[str, defaultdict[str, list[Cell]]] = defaultdict(lambda: defaultdict(list))
    for cell in cells:
        groups[cell.graph_key][cell.config["algorithm"]["name"]].append(cell)
    return [cell for graph in groups.values() for group in graph.values() for cell in group]
