"""Opens a Parquet file, or a folder of Parquet parts, as a table."""

import base64
import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import unquote

import polars as pl

from rrx.errors import RrxError
from rrx.readers.formats.manifest import PARQUET_KEY, Manifest
from rrx.readers.formats.objects import ODD_OFFSET, arrow_frame, frame_table
from rrx.readers.tables.table import Table


def file_table(name: str, source: Path | bytes) -> tuple[Table, Manifest | None]:
    """The table in one file, and what `write_graph` recorded beside it."""
    with errors_of(name):
        rows, about = _scan(source)
    return _table(name, rows), None if about is None else Manifest.from_json(name, about)


def parts_in(folder: Path, member: object = None) -> list[Path]:
    """The files of `folder` and of its subfolders named `key=value`, if all are Parquet."""
    entries = sorted(folder.glob("[!._]*")) if folder.is_dir() else []
    parts = [entry for entry in entries if entry.is_file() and entry.match(str(member or "*"))]
    if any(part.suffix.lower() not in (".parquet", ".pq", ".parq") for part in parts):
        return []
    inner = (entry for entry in entries if "=" in entry.name and not entry.is_symlink())
    return parts + [part for entry in inner for part in parts_in(entry, member)]


def parts_table(folder: Path, member: object) -> Table | None:
    """The parts in `folder` as one table; None if their columns differ, or one is a whole graph."""
    frames, headers = [], set()
    for part in parts_in(folder, member):
        with errors_of(part.name):
            rows, about = _scan(part)
            headers.add(tuple(rows.collect_schema()))
        if about is not None:
            return None
        pairs = (name.split("=", 1) for name in part.relative_to(folder).parts[:-1])
        frames.append(rows.with_columns(pl.lit(unquote(value)).alias(key) for key, value in pairs))
    if len(headers) != 1:
        return None
    table = _table(folder.name, pl.concat(frames, how="vertical_relaxed"))
    table.notes += [f"{len(frames):,} parts read as one table"] * (len(frames) > 1)
    return table


def _table(name: str, rows: pl.LazyFrame) -> Table:
    with errors_of(name):
        table = frame_table(name, rows)
    table.fetch = errors_of(name)(table.fetch)  # the columns are read later
    return table


@contextmanager
def errors_of(name: str) -> Iterator[None]:
    """Turns the errors of a damaged file into an RrxError."""
    try:
        yield
    except RrxError:
        raise
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError, ValueError) as error:
        problem = str(error).partition("\n")[0][:200]
        raise RrxError(f"{name} is not a sound Parquet file ({problem})") from None


def _scan(source: Path | bytes) -> tuple[pl.LazyFrame, str | None]:
    source = source.resolve() if isinstance(source, Path) else source
    with source.open("rb") if isinstance(source, Path) else io.BytesIO(source) as file:
        metadata = pl.read_parquet_metadata(file)
        # polars panics at a zone such as +05:30, so it must not see the schema.
        if ODD_OFFSET.search(base64.b64decode(metadata.get("ARROW:schema", "")).decode("latin-1")):
            import pyarrow.parquet  # slow to import

            rows = arrow_frame(pyarrow.parquet.ParquetFile(file).read()).lazy()
        else:
            rows = pl.scan_parquet(source, glob=False, hive_partitioning=False)
    return rows, metadata.get(PARQUET_KEY)
