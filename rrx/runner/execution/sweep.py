"""Brings a set of cells to an end: finds those stored, and has the others run once each."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from rrx.runner.cells import Cell
from rrx.runner.execution.local import parts_of
from rrx.runner.execution.progress import Progress
from rrx.runner.store import Store, rows
from rrx.runner.store.rows import Row

# Runs and stores cells, and yields each as it ends. It may leave some in a cluster's queue.
Executor = Callable[[Sequence[Cell]], Iterator[tuple[Cell, Row]]]


@dataclass
class Outcome:
    rows: dict[str, Row] = field(default_factory=dict)  # by key; a cell still queued has none
    reused: set[str] = field(default_factory=set)


def sweep(
    cells: Sequence[Cell], store: Store, execute: Executor, force: bool, quiet: bool, remote: bool
) -> Outcome:
    outcome = Outcome()
    places: defaultdict[str, list[Cell]] = defaultdict(list)
    for cell in {(each.key, each.experiment, each.grid): each for each in cells[::-1]}.values():
        places[cell.key].insert(0, cell)

    def settle(cell: Cell, row: Row) -> None:
        outcome.rows[cell.key] = row
        for place in places.get(cell.key, [cell]):
            store.adopt(place, row)

    def fail(cell: Cell, status: str, message: str) -> None:
        row = rows.unrun(cell, status, message) | ({} if remote else rows.on_this_machine(cell))
        store.put(cell, row)
        settle(cell, row)

    def needs_running(cell: Cell) -> bool:
        row = store.find(cell)
        if row is not None and row["status"] == "ok" and not force:
            outcome.reused.add(cell.key)
            settle(cell, row)
        elif cell.obstacle is not None:
            fail(cell, *cell.obstacle)
        return cell.key not in outcome.rows

    def run(ready: Sequence[Cell]) -> None:
        for cell, row in execute(ready) if ready else ():
            settle(cell, row)
            progress.advance(cell, row)

    # Experiments that share a cell may differ in its time limit, and the longest serves them all.
    keys = dict.fromkeys(cell.key for cell in cells)
    distinct = [max(places[key], key=_time_limit) for key in keys]
    missing = by_graph([cell for cell in distinct if needs_running(cell)])
    merges = [cell for cell in missing if cell.merges]
    first = [
        each
        for cell in missing
        for each in (filter(needs_running, parts_of(cell)) if cell.merges else [cell])
    ]
    with Progress(len(first) + len(merges), quiet) as progress:
        run(first)
        complete = []
        for cell in merges:
            parts = [outcome.rows.get(key) for key in cell.part_keys]
            failed = [part for part in parts if part is not None and part["status"] != "ok"]
            if failed:
                which = f"part {failed[0]['part'] + 1} of {len(parts)}"
                fail(cell, failed[0]["status"], f"{which}: {failed[0]['message']}")
            elif all(parts):
                complete.append(cell)
        run(complete)
    return outcome


def _time_limit(cell: Cell) -> float:
    return cell.config["hardware"].get("time_limit") or math.inf


def by_graph(cells: Sequence[Cell]) -> list[Cell]:
    """In the given order, but with the cells of one graph, and in it of one index, together."""
    groups: defaultdict[str, defaultdict[str, list[Cell]]] = defaultdict(lambda: defaultdict(list))
    for cell in cells:
        groups[cell.graph_key][cell.config["algorithm"]["name"]].append(cell)
    return [cell for graph in groups.values() for group in graph.values() for cell in group]
