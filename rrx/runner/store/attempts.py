"""Which of the attempts at a cell is worth keeping, and whether the cell needs another."""

import json
import math
from datetime import datetime

from rrx.runner import hardware
from rrx.runner.cells import Cell
from rrx.runner.store.rows import Row


def time_limit(cell: Cell) -> float:
    """The seconds that the cell may solve, which are infinite if it has no limit."""
    return cell.config["hardware"].get("time_limit") or math.inf


def merit(row: Row) -> tuple[bool, float, datetime]:
    """How much a row tells of its cell: an answer most, then the longest time without one."""
    return row["status"] == "ok", _outlasted(row), row["started_at"]


def may_replace(failure: Row, stored: Row) -> bool:
    """Whether the row of a new attempt that gave no answer tells as much as the stored one."""
    if stored["status"] == "ok":
        return False
    allowed = 0 if failure["solve_s"] is None else _limit(failure)
    return allowed >= _outlasted(stored)


def settles(row: Row, cell: Cell) -> bool:
    """Whether another attempt at the cell, under its limits, would only repeat the row."""
    if row["status"] != "timeout":
        return bool(row["status"] == "ok" or (row["status"] == "refused" and cell.added))
    if row["load_s"] is not None:  # the worker was stopped, be it in loading or in solving
        return _limit(row) >= time_limit(cell)
    # Slurm ended the job, or a part timed out. A job that was shared may not have begun this cell.
    before, now = json.loads(row["config"])["hardware"], cell.config["hardware"]
    if cell.merges or before.get("cells_per_job") != 1 or _limit(row) != time_limit(cell):
        return False
    return hardware.minutes(before["time"]) >= hardware.minutes(now["time"])


def is_due(cell: Cell, row: Row | None) -> bool:
    """Whether the cell is to be run, if `row` is what the store has of it."""
    if row is None or not settles(row, cell):
        return True
    return cell.retry and row["status"] == "timeout"


def _limit(row: Row) -> float:
    return row["time_limit"] or math.inf


def _outlasted(row: Row) -> float:
    """The time limit that the solver was seen to run into, or 0."""
    return _limit(row) if row["status"] == "timeout" and row["solve_s"] is not None else 0
