"""Chooses the rows that a bundle holds, and finds the folder in which they were run."""

import json
import warnings
from collections.abc import Sequence
from contextlib import chdir
from pathlib import Path
from typing import Any, NamedTuple

import polars as pl

from rrx.errors import RrxError, one_of
from rrx.experiments.rendering.invocation import Invocation
from rrx.experiments.rendering.report import plans_in
from rrx.experiments.rendering.study import read_plan
from rrx.runner.cells import Cell
from rrx.runner.command.commands import offline
from rrx.runner.console import counted
from rrx.runner.identity import identified
from rrx.runner.store import read_runs
from rrx.runner.store.rows import Row


class Stored(NamedTuple):
    """A stored `row`, and its `cell` with the files that its config names today."""

    row: Row
    cell: Cell

    @property
    def has_same_code(self) -> bool:
        """Whether the user's plug-ins and programs are still those that gave the row."""
        row, cell = self
        if cell.config["dataset"].get("kind") == "generator" and not self.has_same_data:
            return False
        # The version of rrx's own solvers is that of rrx, and an old row may have none.
        return row["solver_version"] in (None, row["code_version"], cell.solver_version)

    @property
    def has_same_data(self) -> bool:
        return self.row["data_fingerprint"] in (None, self.cell.fingerprint)


class RunGroup(NamedTuple):
    """The runs of one experiment with its `plan`, or those outside experiments with none."""

    plan: dict[str, Any] | None
    folder: Path  # where relative paths start
    runs: list[Stored]


def batches_of(results_dir: Path, names: Sequence[str], data_dir: str | None) -> list[RunGroup]:
    """The experiments `names`; by default all experiments, and the runs outside them."""
    current = read_runs(results_dir)
    plans = {name: read_plan(path) for name, path in plans_in(results_dir).items()}
    nearby = [Path.cwd(), results_dir.resolve().parent]
    batches = []
    for name in [one_of("experiment", name, plans) for name in names] or plans:
        plan, rows = plans[name], {row["cell"]: row for row in current.iter_rows(named=True)}
        placed = [_placed(rows[it["cell"]], plan, it) for it in plan["cells"] if it["cell"] in rows]
        if missing := len(plan["cells"]) - len(placed):
            _warn(f"{name} has {counted(missing, 'cell')} with no row, which the bundle leaves out")
        batch = _located(plan, placed, [Invocation.of(plan, results_dir).folder, *nearby], data_dir)
        for run in (run for run in batch.runs if not run.has_same_code):
            raise RrxError(f"{name}: {_change(run)}. Run the experiment again, then bundle it.")
        batches.append(batch)
    if not names:
        loose = current.filter(pl.col("experiment").is_null() & pl.col("part").is_null())
        batch = _located(None, loose.to_dicts(), nearby, data_dir)
        batches.append(batch._replace(runs=_newest(batch.runs)))
    if not (batches := [batch for batch in batches if batch.runs]):
        raise RrxError(f"{results_dir} holds no rows that can be bundled")
    return batches


def _placed(row: Row, plan: dict[str, Any], place: dict[str, Any]) -> Row:
    """The row as the plan has it. Several experiments may share a run, each with its own limit."""
    config = json.loads(row["config"])
    config["hardware"]["time_limit"] = place.get("time_limit", row["time_limit"])
    return row | {
        "experiment": plan["name"],
        "scale": plan["scale"],
        "grid": place.get("grid"),
        "point": json.dumps(place.get("point") or {}),
        "repeat": place.get("repeat"),
        "config": json.dumps(config),
    }


def _located(
    plan: dict[str, Any] | None, rows: list[Row], folders: list[Path], data_dir: str | None
) -> RunGroup:
    """The batch in that one of `folders` which has most of its files as they were."""
    tried = []
    for folder in filter(Path.is_dir, dict.fromkeys(folders)):
        cells = [Cell(json.loads(row["config"]), data_dir) for row in rows]
        with chdir(folder), offline():
            runs = [*map(Stored, rows, identified(cells, "anywhere"))]
        faults = sum(2 * (not run.has_same_code) + (not run.has_same_data) for run in runs)
        tried.append((faults, RunGroup(plan, folder, runs)))
        if not faults:
            break
    return min(tried, key=lambda each: each[0])[1]


def _newest(runs: list[Stored]) -> list[Stored]:
    """The last run of each config. A store also keeps those of earlier code, data and machines."""
    newest: dict[str, Stored] = {}
    for run in sorted(runs, key=lambda run: (run.has_same_code, run.has_same_data)):
        newest[run.row["config"]] = run
    for run in newest.values():
        if not run.has_same_code:
            _warn(f"{_change(run)}, so the bundle leaves those rows out")
    return [run for run in newest.values() if run.has_same_code]


def _change(run: Stored) -> str:
    config = run.cell.config
    name = config["algorithm"].get("command") or config["algorithm"]["name"]
    if config["dataset"].get("kind") == "generator" and not run.has_same_data:
        name = config["dataset"]["name"]
    return f"{name} has changed since its rows were stored, or is not in this folder"


def _warn(message: str) -> None:
    warnings.warn(message, stacklevel=1)
