"""The commands behind `rrx`. Each returns its exit code."""

import json
import os
import shlex
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from functools import partial
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from rrx import datasets
from rrx.answer.summary import table
from rrx.errors import RrxError, flag
from rrx.runner import console, hardware
from rrx.runner.cells import Cell
from rrx.runner.command import checks, export, launchers, printing
from rrx.runner.command.composing import Composer
from rrx.runner.command.nodes import explained
from rrx.runner.command.overrides import parse
from rrx.runner.command.planning import Plan, Planner
from rrx.runner.command.requests import Request
from rrx.runner.execution import local, slurm
from rrx.runner.execution.attendance import InterruptedRun
from rrx.runner.execution.supervisor import Worker
from rrx.runner.execution.sweep import Executor, Outcome, sweep
from rrx.runner.identity import identified
from rrx.runner.store import PLAN_VERSION, Store, read_answer
from rrx.runner.store.disagreement import disagreements

# An experiment reports these as findings.
_EXPECTED = ("ok", "missing_data", "timeout", "out_of_memory")
# Arguments that change no result, and are left out of the command that a plan records.
_INCIDENTAL = (
    "experiment",
    "results_dir",
    "data_dir",
    "force",
    "refetch",
    "answer",
    "hardware.wait",
)


@slurm.times_as_written()
def run(arguments: Namespace, worker: Worker) -> int:
    composer = Composer(_config_dirs(arguments), arguments.config_name)
    # The configs may say that this is a sweep, and a path is read otherwise if it is not.
    planner = Planner(composer, [parse(word, True) for word in arguments.words], arguments.multirun)
    sweeps = planner.request.multirun or bool(planner.request.experiments)
    if not sweeps:
        planner = Planner(composer, [parse(word, False) for word in arguments.words])
    config, plans = planner.config, planner.plans()
    if arguments.cfg or arguments.info:
        launchers.show(composer, arguments, plans)
        return 0
    if environment := planner.request.hydra("job.env_set"):
        os.environ.update({key: str(value) for key, value in environment.items()})
        worker.stop()
    cells = [cell for plan in plans for cell in plan.cells]
    answer = None if config["answer"] is None else export.checked_path(config["answer"], cells)
    store = Store(_results_dir(config["results_dir"]), read_only=config["dry_run"])
    single = len(cells) == 1 and not any(plan.name or plan.request.multirun for plan in plans)
    quiet = single and not cells[0].merges
    launcher = launchers.chosen(composer, plans[0], store.folder)

    cluster = queue = None
    execute: Executor
    if any(hardware.is_cluster(cell.config["hardware"]) for cell in cells):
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
            attended=quiet,
            force=config["force"],
        )
    if cluster or launcher:
        worker.stop()
    if flag("refetch", config.get("refetch", False)) and not config["dry_run"]:
        datasets.refetch((cell.config["dataset"], cell.data_dir) for cell in cells)
    with _offline() if config["dry_run"] else nullcontext():
        cells = identified(cells, cluster)
    if config["dry_run"]:
        _list_cells(cells, store)
        checks.check(cells)
        for line in queue.preview(cells, config["force"]) if queue else ():
            print(line)
        return 0

    experiments = [plan for plan in plans if plan.name is not None]
    records = [_record(plan, cells, config["scale"]["name"], arguments) for plan in experiments]
    store.put_plans(records, ended=False)
    try:
        outcome = sweep(cells, store, execute, config["force"], quiet, remote=cluster is not None)
    except InterruptedRun as interrupted:
        _print_interrupted(cells[0], interrupted, answer)
        raise
    except KeyboardInterrupt:
        worker.stop()
        store.put_plans(records, ended=False)
        if experiments:
            with suppress(RrxError):  # the report itself names what it cannot show
                _render(store.folder, [plan.name for plan in experiments])
        raise
    worker.stop()
    store.put_plans(records, ended=True)
    queued = any(cell.key not in outcome.rows for cell in cells)
    if single and not queued:
        _print_answer(cells[0], outcome, store, answer)
        if (row := outcome.rows[cells[0].key])["status"] != "ok":
            raise RrxError(row["message"])
        return 0
    if answer is not None and not queued:
        _export(cells, outcome, store, answer)
    for doubt in () if experiments else printing.doubts(outcome):
        console.say(f"rrx: warning: {doubt}")
    print(printing.summary(cells, outcome), flush=True)
    if disputed := disagreements(outcome.rows.values()):
        print(printing.disagreements(cells, disputed), flush=True)
    if queued:
        print("Run the same command again to collect them.")
    elif experiments:
        _render(store.folder, [plan.name for plan in experiments])
    accepted = _EXPECTED if experiments else ("ok",)
    failed = any(row["status"] not in accepted for row in outcome.rows.values())
    return int(failed or bool(disputed))


def complete(arguments: Namespace) -> int:
    """`-sc`: Hydra's completion of keys and choices in a shell."""
    composer = Composer(arguments.config_dir, arguments.config_name)
    with explained():
        composer.hydra.shell_completion(composer.config_name, arguments.words)
    return 0


def report(arguments: Namespace) -> int:
    composer = Composer(arguments.config_dir, arguments.config_name)
    _render(_results_dir(_only(composer, arguments, "results_dir") or "results"), None)
    return 0


def list_datasets(arguments: Namespace) -> int:
    composer = Composer(arguments.config_dir, arguments.config_name)
    folder = _only(composer, arguments, "data_dir") or datasets.default_data_dir()
    catalogue = datasets.catalogue(folder)
    shown = catalogue.select("name", "paper", "at_hand", "tried", "file", "licence").with_columns(
        catalogue[column].replace_strict({True: "yes", False: "no"})
        for column in ("at_hand", "tried")
    )
    shown = shown.with_columns(shown["tried"].set(catalogue["rebuilt"], "rebuilt"))
    print(table(shown, len(shown)))
    print(f"{catalogue['at_hand'].sum()} of {len(catalogue)} are at hand in {folder}.")
    others = [name for name in composer.choices("dataset") if name not in catalogue["name"]]
    print(f"Also: {', '.join(others)}.")
    return 0


def _only(composer: Composer, arguments: Namespace, key: str) -> str | None:
    command, *words = arguments.words
    overrides = [parse(word, sweeps=False) for word in words]
    if any(each.key != key for each in overrides):
        raise RrxError(f"rrx {command} takes only {key}=...")
    value = Request(composer, overrides, arguments.multirun).config[key]
    return None if value is None else str(value)


@contextmanager
def _offline() -> Iterator[None]:
    before, os.environ["RRX_OFFLINE"] = os.environ.get("RRX_OFFLINE", ""), "1"
    try:
        yield
    finally:
        os.environ["RRX_OFFLINE"] = before


def _config_dirs(arguments: Namespace) -> list[str]:
    """Of `--config-dir` and `hydra.searchpath=[file://DIR]`."""
    lists = [word.partition("=")[2] for word in arguments.words if _key(word) == "hydra.searchpath"]
    entries = [entry.strip(" '\"") for text in lists for entry in text.strip("[]").split(",")]
    return [*arguments.config_dir, *(entry.removeprefix("file://") for entry in entries)]


def _key(word: str) -> str:
    return word.partition("=")[0].lstrip("+")


def _results_dir(value: object) -> Path:
    folder = Path(str(value))
    if value in (None, "") or (folder.exists() and not folder.is_dir()):
        raise RrxError(f"results_dir must name a folder, not '{value}'")
    return folder


def _list_cells(cells: Sequence[Cell], store: Store) -> None:
    states = {}
    for cell in cells:
        status = (store.find(cell) or {}).get("status")
        reason = f" ({cell.obstacle[0]})" if cell.obstacle else f" ({status})" if status else ""
        states[cell.key] = "done" if status == "ok" else "to do"
        print(f"{states[cell.key]:5}  {cell}{'' if status == 'ok' else reason}")
    done = [*states.values()].count("done")
    print(f"{console.counted(len(states), 'cell')}: {done:,} done, {len(states) - done:,} to do")


def _print_answer(cell: Cell, outcome: Outcome, store: Store, answer: Path | None) -> None:
    row = outcome.rows[cell.key]
    if row["status"] == "ok" or row["answer_rows"] is not None:
        frame = None if row["answer_rows"] is None else read_answer(store.folder, cell.key)
        written = answer is not None and _export([cell], outcome, store, answer)
        print(printing.answer_text(row, frame, cell.key in outcome.reused))
        if written:
            print(f"Wrote {answer}")


def _print_interrupted(cell: Cell, run: InterruptedRun, answer: Path | None) -> None:
    """Through a store of its own, so that the user's has no trace of it."""
    if run.answer is None:
        return
    stats = json.dumps(json.loads(run.row["stats"]) | {"interrupted": True})
    row = run.row | {"stats": stats}
    with TemporaryDirectory() as folder:
        store = Store(folder)
        store.put(cell, row, run.answer)
        _print_answer(cell, Outcome({cell.key: row}), store, answer)


def _export(cells: Sequence[Cell], outcome: Outcome, store: Store, answer: Path) -> bool:
    """Whether there was anything to write. An empty file would say that there is no path."""
    ended = [(cell, outcome.rows[cell.key]) for cell in cells]
    done = [pair for pair in ended if pair[1]["status"] == "ok" or pair[1]["answer_rows"]]
    if done:
        export.write_answers(answer, store.folder, done)
    return bool(done)


def _record(plan: Plan, cells: Sequence[Cell], scale: str, arguments: Namespace) -> dict[str, Any]:
    """The content of an experiment's plan.json."""
    flags = ["-m"] if arguments.multirun else []
    flags += [word for each in arguments.config_dir for word in ("--config-dir", each)]
    if arguments.config_name != "config":
        flags += ["--config-name", arguments.config_name]
    words = [word for word in arguments.words if _key(word) not in _INCIDENTAL]
    return {
        "format_version": PLAN_VERSION,
        "name": plan.name,
        "title": plan.experiment.get("title", plan.name),
        "scale": scale,
        "command": shlex.join(["rrx", *flags, f"experiment={plan.choice}", *words]),
        "experiment": plan.experiment,
        "cuts": plan.cuts,
        "cells": [
            {"cell": cell.key, "grid": cell.grid, "point": cell.point, "repeat": cell.repeat}
            for cell in cells
            if cell.experiment == plan.name
        ],
    }


def _render(folder: Path, names: list[str | None] | None) -> None:
    import_module("rrx.experiments").render(folder, names)  # matplotlib is slow to import
    print(f"Report: {folder / 'index.html'}")
