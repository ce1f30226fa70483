"""What a command prints about its cells."""

import json
from collections import Counter, defaultdict
from collections.abc import Sequence

import polars as pl

from rrx.answer.summary import k_is_a_limit, text
from rrx.runner.cells import Cell
from rrx.runner.console import counted
from rrx.runner.execution.answers import WARNING, stored_answer, warnings_of
from rrx.runner.execution.sweep import SweepResult
from rrx.runner.store.disagreement import Disagreement, disputed_cells
from rrx.runner.store.rows import Row

RETRY_HINT = "; this timeout is from the store, and retry=true or a longer limit runs it again"
_SHOWN_CAUSES, _SHOWN_QUESTIONS = 12, 50


def answer_text(row: Row, frame: pl.DataFrame | None, reused: bool) -> str:
    lines = [f"Data: {row['dataset']}, {row['n']:,} vertices, {row['m']:,} arcs"]
    notes = (row["notes"] or "").splitlines()
    lines += [f"  {note}" for note in notes if not note.startswith(WARNING)]
    if frame is None:
        lines += [f"{key}: {value}" for key, value in json.loads(row["stats"]).items()]
    else:
        lines.append(text(stored_answer(row, frame), prefix="problem."))
    lines.append(
        f"Loaded in {row['load_s']:.3g} s, solved in {row['solve_s']:.3g} s "
        f"({counted(row['threads'], 'thread')}, {row['isa']}"
        + (")" if row["peak_rss_bytes"] is None else f", {row['peak_rss_bytes'] / 2**20:,.0f} MiB)")
        + ("; from the store, force=true runs it again" if reused and row["status"] == "ok" else "")
    )
    return "\n".join(lines)


def summary(cells: Sequence[Cell], outcome: SweepResult) -> str:
    distinct = {cell.key: cell for cell in cells}
    counts: Counter[str] = Counter()
    causes: defaultdict[tuple[str, str], list[Cell]] = defaultdict(list)
    for key, cell in distinct.items():
        row = outcome.rows.get(key)
        counts["queued" if row is None else row["status"]] += 1
        if row is not None and row["status"] != "ok":
            causes[row["status"], row["message"]].append(cell)
    lines = []
    for (status, message), failed in sorted(causes.items())[:_SHOWN_CAUSES]:
        others = f" and {len(failed) - 1:,} more" if len(failed) > 1 else ""
        lines.append(f"{status}: {message}\n  in {failed[0]}{others}")
    if len(causes) > _SHOWN_CAUSES:
        lines.append(f"... and {len(causes) - _SHOWN_CAUSES} more causes, in the column `message`")
    tally = ", ".join(f"{count:,} {status}" for status, count in counts.most_common())
    if kept := sum(outcome.rows[key]["status"] == "timeout" for key in outcome.reused):
        lines.append(
            f"Not run again: {counted(kept, 'timeout')}; see retry=true, or a longer limit"
        )
    reused = len(outcome.reused & distinct.keys())
    lines.append(f"{counted(len(distinct), 'cell')}: {tally or 'none'} ({reused:,} from the store)")
    return "\n".join(lines)


def disagreements(cells: Sequence[Cell], found: Sequence[Disagreement]) -> str:
    named = {cell.key: cell for cell in cells}
    lines = []
    for answers in found[:_SHOWN_QUESTIONS]:
        lines.append(f"disagreement: {len(answers)} different answers to one question")
        for number, rows in enumerate(answers, 1):
            size = rows[0]["answer_rows"] or 0
            answer = "found" if rows[0]["found"] and not size else counted(size, "row")
            lines += [
                f"  answer {number} ({answer}): {named[row['cell']]} (cell {row['cell'][:12]})"
                for row in rows
            ]
    if len(found) > _SHOWN_QUESTIONS:
        lines.append(f"... and {counted(len(found) - _SHOWN_QUESTIONS, 'more question')}")
    lines.append(
        f"Exact algorithms disagree on {counted(len(found), 'question')}, in "
        f"{len(disputed_cells(found)):,} cells. `rrx check algorithm=NAME` looks for the wrong one."
    )
    return "\n".join(lines)


def query_warnings(outcome: SweepResult) -> list[str]:
    """Signs that the cells of a user's own sweep answer another question than was meant."""
    rows = outcome.rows.values()
    warned = Counter(message for row in rows for message in warnings_of(row))
    lines = [
        f"{message} (in {counted(count, 'cell')})"
        for message, count in warned.most_common(_SHOWN_CAUSES)
    ]
    if cut := sum(bool(row["cut_by_k"]) and _has_default_k(row) for row in rows):
        lines.append(
            f"the default k may have cut the answer of {counted(cut, 'cell')}; "
            "problem.k=null lifts the limit"
        )
    return lines


def _has_default_k(row: Row) -> bool:
    keys = json.loads(row["config"])["problem"]
    return keys.get("k", "auto") == "auto" and k_is_a_limit(stored_answer(row, pl.DataFrame()))
