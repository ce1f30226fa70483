"""Gives the rows of older versions today's columns, so that a plain read of the folder works.

A file keeps its name and every value, `format_version` included, and is replaced by renaming. So
a reader finds each row exactly once at any moment, and two upgrades at once write the same.
"""

import io
import os
import warnings
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import polars as pl

from rrx.errors import RrxError
from rrx.runner.store import files, rows
from rrx.runner.store.files import DamagedFileError


def upgrade_rows(folder: Path) -> None:
    """Upgrades the store in `folder`, and sets aside the files that are damaged.

    Old rows can arrive at any time, copied in or written by an older rrx. So the store records
    each file that was checked, by name, size and time, and only those are not opened again.
    """
    record = folder / "jobs" / "checked_rows"
    try:
        before = set(record.read_bytes().splitlines())
    except OSError:
        before = set()
    checked = set()
    for path, stamp in _stamped(str(folder / "runs")):
        try:
            if stamp in before or _upgrade(Path(path)):
                checked.add(stamp)
        except FileNotFoundError:
            continue  # another sweep has just removed it
        except DamagedFileError as error:
            files.set_aside(folder, str(error), [Path(path)])
        except (RrxError, OSError) as error:
            warnings.warn(f"{error}; older rows keep their columns for now", stacklevel=1)
            break
    if checked != before:
        with suppress(RrxError):  # it only saves time
            files.write_atomically(record, b"\n".join(sorted(checked)), sync=False)


def _stamped(folder: str) -> Iterator[tuple[str, bytes]]:
    """Each Parquet file below, with what tells that it has not changed."""
    with suppress(OSError), os.scandir(folder) as listing:
        for entry in list(listing):
            if entry.is_dir(follow_symlinks=False):
                yield from _stamped(entry.path)
            elif entry.name.endswith(".parquet"):
                with suppress(FileNotFoundError):
                    stats = entry.stat()
                    stamp = (
                        f"{rows.FORMAT_VERSION} {entry.name} {stats.st_size} {stats.st_mtime_ns}"
                    )
                    yield entry.path, os.fsencode(stamp)


def _upgrade(path: Path) -> bool:
    """Gives a file the columns that it lacks. Returns whether it was fine as it stood."""
    content = files.read_checked(path)
    if rows.noted(content) is not None:
        return True
    with suppress(pl.exceptions.PolarsError, pl.exceptions.PanicException):
        if pl.read_parquet_schema(io.BytesIO(content)).keys() >= rows.SCHEMA.keys():
            return True
    frame = files.read_frame(path)
    if rows.is_newer(frame):
        return True
    upgraded = rows.conformed(frame, path).hstack(frame.drop(rows.SCHEMA, strict=False))
    files.write_atomically(path, files.sealed(upgraded), replacing=content)
    return False
