"""A sweep: it takes the finished cells from the store, and has the others run once each."""

import json
from collections import defaultdict, deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing, nullcontext
from dataclasses import dataclass, field
from itertools import chain

from rrx.runner.cells import Cell
from rrx.runner.execution.local import parts_of
from rrx.runner.execution.progress import Progress
from rrx.runner.store import Store, attempts, rows
from rrx.runner.store.rows import Row

# Runs and stores cells, and yields each as it ends. It may leave some in a cluster's queue.
Executor = Callable[[Sequence[Cell]], Iterator[tuple[Cell, Row]]]

# A solver builds its index anew for each turn, so it takes only this many turns on one graph.
_MOST_TURNS = 32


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
        if row is not None and not attempts.is_due(cell, row) and not force:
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
        return force or attempts.is_due(cell, store.find(cell))

    return _rounds(cells, would_run)


def _rounds(cells: Sequence[Cell], runs: Callable[[Cell], bool]) -> tuple[list[Cell], list[Cell]]:
    # Experiments that share a cell may differ in its time limit, and the longest serves them all.
    distinct = [max(places, key=attempts.time_limit) for places in _places(cells).values()]
    missing = interleaved([cell for cell in distinct if runs(cell)])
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


def interleaved(cells: Sequence[Cell]) -> list[Cell]:
    """The cells grouped by graph, to share its loading, and with the solvers taking turns.

    All solvers answer a question before the next is asked, and each time another goes first. So a
    machine that grows slower or faster favours none of them.
    """
    graphs: defaultdict[str, defaultdict[str, list[Cell]]] = defaultdict(lambda: defaultdict(list))
    for cell in cells:
        question = json.dumps([cell.config["problem"], cell.config["seed"]])
        graphs[cell.graph_key][question].append(cell)
    ordered: list[Cell] = []
    turn = 0
    for graph in graphs.values():
        questions, size = [*graph.values()], -(-len(graph) // _MOST_TURNS)
        for start in range(0, len(questions), size):
            solvers = defaultdict(list)
            for cell in chain.from_iterable(questions[start : start + size]):
                solvers[json.dumps([cell.config["algorithm"], cell.config["hardware"]])].append(
                    cell
                )
            queue = deque(solvers.values())
            queue.rotate(-turn)
            ordered += chain.from_iterable(queue)
            turn += len(queue) > 1
    return ordered
