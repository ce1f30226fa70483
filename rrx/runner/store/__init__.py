"""The result store: a Parquet file for each row, and one for each answer.

    runs/<first two digits of the cell>/<cell>.<experiment and grid, hashed>.parquet
    answers/<first two digits>/<cell>.parquet

A row's file name follows from what it is, and a file appears by renaming. So any number of
writers need no lock, and a cell that is run twice still has one row.
"""

import errno
import io
import json
import os
import warnings
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import polars as pl

from rrx.errors import RrxError
from rrx.runner.cells import Cell, digest
from rrx.runner.store import attempts, files, rows
from rrx.runner.store.files import DamagedFileError
from rrx.runner.store.rows import SCHEMA, Row
from rrx.runner.store.upgrade import upgrade_rows

PLAN_VERSION = 1  # of an experiment's plan.json
RUN_SCHEMA = SCHEMA  # public as rrx.RUN_SCHEMA: the name and type of each column of a row
Folder = str | os.PathLike[str]

_WORTH_SYNCING_S = 0.5  # a quicker cell is cheaper to redo than to flush to the disk


def read_runs(results_dir: Folder, experiment: str | None = None) -> pl.DataFrame:
    """The current rows of the store in `results_dir`: one for each cell, oldest first.

    With the name of an `experiment`, they are those of the cells in its last run.
    """
    if not Path(results_dir).is_dir():
        raise RrxError(f"{results_dir} is not a folder of results")
    stored = read_rows(results_dir)
    if experiment is not None:
        stored = stored.filter(pl.col("cell").is_in(_planned(Path(results_dir), experiment)))
    facts = stored.select("cell", "experiment", "status", "solve_s", "time_limit", "started_at")
    ranks = [
        (*attempts.merit(row), row["experiment"] == experiment, row["cell"], index)
        for index, row in enumerate(facts.iter_rows(named=True))
    ]
    best = {cell: index for *_, cell, index in sorted(ranks)}
    return stored[sorted(best.values())]


def _planned(folder: Path, experiment: str) -> list[str]:
    """The keys of the cells in the experiment's plan."""
    path = folder / experiment / "plan.json"
    try:
        return [str(cell["cell"]) for cell in json.loads(path.read_bytes())["cells"]]
    except (FileNotFoundError, NotADirectoryError):
        names = sorted(str(each.parent.relative_to(folder)) for each in folder.rglob("plan.json"))
        raise RrxError(
            f"{folder} holds no experiment '{experiment}'; it has {', '.join(names) or 'none'}"
        ) from None
    except (OSError, ValueError, KeyError, TypeError):
        raise RrxError(f"{path} is damaged") from None


def read_rows(results_dir: Folder) -> pl.DataFrame:
    """Every row, oldest first. A file that cannot be read is named in a warning and skipped."""
    frames, noted = [], []
    for path in sorted(Path(results_dir, "runs").rglob("*.parquet"), key=str):
        try:
            found = _read_file(path)
            if isinstance(found, dict):
                noted.append(found)
            else:
                frames.append(found)
        except FileNotFoundError:
            continue  # another sweep has just replaced it
        except (RrxError, OSError) as error:
            warnings.warn(f"{error}; its rows are left out", stacklevel=2)
    frames.append(pl.from_dicts(noted, SCHEMA))
    return pl.concat(frames, rechunk=True).sort("started_at", maintain_order=True)


def read_answer(results_dir: Folder, cell: str) -> pl.DataFrame:
    """The stored answer of the cell with the key `cell`."""
    path = _answer_path(Path(results_dir), cell)
    if not path.exists():
        files.refresh(path.parent)  # a merge reads parts that other machines have just written
    try:
        return files.read_frame(path)
    except FileNotFoundError:
        raise RrxError(f"{results_dir} holds no answer of the cell {cell}") from None


def write_rendered(path: Path, content: bytes) -> None:
    """Writes a file of the report. It can be drawn again, so it is not flushed to the disk."""
    files.write_atomically(path, content, sync=False)


class Store:
    """The store in `results_dir`. Opened for writing, it upgrades the rows of older versions.

    A job passes `upgrade=False`, since the command that started it has done that.
    """

    def __init__(self, results_dir: Folder, read_only: bool = False, upgrade: bool = True) -> None:
        self.folder = Path(results_dir)
        self.read_only = read_only
        if upgrade and not read_only:
            upgrade_rows(self.folder)

    def find(self, cell: Cell, afresh: bool = False) -> Row | None:
        """The row that settles the cell, from any experiment, else that of its own last attempt.

        `afresh` is slower, but also sees what another machine has just written.
        """
        own = self._row_path(cell, cell.key)
        if afresh and not self.read_only:
            files.refresh(own.parent)
        found = {path: row for path in self._row_paths(cell.key, own) if (row := self._load(path))}
        settling = [row for row in found.values() if attempts.settles(row, cell)]
        if not settling:
            return found.get(own)
        # Copies of one run are equal in merit, and the first is the cell's own.
        best = max(settling, key=attempts.merit)
        if self._has_answer(best, [*found]):
            return best
        return row if (row := found.get(own)) and row not in settling else None

    def adopt(self, cell: Cell, row: Row) -> Row:
        """Gives the cell's experiment its own copy of a row that was made for another."""
        placed = row | rows.placement(cell)
        if placed != row and placed != self._load(self._row_path(cell, cell.key)):
            self.put(cell, placed)
        return placed

    def put(self, cell: Cell, row: Row, answer: bytes | None = None) -> None:
        """Stores an outcome, unless the store has one that tells more.

        A failure replaces no finished row or answer, visible here or not.
        """
        path, answer_path = self._row_path(cell, cell.key), _answer_path(self.folder, cell.key)
        sync = (row["load_s"] or 0) + (row["solve_s"] or 0) > _WORTH_SYNCING_S
        frame = rows.frame_of(row)
        if row["status"] == "ok":
            if answer is not None:
                files.write_atomically(answer_path, answer, sync)
            files.write_atomically(path, files.sealed(frame, note=rows.as_note(frame)), sync)
        elif (stored := self.find(cell)) is None or attempts.may_replace(row, stored):
            if answer is not None:
                files.write_provisionally(answer_path, pl.read_parquet(io.BytesIO(answer)), sync)
            files.write_provisionally(path, frame, sync, rows.as_note(frame))
        if cell.key_without_data != cell.key:
            self._row_path(cell, cell.key_without_data).unlink(missing_ok=True)

    def put_plans(self, plans: Iterable[Mapping[str, Any]], ended: bool) -> None:
        """Stores each experiment's plan.json, from which its report is drawn.

        Unless the run has `ended`, an earlier plan with more finished cells stays.
        """
        for plan in plans:
            path = self.folder / str(plan["name"]) / "plan.json"
            with suppress(OSError, ValueError, KeyError, TypeError):  # no earlier plan that opens
                old, new = (
                    {cell["cell"] for cell in each["cells"]}
                    for each in (plan if ended else json.loads(path.read_bytes()), plan)
                )
                if self._finished(old - new) > (self._finished(new - old) if old - new else 0):
                    continue
            files.write_atomically(path, json.dumps(plan, indent=1).encode())

    def _finished(self, keys: Iterable[str]) -> int:
        found = (self._row_paths(key, self.folder / "runs" / key[:2] / key) for key in keys)
        return sum(
            any(row and row["status"] == "ok" for row in map(self._load, paths)) for paths in found
        )

    def _row_path(self, cell: Cell, key: str) -> Path:
        place = digest([cell.experiment, cell.grid], 8)
        return self.folder / f"runs/{key[:2]}/{key}.{place}.parquet"

    def _row_paths(self, key: str, own: Path) -> list[Path]:
        """The files of the rows with this key, with the path `own` first."""
        try:
            names = os.listdir(own.parent)  # noqa: PTH208 (a Path for each name is slow)
        except FileNotFoundError:
            return []
        prefix, first = f"{key}.", own.name
        others = [own.with_name(it) for it in names if it.startswith(prefix) and it != first]
        return [own, *others] if first in names else others

    def _load(self, path: Path) -> Row | None:
        try:
            found = _read_file(path)
            if isinstance(found, dict):
                return found
            if len(found) != 1:
                raise DamagedFileError(f"{path} is damaged")
            return found.row(0, named=True)
        except OSError as error:
            if error.errno not in (errno.ENOENT, errno.ESTALE):  # NFS's word for a replaced file
                raise
            return None
        except DamagedFileError as error:
            self._set_aside(str(error), [path])
            return None

    def _has_answer(self, row: Row, row_paths: list[Path]) -> bool:
        path = _answer_path(self.folder, row["cell"])
        if row["answer_rows"] is None:
            return True
        if not self.read_only and not path.exists():
            files.refresh(path.parent)
        try:
            files.read_checked(path)
        except FileNotFoundError:
            if all(map(files.is_settled, row_paths)):
                self._set_aside(f"{path} is missing", row_paths)
            else:
                warnings.warn(f"{path} is missing, or not yet visible here", stacklevel=1)
            return False
        except DamagedFileError as error:
            self._set_aside(str(error), [path, *row_paths])
            return False
        return True

    def _set_aside(self, fault: str, paths: list[Path]) -> None:
        files.set_aside(self.folder, fault, [] if self.read_only else paths)


def _answer_path(folder: Path, key: str) -> Path:
    if not key.replace("-", "").isalnum():
        raise RrxError(f"'{key}' is not the key of a cell")
    return folder / f"answers/{key[:2]}/{key}.parquet"


def _read_file(path: Path) -> Row | pl.DataFrame:
    """The row in the file's note, or else its table of rows."""
    content = files.read_checked(path)
    if (row := rows.noted(content)) is not None:
        return row
    frame = files.parsed(content, path)
    if rows.is_newer(frame):
        raise RrxError(f"{path} was written by a newer rrx")
    return rows.conformed(frame, path)
