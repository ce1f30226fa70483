"""Writes the tables that `answer=` and `chains=` name."""

import io
import json
from collections.abc import Sequence
from pathlib import Path

import polars as pl

from rrx.errors import RrxError
from rrx.runner.cells import Cell
from rrx.runner.store import files, read_answer
from rrx.runner.store.rows import Row

_PLACES = ("experiment", "grid")
_ISO = "%Y-%m-%dT%H:%M:%S%.f"


def checked_path(
    given: object,
    cells: Sequence[Cell],
    key: str = "answer",
    suffixes: Sequence[str] = (".csv", ".parquet"),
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

    def answer(cell: Cell, row: Row) -> pl.DataFrame:
        if row["answer_rows"] is None:
            return pl.DataFrame([json.loads(row["stats"])])
        return read_answer(results_dir, cell.key)

    write_together(path, [(cell, answer(cell, row)) for cell, row in done])


def write_together(path: Path, tables: Sequence[tuple[Cell, pl.DataFrame]]) -> None:
    """Writes the tables of a sweep as one, led by the keys that tell its cells apart."""
    frames, repeated = [], any(cell.repeat for cell, _ in tables)
    places = [name for name in _PLACES if len({getattr(cell, name) for cell, _ in tables}) > 1]
    has_added = any(cell.added for cell, _ in tables)
    for cell, frame in tables:
        keys = {name: getattr(cell, name) for name in places if getattr(cell, name) is not None}
        keys |= {"algorithm": cell.solver_name} if has_added else {}
        keys |= cell.point | ({"repeat": cell.repeat} if repeated else {})
        leading = [
            pl.lit(json.dumps(value) if isinstance(value, list | dict) else value).alias(key)
            for key, value in keys.items()
        ]
        frames.append(frame.with_columns(leading).select(*keys, *frame.columns))
    write_table(path, pl.concat(frames, how="diagonal_relaxed"))


def write_table(path: Path, table: pl.DataFrame) -> None:
    """Writes `table` to `path`: as CSV, in which text stays text, or else as Parquet."""
    buffer = io.BytesIO()
    if path.suffix.lower() == ".csv":
        from rrx.datasets.writers import guarded  # slow to import

        texts = table.select(pl.col(pl.String, pl.Categorical, pl.Enum).cast(pl.String))
        table = table.with_columns(map(guarded, texts))
        table.columns = guarded(pl.Series(table.columns, dtype=pl.String)).to_list()
        table.with_columns(
            pl.selectors.duration().dt.to_string("iso"),
            pl.selectors.datetime(time_zone=None).dt.to_string(_ISO),
            pl.selectors.datetime(time_zone="*").dt.to_string(f"{_ISO}%:z"),
        ).write_csv(buffer)
    else:
        table.write_parquet(buffer)
    files.write_atomically(path, buffer.getvalue())
