"""Writes rows as CSV or Parquet, one frame after another, so that they need not fit in memory."""

import uuid
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain
from pathlib import Path

import polars as pl

from rrx.errors import RrxError

SUFFIXES = (".csv", ".parquet")
_ISO = "%Y-%m-%dT%H:%M:%S%.f"


def write_frames(path: Path, frames: Iterable[pl.DataFrame]) -> None:
    """Writes one or more frames with the same columns as a file that appears whole or not at all.

    A column's type may widen from one frame to the next.
    """
    scratch = path.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.suffix.lower() == ".csv":
            with scratch.open("wb") as file:
                for number, frame in enumerate(frames):
                    as_csv(frame).write_csv(file, include_header=not number)
        else:
            _write_parquet(scratch, iter(frames))
        scratch.replace(path)
    except OSError as error:
        raise RrxError(f"cannot write {path}: {error.strerror}") from None
    finally:
        with suppress(OSError):
            scratch.unlink()


def read_frames(path: Path) -> Iterator[pl.DataFrame]:
    """The rows of a Parquet file from `write_frames`, a frame at a time."""
    from pyarrow import parquet  # slow to import

    with parquet.ParquetFile(path, page_checksum_verification=True) as file:
        for group in range(file.num_row_groups):
            yield pl.DataFrame(file.read_row_group(group))


def as_csv(table: pl.DataFrame) -> pl.DataFrame:
    """The table with times in ISO 8601, and with text that no spreadsheet takes for a formula."""
    from rrx.datasets.writers import guarded  # slow to import

    texts = table.select(pl.col(pl.String, pl.Categorical, pl.Enum).cast(pl.String))
    table = table.with_columns(map(guarded, texts))
    table.columns = guarded(pl.Series(table.columns, dtype=pl.String)).to_list()
    return table.with_columns(
        pl.selectors.duration().dt.to_string("iso"),
        pl.selectors.datetime(time_zone=None).dt.to_string(_ISO),
        pl.selectors.datetime(time_zone="*").dt.to_string(f"{_ISO}%:z"),
    )


def _write_parquet(path: Path, frames: Iterator[pl.DataFrame]) -> None:
    from pyarrow import parquet  # slow to import

    first = next(frames)
    schema = first.to_arrow().schema
    with parquet.ParquetWriter(path, schema, compression="zstd", write_page_checksum=True) as file:
        for frame in chain([first], frames):
            if frame.schema != first.schema:
                break
            file.write_table(frame.to_arrow())
        else:
            return
    narrow = path.replace(path.with_name(f".{uuid.uuid4().hex}.tmp"))
    try:
        widened = (earlier.cast(frame.schema) for earlier in read_frames(narrow))
        _write_parquet(path, chain(widened, [frame], frames))
    finally:
        narrow.unlink(missing_ok=True)
