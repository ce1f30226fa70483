"""What a command prints about its cells."""

import json
from collections import Counter, defaultdict
from collections.abc import Sequence

import polars as pl

from rrx.runner.cells import Cell
from rrx.runner.console import counted
from rrx.runner.execution.sweep import Outcome
from rrx.runner.store.disagreement import Disagreement, disputed_cells
from rrx.runner.store.rows import Row

_SHOWN_ROWS, _SHOWN_PATH, _SHOWN_LABELS, _SHOWN_CAUSES = 10, 40, 8, 12
_SHOWN_QUESTIONS = 50


def answer_text(row: Row, frame: pl.DataFrame | None, reused: bool) -> str:
    stats = json.loads(row["stats"])
    lines = [f"Data: {row['dataset']}, {row['n']:,} vertices, {row['m']:,} arcs"]
    lines += [f"  {note}" for note in (row["notes"] or "").splitlines()]
    if frame is None:
        lines += [f"{key}: {value}" for key, value in stats.items()]
    else:
        lines += [f"Query: {_query(row)}", f"Answer: {_finding(row, frame)}"]
        if len(frame):
            lines.append(table(frame, _SHOWN_ROWS if "vertex" in frame.columns else _SHOWN_PATH))
        if steps := stats.get("itinerary"):
            lines += ["Itinerary:", table(pl.DataFrame(steps), len(steps))]
        lines.append(_certainty(row, frame, stats))
    lines.append(
        f"Loaded in {row['load_s']:.3g} s, solved in {row['solve_s']:.3g} s "
        f"({counted(row['threads'], 'thread')}, {row['isa']}, "
        f"{row['peak_rss_bytes'] / 2**20:,.0f} MiB)"
        + ("; from the store, force=true runs it again" if reused else "")
    )
    return "\n".join(lines)


def table(frame: pl.DataFrame, most: int) -> str:
    texts = [frame.columns, *(list(map(_text, row)) for row in frame.head(most).rows())]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    sides = [">" if dtype.is_numeric() else "<" for dtype in frame.dtypes]
    layout = "".join(f"  {{:{side}{width}}}" for side, width in zip(sides, widths, strict=True))
    lines = [layout.format(*row).rstrip() for row in texts]
    if len(frame) > most:
        lines.append(f"  ... and {len(frame) - most:,} more")
    return "\n".join(lines)


def summary(cells: Sequence[Cell], outcome: Outcome) -> str:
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


def _query(row: Row) -> str:
    problem = json.loads(row["config"])["problem"]
    words = [f"{row['problem']} by {row['algorithm']}"]
    if sources := json.loads(row["sources"]):
        words.append(f"source {_few(sources)}")
    if row["target"] is not None:
        words.append(f"target {_text(row['target'])}")
    exactly = " exactly" if problem.get("exact") else ""
    words.append("any k" if row["k"] is None else f"k={row['k']}{exactly}")
    words += [f"{key}={problem[key]}" for key in ("delta", "motif") if problem.get(key) is not None]
    return ", ".join(words)


def _finding(row: Row, frame: pl.DataFrame) -> str:
    if "vertex" in frame.columns:
        reached = frame.drop_nulls("hops")["vertex"].n_unique()
        return f"{reached:,} {'vertex' if reached == 1 else 'vertices'} reached"
    if len(frame):
        return f"a path of {len(frame) + 1} vertices, arriving at {frame['arrival'][-1]}"
    if row["found"]:
        return "there is a path (not extracted)"
    return "there is no path" if row["exact"] else "no path was found"


def _certainty(row: Row, frame: pl.DataFrame, stats: Row) -> str:
    if row["status"] == "timeout":
        if "undecided" in frame.columns:
            undecided = frame.filter("undecided")["vertex"].to_list()
            return f"Not exact: {len(undecided):,} undecided at the time limit ({_few(undecided)})"
        bound = stats.get("lower_bound", "unknown")
        return f"Not exact: undecided at the time limit, with the lower bound {bound}"
    if not row["exact"]:
        return "Not exact: this algorithm may miss paths"
    if row["miss_probability"]:
        return f"Exact, with a miss probability of at most {row['miss_probability']:.2g}"
    return "Exact, with a miss probability of 0"


def _few(labels: Sequence[object]) -> str:
    more = ", ..." if len(labels) > _SHOWN_LABELS else ""
    return ", ".join(map(_text, labels[:_SHOWN_LABELS])) + more


def _text(value: object) -> str:
    """A label cannot send control codes to the terminal."""
    text = "" if value is None else str(value)
    return text if text.isprintable() else repr(text)
