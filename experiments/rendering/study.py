"""One experiment's plan, joined with the stored row of each of its cells."""

import json
import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import polars as pl

from rrx.errors import RrxError
from rrx.experiments.runs import MEMORY, OPERATIONS, TIME, Run, Runs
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
    refused: Runs = field(default_factory=Runs)  # the queries that an added solver does not take
    published: Runs = field(default_factory=Runs)  # the paper's own values, in the form of runs
    summaries: dict[str, Any] = field(default_factory=dict)  # by cell, as far as they were asked
    measures: dict[str, dict[str, float | None]] = field(default_factory=dict)  # of answers, too

    @property
    def own(self) -> "Study":
        """The study without the solvers that `with_algorithm` added."""
        runs = self.runs.where(added=[False, None])
        return self if len(runs) == len(self.runs) else replace(self, runs=runs)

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
    """The study of `plan`, with each row judged at the time limit that the plan gives its cell."""
    stored = _rows_by_cell(rows, [cell["cell"] for cell in plan["cells"]])
    chosen = [_best_row(stored.get(cell["cell"], []), plan["name"], cell) for cell in plan["cells"]]
    found = disagreements(row for row in chosen if row is not None)
    disputed = disputed_cells(found)
    runs: dict[object, Run] = {}
    added = plan.get("with_algorithm") or []
    ignored = _ignored_keys(plan["cells"])
    axes: dict[str, Any] = {}
    for cell, row in zip(plan["cells"], chosen, strict=True):
        point = dict(_flat(_mapping(cell.get("point"))))
        axes |= point
        place = {"grid": cell.get("grid"), "repeat": cell.get("repeat"), "cell": cell["cell"]}
        place["disagrees"] = cell["cell"] in disputed
        known = _unrun(plan["experiment"], place["grid"], point)
        known = known if row is None else _run(_at_limit(row, cell))
        place["added"] = cell.get("added", point.get("algorithm") in added)
        # A key of a grid need not fit every cell: `auto` has no algorithm.extraction.
        unfit = [key for key in point if _unfit(key, known) or key in ignored[cell["cell"]]]
        point |= dict.fromkeys(unfit)
        if known.get("algorithm.command") and known.get("algorithm.label") is not None:
            point["algorithm"] = str(known["algorithm.label"])
        run = known | point | place
        if run.get("algorithm") == "program" and run.get("algorithm.label") is not None:
            run["algorithm"] = str(run["algorithm.label"])  # as its row has it
        runs.setdefault((cell["cell"], place["grid"], *point.items()), run)
    return Study(
        name=plan["name"],
        title=str(plan.get("title") or plan["name"]),
        scale=plan["scale"],
        command=plan["command"],
        config=plan["experiment"],
        cuts=[str(cut) for cut in plan["cuts"]],
        axes=list(axes | dict.fromkeys(["algorithm"] * bool(added))),
        runs=Runs(run for run in runs.values() if run["status"] != "refused"),
        refused=Runs(runs.values()).where(status="refused"),
        results_dir=results_dir,
        disagreements=found,
    )


def _rows_by_cell(rows: pl.DataFrame, cells: list[str]) -> dict[str, list[Run]]:
    """The rows of these cells, oldest first."""
    found: dict[str, list[Run]] = {}
    if cells and not rows.is_empty():
        for row in rows.filter(pl.col("cell").is_in(cells)).sort("started_at").to_dicts():
            found.setdefault(row["cell"], []).append(row)
    return found


def _best_row(rows: list[Run], experiment: str, cell: Mapping[str, Any]) -> Run | None:
    """A finished row first and one stopped too early last; else the experiment's, or the latest."""

    def merit(row: Run) -> tuple[bool, ...]:
        return row["status"] == "ok", not _stopped_early(row, cell), row["experiment"] == experiment

    return max(reversed(rows), key=merit, default=None)


def _limit(row: Run, cell: Mapping[str, Any]) -> float:
    """The report's time limit for a cell. A plan of rrx 0.2 has none, and leaves it to the row."""
    return float(cell.get("time_limit", row["time_limit"]) or math.inf)


def _stopped_early(row: Run, cell: Mapping[str, Any]) -> bool:
    return row["status"] == "timeout" and (row["time_limit"] or math.inf) < _limit(row, cell)


def _at_limit(row: Run, cell: Mapping[str, Any]) -> Run:
    """The row as it would be had the cell run under the report's time limit."""
    limit = _limit(row, cell)
    judged = {**row, "time_limit": limit if math.isfinite(limit) else None}
    no_answer = dict.fromkeys(("found", "exact", "answer_rows", "answer_digest"))
    if _stopped_early(row, cell):
        return judged | no_answer | {"status": "not_run", TIME: None, "stopped_early": True}
    # A measurement has no answer to be late with, and a split query has the limit for each part.
    is_limited = row["found"] is not None and _mapping(row["config"]).get("parts", 1) == 1
    # What a run handed in at this very limit is a partial answer, however late it came.
    is_partial = row["status"] == "timeout" and (row["time_limit"] or math.inf) <= limit
    if is_limited and not is_partial and (row[TIME] or 0) > limit:
        return judged | no_answer | {"status": "timeout"}
    return judged


def _ignored_keys(cells: list[Mapping[str, Any]]) -> dict[str, set[str]]:
    """By cell, the options of algorithms that it has at several values, and so does not take."""
    values: dict[str, dict[str, set[Any]]] = {}
    for cell in cells:
        options = values.setdefault(cell["cell"], {})
        for key, value in _flat(_mapping(cell.get("point"))):
            if key.startswith("algorithm."):
                options.setdefault(key, set()).add(value)
    return {cell: {key for key in it if len(it[key]) > 1} for cell, it in values.items()}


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
    # A run that only decides has found something, and has no rows to show for it.
    decided = row.get("found") and not row.get("answer_rows")
    run["answer.rows"] = None if decided else row.get("answer_rows")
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
