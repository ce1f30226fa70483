"""What the commands do, once their configs are composed. Each returns its exit code."""

import json
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

from rrx import datasets
from rrx.answer.summary import table
from rrx.errors import RrxError, flag
from rrx.runner import console, hardware
from rrx.runner.cells import Cell
from rrx.runner.command import export, printing, reporting, tracing
from rrx.runner.execution import local
from rrx.runner.execution.status_line import InterruptedRun
from rrx.runner.execution.sweep import Executor, SweepResult, sweep
from rrx.runner.identity import identified
from rrx.runner.store import PLAN_VERSION, Store, attempts, listings, read_answer
from rrx.runner.store.disagreement import disagreements

if TYPE_CHECKING:
    from rrx.runner.command.launchers import Launcher
    from rrx.runner.execution.supervisor import Worker

# An experiment reports these as findings.
_EXPECTED = ("ok", "missing_data", "timeout", "out_of_memory", "refused")


def run(
    config: dict[str, Any],
    cells: Sequence[Cell],
    worker: "Worker",
    single: bool = True,
    experiments: Sequence[dict[str, Any]] = (),
    launcher: "Launcher | None" = None,
) -> int:
    """Runs or lists `cells`, which share `config`.

    A `single` query prints its answer. `experiments` holds each one's plan.json, but for its cells.
    """
    answer = None if config["answer"] is None else export.checked_path(config["answer"], cells)
    plot, methods = tracing.plot_options(config), tracing.wants_methods(config, cells, single)
    if traces := tracing.checked_paths(config, cells):
        cells = [replace(cell, traced=True) for cell in cells]
    store = Store(results_folder(config["results_dir"]), read_only=config["dry_run"])
    quiet = single and not cells[0].merges

    cluster = queue = None
    execute: Executor
    if any(hardware.is_cluster(cell.config["hardware"]) for cell in cells):
        from rrx.runner.execution import slurm

        slurm.check(cells, launcher is not None)
        queue = slurm.Cluster(store)
        cluster, execute = queue.name, partial(queue.run, force=config["force"])
    elif launcher is not None:
        cluster = launcher.cluster
        execute = partial(launcher.run, store=store, force=config["force"])
    else:
        execute = partial(
            local.run_cells,
            store=store,
            worker=worker,
            take_turns=not single,
            interactive=quiet,
            force=config["force"],
        )
    if cluster or launcher:
        worker.stop()
    if flag("refetch", config.get("refetch", False)) and not config["dry_run"]:
        datasets.refetch((cell.config["dataset"], cell.data_dir) for cell in cells)
    with offline() if config["dry_run"] else nullcontext():
        cells = identified(cells, cluster)
    records = [_record(plan, cells) for plan in experiments]
    if config["dry_run"]:
        from rrx.runner.command import checks

        _list_cells(cells, store)
        checks.check(cells, records)
        for line in queue.preview(cells, config["force"]) if queue else ():
            print(line)
        return 0

    store.put_plans(records, ended=False)
    try:
        result = sweep(cells, store, execute, config["force"], quiet, remote=cluster is not None)
    except InterruptedRun as interrupted:
        _print_interrupted(cells[0], interrupted, answer, store.folder)
        for path in traces.values():
            console.say(f"rrx: {path} was not written; with hardware.time_limit it would be")
        raise
    except KeyboardInterrupt:
        worker.stop()
        store.put_plans(records, ended=False)
        if experiments:
            with suppress(RrxError):  # the report itself names what it cannot show
                reporting.render(store.folder, [plan["name"] for plan in experiments], cells, {})
        raise
    worker.stop()
    store.put_plans(records, ended=True)
    queued = any(cell.key not in result.rows for cell in cells)
    if single and not queued:
        _print_answer(cells[0], result, store, answer)
        row = result.rows[cells[0].key]
        for path in tracing.write(traces, store.folder, [(cells[0], row)], plot):
            print(f"Wrote {path}")
        if methods and row["answer_rows"] is not None:
            print(f"Methods: {tracing.with_context(cells[0], row, store.folder).methods}")
        if row["status"] != "ok":
            raise RrxError(row["message"] + printing.RETRY_HINT * bool(result.reused))
        return 0
    if answer is not None and not queued:
        _export(cells, result, store, answer)
    if not queued:
        ended = [(cell, result.rows[cell.key]) for cell in cells]
        tracing.write(traces, store.folder, ended, plot)
    for query_warning in () if experiments else printing.query_warnings(result):
        console.say(f"rrx: warning: {query_warning}")
    print(printing.summary(cells, result), flush=True)
    if disputed := disagreements(result.rows[it.key] for it in cells if it.key in result.rows):
        print(printing.disagreements(cells, disputed), flush=True)
    if queued:
        print("Run the same command again to collect them.")
    elif experiments:
        reporting.render(store.folder, [plan["name"] for plan in experiments], cells, result.rows)
    accepted = _EXPECTED if experiments else ("ok", "refused")
    failed = any(row["status"] not in accepted for row in result.rows.values())
    return int(failed or bool(disputed))


def list_datasets(data_dir: str | None, choices: Sequence[str]) -> int:
    """`rrx datasets`: the named sets, and the other `choices` of the group."""
    folder = data_dir or datasets.default_data_dir()
    catalogue = datasets.catalogue(folder)
    shown = catalogue.select("name", "paper", "at_hand", "tried", "file", "licence").with_columns(
        catalogue[column].replace_strict({True: "yes", False: "no"})
        for column in ("at_hand", "tried")
    )
    shown = shown.with_columns(shown["tried"].set(catalogue["rebuilt"], "rebuilt"))
    print(table(shown, len(shown)))
    print(f"{catalogue['at_hand'].sum()} of {len(catalogue)} are at hand in {folder}.")
    others = [name for name in choices if name not in catalogue["name"]]
    print(f"Also: {', '.join(others)}.")
    return 0


@contextmanager
def offline() -> Iterator[None]:
    """A context in which nothing is downloaded."""
    before, os.environ["RRX_OFFLINE"] = os.environ.get("RRX_OFFLINE", ""), "1"
    try:
        yield
    finally:
        os.environ["RRX_OFFLINE"] = before


def results_folder(value: object) -> Path:
    """The value of `results_dir`, checked."""
    folder = Path(str(value))
    if value in (None, "") or (folder.exists() and not folder.is_dir()):
        raise RrxError(f"results_dir must name a folder, not '{value}'")
    return folder


def _list_cells(cells: Sequence[Cell], store: Store) -> None:
    states = {}
    for cell in cells:
        row = store.find(cell)
        status = row and row["status"]
        reason = (
            f" ({cell.setup_error[0]})" if cell.setup_error else f" ({status})" if status else ""
        )
        states[cell.key] = "to do" if attempts.is_due(cell, row) else "done"
        print(f"{states[cell.key]:5}  {cell}{'' if status == 'ok' else reason}")
    done = [*states.values()].count("done")
    print(f"{console.counted(len(states), 'cell')}: {done:,} done, {len(states) - done:,} to do")


def _print_answer(cell: Cell, result: SweepResult, store: Store, answer: Path | None) -> None:
    row = result.rows[cell.key]
    if row["status"] == "ok" or row["answer_rows"] is not None:
        frame = None if row["answer_rows"] is None else read_answer(store.folder, cell.key)
        written = answer is not None and _export([cell], result, store, answer)
        print(printing.answer_text(row, frame, cell.key in result.reused))
        if written:
            print(f"Wrote {answer}")


def _print_interrupted(
    cell: Cell, run: InterruptedRun, answer: Path | None, results_dir: Path
) -> None:
    """Prints a partial answer through a temporary store, so that the user's has no trace of it."""
    if run.answer is None:
        return
    stats = json.dumps(json.loads(run.row["stats"]) | {"interrupted": True})
    row = run.row | {"stats": stats}
    with TemporaryDirectory() as folder:
        store = Store(folder)
        store.put(cell, row, run.answer)
        if (listing := listings.path_of(results_dir, cell.key, row)) is not None:
            (store.folder / listings.FOLDER).symlink_to(listing.parent.absolute())
        _print_answer(cell, SweepResult({cell.key: row}), store, answer)
    if listing is not None:
        listing.unlink()


def _export(cells: Sequence[Cell], result: SweepResult, store: Store, answer: Path) -> bool:
    """Writes the answers, if there are any. An empty file would say that there is no path."""
    ended = [(cell, result.rows[cell.key]) for cell in cells]
    done = [pair for pair in ended if pair[1]["status"] == "ok" or pair[1]["answer_rows"]]
    if done:
        export.write_answers(answer, store.folder, done)
    return bool(done)


def _record(plan: dict[str, Any], cells: Sequence[Cell]) -> dict[str, Any]:
    """The content of an experiment's plan.json."""
    places = [
        {"cell": cell.key, "grid": cell.grid, "point": cell.point, "repeat": cell.repeat}
        | {"time_limit": cell.config["hardware"].get("time_limit"), "added": cell.added}
        for cell in cells
        if cell.experiment == plan["name"]
    ]
    return {"format_version": PLAN_VERSION, **plan, "cells": places}
