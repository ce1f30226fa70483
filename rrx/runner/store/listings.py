"""Keeps the whole of a listing that is too long for memory. Its stored answer has the first rows.

The file is plain Parquet, `listings/CELL.ROWS.parquet`. A cell's rows always come in one order, so
files of the same name have the same content.
"""

import json
import uuid
from collections.abc import Callable, Iterator
from pathlib import Path

import polars as pl

from rrx.answer import Answer
from rrx.answer.files import read_frames
from rrx.errors import RrxError
from rrx.runner.store.rows import Row

FOLDER = "listings"


def keep(results_dir: str, key: str, list_into: Callable[[Path], Answer]) -> Answer:
    """The answer of `list_into`, whose file is kept only if the frame lacks some of its rows."""
    scratch = Path(results_dir, FOLDER, f".{uuid.uuid4().hex}.parquet")
    try:
        answer = list_into(scratch)
        if (rows := answer.stats["rows"]) != len(answer.frame):
            scratch.replace(scratch.with_name(f"{key}.{rows}.parquet"))
        return answer
    finally:
        scratch.unlink(missing_ok=True)


def path_of(results_dir: Path, key: str, row: Row) -> Path | None:
    """The file of the cell `key`, or None if its stored answer is whole."""
    stats = json.loads(row["stats"] or "{}")
    if "listed" not in stats or stats.get("rows", row["answer_rows"]) == row["answer_rows"]:
        return None
    return results_dir / FOLDER / f"{key}.{int(stats['rows'])}.parquet"


def frames_of(path: Path) -> Iterator[pl.DataFrame]:
    """The rows of a listing's file, a frame at a time."""
    try:
        yield from read_frames(path)
    except (OSError, ValueError):
        raise RrxError(f"{path} is missing or damaged; force=true lists it again") from None
