"""The result store: a Parquet file for each row, and one for each answer.

    runs/<first two digits of the cell>/<cell>.<experiment and grid, hashed>.parquet
    answers/<first two digits>/<cell>.parquet

A row's file name follows from what it is, and a file appears by renaming. So any number of
writers need no lock, and a cell that is run twice still has one row.
"""

import os
import warnings
from pathlib import Path

import polars as pl

from rrx.errors import RrxError
from rrx.runner.cells import Cell, digest
from rrx.runner.store import files, rows
from rrx.runner.store.files import DamagedFileError
from rrx.runner.store.rows import SCHEMA, Row
from rrx.runner.store.upgrade import upgrade_rows

PLAN_VERSION = 1  # of an experiment's plan.json
RUN_SCHEMA = SCHEMA  # public as rrx.RUN_SCHEMA: the name and type of each column of a row
Folder = str | os.PathLike[str]

_WORTH_SYNCING_S = 0.5  # a quicker cell is cheaper to redo than to flush to the disk


def read_runs(results_dir: Folder) -> pl.DataFrame:
    """Every row, oldest first. A file that cannot be read is named in a warning and skipped."""
    frames = [pl.DataFrame(schema=SCHEMA)]
    for path in sorted(Path(results_dir, "runs").rglob("*.parquet")):
        try:
            frames.append(_read_rows(path))
        except FileNotFoundError:
            continue  # another sweep has just replaced it
        except (RrxError, OSError) as error:
            warnings.warn(f"{error}; its rows are left out", stacklevel=2)
    return pl.concat(frames, rechunk=True).sort("started_at", maintain_order=True)


def read_answer(results_dir: Folder, cell: str) -> pl.DataFrame:
    try:
        return files.read_frame(_answer_path(Path(results_dir), cell))
    except FileNotFoundError:
        raise RrxError(f"{results_dir} holds no answer of the cell {cell}") from None


def write_rendered(path: Path, content: bytes) -> None:
    """A file of the report. It can be rendered again, so it is not flushed to the disk."""
    files.write_atomically(path, content, sync=False)


class Store:
    """The store in `results_dir`. Opened for writing, it upgrades the rows of older versions.

    A job passes `upgrade=False`, since the command that started it has done that.
    """

    def __init__(self, results_dir: Folder, read_only: bool = False, upgrade: bool = True) -> None:
        self.folder = Path(results_dir)
        self._read_only = read_only
        if upgrade and not read_only:
            upgrade_rows(self.folder)

    def find(self, cell: Cell) -> Row | None:
        """The cell's finished row from any experiment, else the row of its own last failure."""
        own = self._row_path(cell, cell.key)
        found = {path: self._load(path) for path in self._row_paths(cell.key, own)}
        finished = [row for row in found.values() if row is not None and row["status"] == "ok"]
        if not finished:
            return found.get(own)
        newest = max(finished, key=lambda row: row["started_at"])
        return newest if self._has_answer(newest, [*found]) else None

    def adopt(self, cell: Cell, row: Row) -> Row:
        """Gives the cell's experiment its own copy of a row that was made for another."""
        placed = row | rows.placement(cell)
        if placed != row and placed != self._load(self._row_path(cell, cell.key)):
            self.put(cell, placed)
        return placed

    def put(self, cell: Cell, row: Row, answer: bytes | None = None) -> None:
        """Stores an outcome. A failure replaces neither a finished row nor its answer."""
        path = self._row_path(cell, cell.key)
        if row["status"] != "ok" and (known := self.find(cell)) and known["status"] == "ok":
            return
        sync = (row["load_s"] or 0) + (row["solve_s"] or 0) > _WORTH_SYNCING_S
        if answer is not None:
            files.write_atomically(_answer_path(self.folder, cell.key), answer, sync)
        files.write_atomically(path, files.sealed(rows.frame_of(row)), sync)
        if cell.key_without_data != cell.key:
            self._row_path(cell, cell.key_without_data).unlink(missing_ok=True)

    def _row_path(self, cell: Cell, key: str) -> Path:
        place = digest([cell.experiment, cell.grid], 8)
        return self.folder / "runs" / key[:2] / f"{key}.{place}.parquet"

    def _row_paths(self, key: str, own: Path) -> list[Path]:
        """With the cell's own first."""
        try:
            names = os.listdir(own.parent)  # noqa: PTH208 (a Path for each name is slow)
        except FileNotFoundError:
            return []
        paths = [own.with_name(name) for name in names if name.startswith(f"{key}.")]
        return sorted(paths, key=lambda path: path != own)

    def _load(self, path: Path) -> Row | None:
        try:
            frame = _read_rows(path)
            if len(frame) != 1:
                raise DamagedFileError(f"{path} is damaged")
            return frame.row(0, named=True)
        except FileNotFoundError:
            return None
        except DamagedFileError as error:
            self._set_aside(str(error), [path])
            return None

    def _has_answer(self, row: Row, row_paths: list[Path]) -> bool:
        path = _answer_path(self.folder, row["cell"])
        try:
            if row["answer_rows"] is not None:
                files.read_checked(path)
        except (FileNotFoundError, DamagedFileError):
            self._set_aside(f"{path} is damaged or missing", [path, *row_paths])
            return False
        return True

    def _set_aside(self, fault: str, paths: list[Path]) -> None:
        files.set_aside(self.folder, fault, [] if self._read_only else paths)


def _answer_path(folder: Path, key: str) -> Path:
    if not key.replace("-", "").isalnum():
        raise RrxError(f"'{key}' is not the key of a cell")
    return folder / "answers" / key[:2] / f"{key}.parquet"


def _read_rows(path: Path) -> pl.DataFrame:
    frame = files.read_frame(path)
    if rows.is_newer(frame):
        raise RrxError(f"{path} was written by a newer rrx")
    return rows.conformed(frame, path)
