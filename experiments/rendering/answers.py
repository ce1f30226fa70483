"""The answers in a report: measures of them as keys of a run, and their own rows."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

import polars as pl

from rrx.errors import RrxError, one_of, suggestion
from rrx.experiments.rendering import wording
from rrx.experiments.rendering.solvers import Names, SolverVariant, is_of_solver
from rrx.experiments.rendering.study import Study
from rrx.experiments.rendering.wording import Entry, Phrase
from rrx.experiments.runs import ANSWER, SHUFFLE, Run, Runs, is_exact
from rrx.experiments.table import Table

STATISTICS = ("mean", "median", "sum", "min", "max")
MOST_ANSWERS = 12  # of a grid whose answers are shown
MOST_PICTURES = 3  # likewise, for their pictures
MOST_ROWS = 1000
_LABELS = ("vertex", "source", "target")
_TIMES = ("time", "arrival", "departure", "duration")  # shown with all their digits


def with_measures(study: Study, runs: Runs, keys: Iterable[str]) -> Runs:
    """`runs` with those of `keys` that must be read from answers, such as `answer.mean.hops`."""
    for key in dict.fromkeys(keys):
        if key.startswith(ANSWER) and key != "answer.rows":
            values = _measured(study, runs, key)
            runs = Runs({**run, key: value} for run, value in zip(runs, values, strict=True))
    return runs


def _measured(study: Study, runs: Runs, key: str) -> list[float | None]:
    statistic, _, column = key.removeprefix(ANSWER).partition(".")
    if not column:
        raise RrxError(f"{key} is no key; there are answer.rows and answer.mean.COLUMN")
    one_of(f"statistic in {key}:", statistic, STATISTICS)
    columns: dict[str, None] = {}
    values = []
    for run in runs:
        known = study.measures.setdefault(run["cell"], {})
        if f"stats.{key}" in run:  # a compact copy
            known[key] = run[f"stats.{key}"]
        elif key not in known and run.get("answer.rows") is not None:
            frame = study.answer(run)
            columns |= dict.fromkeys(frame.columns)
            known[key] = _statistic(frame[column], statistic) if column in frame.columns else None
        values.append(None if run.get("answer.rows") is None else known[key])
    if columns and column not in columns and all(value is None for value in values):
        hint = suggestion(column, columns) or f" They have {', '.join(columns)}."
        raise RrxError(f"no answer has the column '{column}'.{hint}")
    return values


def _statistic(column: pl.Series, statistic: str) -> float | None:
    if column.dtype in (pl.Datetime, pl.Date):
        column = column.dt.epoch("us") / 1e6
    elif column.dtype == pl.Duration:
        column = column.dt.total_microseconds() / 1e6
    elif not column.dtype.is_numeric() and not column.is_empty():
        raise RrxError(f"the column {column.name} of an answer is no number")
    value = getattr(column.cast(pl.Float64), statistic)()  # a sum of integers could wrap
    return None if value is None else float(value)


@dataclass(frozen=True)
class ShownAnswer:
    """The table of a run's answer, and whether its grid is small enough for pictures."""

    run: Run
    table: Table
    pictured: bool

    @property
    def picture(self) -> str:
        """The path of its picture in the experiment's folder, without a suffix."""
        return f"pictures/{self.table.name}-{self.run['cell'][:8]}{self.run['cell'][-8:]}"


def shown_answers(study: Study) -> Iterator[ShownAnswer]:
    """The answers of each grid that has few. Those of shuffled data are only counted."""
    answered = study.runs.where({SHUFFLE: None, "answer.rows": lambda _: True})
    names = Names(study)
    for (grid,), runs in answered.by("grid").items():
        keys = [key for key in study.axes if runs.values(key) and not is_of_solver(key)]
        if len(distinct := _distinct(runs, keys)) > MOST_ANSWERS:
            continue
        stem = "".join(char if char.isalnum() else "_" for char in str(grid))
        for number, run in enumerate(distinct, 1):
            try:
                frame = _ordered(study.answer(run))
            except RrxError:
                continue  # a compact copy has no answers
            shown = keys + Runs(distinct).splitting(keys, ["seed"])
            setting = wording.variant(shown, [run.get(key) for key in shown])
            title = ", ".join(filter(None, [f"{grid}: the answer of {run['problem']}", setting]))
            table = Table(
                f"answer-{stem}" + f"-{number}" * (len(distinct) > 1),
                title + ("" if is_exact(run) else " (not exact)"),
                frame.columns,
                list(zip(*map(_entries, frame.head(MOST_ROWS)), strict=True)),
                _notes(run, len(frame), names),
                folded=len(distinct) > 1,
            )
            yield ShownAnswer(run, table, len(distinct) <= MOST_PICTURES and len(frame) > 0)


def _ordered(frame: pl.DataFrame) -> pl.DataFrame:
    """Vertices in the order in which they were reached, or the likeliest first."""
    for column, descending in (("arrival", False), ("probability", True)):
        if {"vertex", column} <= {*frame.columns}:
            return frame.sort(column, descending=descending, maintain_order=True)
    return frame


def _distinct(runs: Runs, keys: list[str]) -> list[Run]:
    """For each instance an exact run if there is one, but once for seeds that change nothing."""
    found: dict[object, Run] = {}
    for alike in runs.by(*keys, "seed").values():
        run = max(alike, key=lambda it: (is_exact(it), it["status"] == "ok", not it["added"]))
        found.setdefault(tuple(run.get(key) for key in (*keys, "sources", "answer_digest")), run)
    return list(found.values())


def _notes(run: Run, rows: int, names: Names) -> list[str]:
    solver = names.of(SolverVariant(run["algorithm"]))
    trust = "Exact." if is_exact(run) else "Not exact."
    if run["problem"] == "isolate":
        trust = f"The choice is greedy, and its counts are {trust.lower()}"
    if run["status"] == "timeout":
        trust = "Not exact: the time limit left part of the answer open."
    notes = [f"{rows:,} row{'s' * (rows != 1)}, by {solver}. {trust}"]
    if run.get("disagrees"):
        notes.append("Another exact algorithm gives another answer.")
    if run.get("cut_by_k") is not False and run.get("k") is not None:
        notes.append(f"Only paths of up to k = {run['k']} vertices count.")
    if rows > MOST_ROWS:
        notes.append(f"These are the first {MOST_ROWS:,}; answer=FILE.csv writes them all.")
    return notes


def _entries(column: pl.Series) -> list[Entry]:
    """A label stays text, also if it looks like a number."""

    def entry(value: object) -> Entry:
        if isinstance(value, Decimal):
            value = int(value) if value == int(value) else float(value)
        if value is None or not isinstance(value, int | float) or column.name in _LABELS:
            text = value.isoformat(" ") if isinstance(value, datetime) else str(value)
            return None if value is None else text
        return Phrase(str(value), value) if column.name in _TIMES else value

    return [entry(value) for value in column]
