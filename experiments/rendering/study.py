"""One experiment's plan, joined with the stored row of each of its cells."""

import json
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import polars as pl

from rrx.errors import RrxError
from rrx.experiments.runs import MEMORY, OPERATIONS, Run, Runs
from rrx.runner.store import PLAN_VERSION, read_answer
from rrx.runner.store.disagreement import Disagreement, disagreements, disputed_cells

PLANNED = "planned"  # the status of a row that is made up from its cell, for a dry run

_K_FROM = {"colorful_path": "dataset.colors", "path_motif": "dataset.motif_size"}
_AUTHORS_EXTRACTION = {"oracle": "none", "first": "self_reduction", "first-vloc": "localization"}
_LEAST_HELD_GB = 0.001  # less fits into pages that the interpreter has already
_PLAN_FIELDS = {
    "name": str,
    "scale": str,
    "command": str,
    "experiment": dict,
    "cuts": list,
    "cells": list,
}


@dataclass(frozen=True)
class Study:
    """What a renderer gets. A planned cell without a row has the status `not_run`."""

    name: str
    title: str
    scale: str
    command: str
    config: Mapping[str, Any]  # the experiment's YAML
    cuts: list[str]
    axes: list[str]  # the keys that its grids vary
    runs: Runs
    results_dir: Path
    disagreements: Sequence[Disagreement] = ()
    published: Runs = field(default_factory=Runs)  # the paper's own values, in the form of runs
    summaries: dict[str, Any] = field(default_factory=dict)  # by cell, as far as they were asked

    def answer(self, run: Run) -> pl.DataFrame:
        return read_answer(self.results_dir, run["cell"])

    def summary(self, run: Run, summarise: Callable[[], Any]) -> Any:
        """What a renderer needs of an answer, in JSON's types. A compact store has only this."""
        if (cell := run["cell"]) not in self.summaries:
            stored = run.get("stats.summary")
            self.summaries[cell] = summarise() if stored is None else json.loads(stored)
        return self.summaries[cell]

    @cached_property
    def _measured(self) -> Runs:
        """The row of a job that a cluster ended has no machine."""
        return self.runs.where(status=["ok", "timeout"], machine=lambda _: True)

    @cached_property
    def machines(self) -> list[str]:
        """One line for each kind of machine and code version behind the measurements."""
        return [
            f"{cpu} (machine {machine}), rrx {version}"
            for cpu, machine, version in self._measured.by("cpu", "machine", "code_version")
        ]

    @property
    def mixed(self) -> bool:
        return len(self.machines) > 1

    @property
    def hardware(self) -> str:
        threads = sorted(self._measured.values("threads"))
        if not self.machines:
            return "nothing was measured"
        return f"{'; '.join(self.machines)}; threads: {', '.join(map(str, threads))}"

    @property
    def period(self) -> str:
        days = sorted({str(start)[:10] for start in self.runs.values("started_at")})
        return " to ".join(dict.fromkeys(days[:1] + days[-1:]))

    @property
    def missing(self) -> list[str]:
        """The data sets that are not at hand. `authors` has that status for a missing program."""
        lacking = self.runs.where(status="missing_data", algorithm=lambda it: it != "authors")
        return lacking.values("dataset")

    @property
    def statuses(self) -> Counter[str]:
        return Counter(run["status"] for run in self.runs)


def read_plan(path: Path) -> dict[str, Any]:
    try:
        plan = json.loads(path.read_text(encoding="utf-8"))
    except (OSError, ValueError) as error:
        raise RrxError(f"{path} cannot be read: {error}") from None
    if not isinstance(plan, dict) or plan.get("format_version") != PLAN_VERSION:
        raise RrxError(f"{path} is not a plan of format version {PLAN_VERSION}")
    for key, kind in _PLAN_FIELDS.items():
        if not isinstance(plan.get(key), kind):
            raise RrxError(f"{path} is damaged: it has no valid '{key}'")
    if not all(isinstance(cell, dict) and "cell" in cell for cell in plan["cells"]):
        raise RrxError(f"{path} is damaged: it has no valid 'cells'")
    return plan


def study_of(plan: Mapping[str, Any], rows: pl.DataFrame, results_dir: Path) -> Study:
    stored = _row_of_each_cell(rows, plan["name"], [cell["cell"] for cell in plan["cells"]])
    found = disagreements(stored.values())
    disputed = disputed_cells(found)
    runs = []
    axes: dict[str, Any] = {}
    for cell in plan["cells"]:
        point = dict(_flat(_mapping(cell.get("point"))))
        axes |= point
        place = {"grid": cell.get("grid"), "repeat": cell.get("repeat"), "cell": cell["cell"]}
        place["disagrees"] = cell["cell"] in disputed
        row = stored.get(cell["cell"])
        known = _unrun(plan["experiment"], place["grid"], point) if row is None else _run(row)
        # A key of a grid need not fit every cell: `auto` has no algorithm.extraction.
        runs.append(known | point | place | {key: None for key in point if _unfit(key, known)})
    return Study(
        name=plan["name"],
        title=str(plan.get("title") or plan["name"]),
        scale=plan["scale"],
        command=plan["command"],
        config=plan["experiment"],
        cuts=[str(cut) for cut in plan["cuts"]],
        axes=list(axes),
        runs=Runs(runs),
        results_dir=results_dir,
        disagreements=found,
    )


def _row_of_each_cell(rows: pl.DataFrame, name: str, cells: list[str]) -> dict[str, Run]:
    """A finished row before a failed one, then the experiment's own, then the latest."""
    if rows.is_empty() or not cells:
        return {}
    ours = rows.filter(pl.col("cell").is_in(cells))
    merits = {"finished": pl.col("status") == "ok", "own": pl.col("experiment").eq_missing(name)}
    ordered = ours.with_columns(**merits).sort(*merits, "started_at").drop(*merits)
    return {row["cell"]: row for row in ordered.iter_rows(named=True)}


def _run(row: Mapping[str, Any]) -> dict[str, Any]:
    run = dict(_flat(_mapping(row.get("config")))) | dict(row)
    run |= _flat(_mapping(row.get("stats")), "stats.")
    arcs, peak = row.get("m"), row.get("peak_rss_bytes")
    both_ways = run.get("dataset.directed") is False
    run["edges"] = arcs // 2 if arcs and both_ways else arcs
    loaded, idle = row.get("load_peak_rss_bytes"), row.get("idle_rss_bytes")
    run["peak_gb"], run["work_gb"] = _gigabytes(peak, 0), _gigabytes(peak, loaded)
    held = _gigabytes(peak, idle)
    run[MEMORY] = None if held is None else max(held, _LEAST_HELD_GB)
    run["input_share"] = _share(_gigabytes(loaded, idle), run[MEMORY])
    run[OPERATIONS] = run.get("stats.products", run.get("stats.steps"))
    if run.get("algorithm") == "authors":
        run |= _in_the_terms_of_paper(run)
    if run.get("k") is None and run.get("problem") in _K_FROM:  # the run ended with no answer
        run["k"] = run.get(_K_FROM[run["problem"]])
    if isinstance(run.get("delta"), float) and run["delta"].is_integer():
        run["delta"] = int(run["delta"])
    return run


def _gigabytes(peak: int | None, base: int | None) -> float | None:
    return None if peak is None or base is None else max(peak - base, 0) / 1e9


def _share(part: float | None, whole: float | None) -> float | None:
    return part / whole if part and whole else None


def _in_the_terms_of_paper(run: Run) -> Run:
    """The authors' program runs in a process of its own, and has its own names for its variants."""
    is_reach = run["problem"] == "reach"
    extraction = _AUTHORS_EXTRACTION.get(run.get("algorithm.command", "first-vloc"))
    return {
        MEMORY: _gigabytes(run.get("stats.peak_rss_bytes"), 0),
        "input_share": _share(run.get("stats.input_bytes"), run.get("stats.counted_bytes")),
        "algorithm.extraction": "fine_grained" if is_reach else extraction,
        "algorithm.layout": f"genf{run.get('algorithm.genf', 2)}",
    }


def _unrun(config: Mapping[str, Any], grid: Any, point: Run) -> dict[str, Any]:
    """As much as the plan tells, so that the gap shows beside the other repeats."""
    settings = _mapping(_mapping(config.get("grids")).get(grid)).get("set")
    run = dict(_flat(_mapping(config.get("set")) | _mapping(settings))) | dict(point)
    return run | {"status": "not_run", "k": run.get("problem.k"), "delta": run.get("problem.delta")}


def _unfit(key: str, run: Run) -> bool:
    return key.startswith("algorithm.") and "algorithm.name" in run and key not in run


def _mapping(value: object) -> dict[Any, Any]:
    if isinstance(value, str):
        try:
            value = json.loads(value)
        except ValueError:
            return {}
    return value if isinstance(value, dict) else {}


def _flat(tree: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in tree.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{key}.")
        else:
            hashable = json.dumps(value, ensure_ascii=False) if isinstance(value, list) else value
            yield f"{prefix}{key}", hashable
