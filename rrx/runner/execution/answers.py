"""An answer as the columns of a row, and a row as an answer again."""

import hashlib
import json
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import polars as pl

from rrx import questions
from rrx.answer import Answer, summary
from rrx.answer.presentation import Presentation
from rrx.errors import RrxError
from rrx.graph import Arcs
from rrx.questions.question import Question
from rrx.runner.cells import Cell
from rrx.runner.hardware import Limits
from rrx.runner.store import files
from rrx.runner.store.rows import Row
from rrx.solution import Chains

WARNING = "warning: "  # begins those lines of the column `notes` that are about the query
_LATE = "the answer came after the limit of"


def question_of(config: Mapping[str, Any]) -> tuple[Question, dict[str, Any]]:
    """The question of a cell's config, and its keys."""
    keys = dict(config["problem"])
    return questions.resolve(keys.pop("name"), keys)


def described(answer: Answer) -> Row:
    """The columns of a row that come from its answer."""
    row: Row = {
        "found": answer.found,
        "exact": answer.exact,
        "miss_probability": answer.miss_probability,
        "k": None if answer.k is None else min(answer.k, 2**63 - 1),
        "sources": to_json([str(source) for source in answer.sources]),
        "target": None if answer.target is None else str(answer.target),
    }
    # What a summary needs the graph for is kept with the stats.
    tables = {"itinerary": answer.itinerary, "first_rows": summary.readable_rows(answer)}
    kept: dict[str, Any] = {
        key: rows.to_dicts() for key, rows in tables.items() if rows is not None
    }
    if restated := summary.restated(answer):
        kept["restated"] = restated
    row["stats"] = to_json(answer.stats | kept)
    # An outside program reports its own time and memory.
    measures = ("solve_s", "cpu_s", "peak_rss_bytes")
    row |= {key: answer.stats[key] for key in measures if key in answer.stats}
    if row.get("peak_rss_bytes") == 0:  # it ended too soon to be measured
        row["peak_rss_bytes"] = None
    if answer.timed_out:
        return row | {"status": "timeout", "message": "the time limit left part of the answer open"}
    if answer.found and answer.frame.is_empty():
        return row  # a decision has nothing to compare
    assert answer._context is not None
    proved = answer._question.proved(answer.frame, answer._context.keys)
    return row | {"answer_digest": _digest(proved)}


def lateness(row: Row, limit: float | None) -> Row:
    """The columns that make a timeout of a finished run, if it took longer than `limit`."""
    if row["status"] != "ok" or limit is None or row["solve_s"] <= limit:
        return {}
    return {"status": "timeout", "message": f"{_LATE} {limit:g} s (hardware.time_limit)"}


def stored_answer(row: Row, frame: pl.DataFrame) -> Answer:
    """The answer as the store has it: without its graph, and with its ends' labels as text."""
    question, keys = question_of(json.loads(row["config"]))
    answer = Answer(
        frame=frame,
        found=bool(row["found"]),
        exact=bool(row["exact"]),
        timed_out=row["status"] == "timeout" and not row["message"].startswith(_LATE),
        miss_probability=row["miss_probability"] or 0.0,
        sources=tuple(json.loads(row["sources"] or "[]")),
        target=row["target"],
        k=row["k"],
        stats=json.loads(row["stats"]),
        problem=row["problem"],
        warnings=warnings_of(row),
        _cut_by_k=row["k"] is not None and row["cut_by_k"] is not False,  # null: nobody looked
    )
    return question.presented(answer, row["algorithm"], keys)


def grant_of(cell: Cell, limits: Limits) -> dict[str, Any]:
    """The arguments of `Resources.granted`. The limits are already cut to the machine."""
    return limits._asdict() | {"seed": cell.config["seed"], "oversubscribe": True}


def keep_chains(results_dir: str, key: str, answer: Answer) -> None:
    """Spares `chains=` and `plot=` a second solve. The file is a cache, and may be deleted."""
    assert answer._context is not None
    if (trace := answer._context.solution.chains) is not None:
        with suppress(TimeoutError, MemoryError, RrxError):
            vertices, arcs = trace()
            table = pl.DataFrame({"vertices": vertices} | arcs._asdict())
            files.write_atomically(
                _chains_path(results_dir, key, answer.frame), files.sealed(table)
            )


def kept_chains(results_dir: Path, key: str, frame: pl.DataFrame) -> Chains | None:
    """The chains that were kept with just these rows of the cell `key`, not yet verified."""
    try:
        table = files.read_frame(_chains_path(results_dir, key, frame))
    except (OSError, RrxError):
        return None
    vertices, *arcs = (column.to_numpy() for column in table)
    return Chains(vertices, Arcs(*arcs))


def warnings_of(row: Row) -> tuple[str, ...]:
    notes = (row["notes"] or "").splitlines()
    return tuple(note.removeprefix(WARNING) for note in notes if note.startswith(WARNING))


def _chains_path(results_dir: str | Path, key: str, frame: pl.DataFrame) -> Path:
    """A key covers the code, so no other version of rrx reads the file."""
    return Path(
        results_dir, "jobs", "chains", f"{key}-{_digest(Presentation().proved(frame, {}))}.parquet"
    )


def _digest(value: object) -> str:
    return hashlib.sha256(str(value).encode()).hexdigest()[:16]


def to_json(value: object) -> str:
    return json.dumps(value, default=lambda number: number.item())  # NumPy's scalars
