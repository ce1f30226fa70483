"""Writes the tables that `answer=` and `chains=` name."""

import io
import json
from collections.abc import Iterator, Sequence
from pathlib import Path

import polars as pl

from rrx.answer.files import SUFFIXES, as_csv, write_frames
from rrx.errors import RrxError
from rrx.runner.cells import Cell
from rrx.runner.store import files, listings, read_answer
from rrx.runner.store.rows import Row

_PLACES = ("experiment", "grid")


def checked_path(
    given: object,
    cells: Sequence[Cell],
    key: str = "answer",
    suffixes: Sequence[str] = SUFFIXES,
) -> Path:
    """The file that `key` names. Refuses before the work, not after it."""
    path = Path(str(given))
    if path.suffix.lower() not in suffixes or path.is_dir():
        raise RrxError(f"{key} must name a {' or '.join(suffixes)} file, not '{given}'")
    inputs = {cell.config["dataset"].get(name) for cell in cells for name in ("path", "vertices")}
    if path.resolve() in {Path(str(each)).resolve() for each in inputs if each is not None}:
        raise RrxError(f"{key}={given} would overwrite the data")
    return path


def write_answers(path: Path, results_dir: Path, done: Sequence[tuple[Cell, Row]]) -> None:
    """Writes the stored answers of these cells, or what they measured."""

    def frames(cell: Cell, row: Row) -> Iterator[pl.DataFrame]:
        if row["answer_rows"] is None:
            return iter([pl.DataFrame([json.loads(row["stats"])])])
        if (listing := listings.path_of(results_dir, cell.key, row)) is not None:
            return listings.frames_of(listing)
        return iter([read_answer(results_dir, cell.key)])

    if not any(listings.path_of(results_dir, cell.key, row) for cell, row in done):
        write_together(path, [(cell, next(frames(cell, row))) for cell, row in done])
        return
    cells = [*zip(done, _leading([cell for cell, _ in done]), strict=True)]
    heads = [_led(next(frames(*ended)).clear(), keys) for ended, keys in cells]
    columns = pl.concat(heads, how="diagonal_relaxed")
    led = (_led(frame, keys) for ended, keys in cells for frame in frames(*ended))
    write_frames(path, (pl.concat([columns, frame], how="diagonal_relaxed") for frame in led))


def write_together(path: Path, tables: Sequence[tuple[Cell, pl.DataFrame]]) -> None:
    """Writes the tables of a sweep as one, led by the keys that tell its cells apart."""
    leading = _leading([cell for cell, _ in tables])
    frames = [_led(frame, keys) for (_, frame), keys in zip(tables, leading, strict=True)]
    write_table(path, pl.concat(frames, how="diagonal_relaxed"))


def write_table(path: Path, table: pl.DataFrame) -> None:
    """Writes `table` to `path`: as CSV, in which text stays text, or else as Parquet."""
    buffer = io.BytesIO()
    if path.suffix.lower() == ".csv":
        as_csv(table).write_csv(buffer)
    else:
        table.write_parquet(buffer)
    files.write_atomically(path, buffer.getvalue())


def _leading(cells: Sequence[Cell]) -> Iterator[dict[str, object]]:
    """For each cell, the keys that tell it from the others."""
    repeated, has_added = any(cell.repeat for cell in cells), any(cell.added for cell in cells)
    places = [name for name in _PLACES if len({getattr(cell, name) for cell in cells}) > 1]
    for cell in cells:
        keys = {name: getattr(cell, name) for name in places if getattr(cell, name) is not None}
        keys |= {"algorithm": cell.solver_name} if has_added else {}
        yield keys | cell.point | ({"repeat": cell.repeat} if repeated else {})


def _led(frame: pl.DataFrame, keys: dict[str, object]) -> pl.DataFrame:
    leading = [
        pl.lit(json.dumps(value) if isinstance(value, list | dict) else value).alias(key)
        for key, value in keys.items()
    ]
    return frame.with_columns(leading).select(*keys, *frame.columns)
