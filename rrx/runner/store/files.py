"""Files that appear whole or not at all, and Parquet that knows when it is damaged."""

import io
import os
import uuid
import zlib
from contextlib import suppress
from pathlib import Path

import polars as pl

from rrx.errors import RrxError

# The Parquet footer holds this mark and the CRC-32 of the file, taken with zeros in its place.
_MARK = b"rrx-crc32:"
_BLANK = b"00000000"


class DamagedFileError(RrxError):
    pass


def write_atomically(path: Path, content: bytes, sync: bool = True) -> None:
    """Without `sync`, a loss of power may leave the file damaged."""
    scratch = path.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with scratch.open("wb") as file:
            file.write(content)
            if sync:
                file.flush()
                os.fsync(file.fileno())
        scratch.replace(path)
    except OSError as error:
        raise RrxError(f"cannot write {path}: {error.strerror}") from None
    finally:
        with suppress(OSError):
            scratch.unlink()


def sealed(frame: pl.DataFrame) -> bytes:
    buffer = io.BytesIO()
    frame.write_parquet(buffer, statistics=False, metadata={"checksum": (_MARK + _BLANK).decode()})
    content = buffer.getvalue()
    head, mark, tail = content.rpartition(_MARK)
    return head + mark + b"%08x" % zlib.crc32(content) + tail[len(_BLANK) :]


def read_checked(path: Path) -> bytes:
    """The file's content, checked if it is sealed. Other tools write files without a seal."""
    content = path.read_bytes()
    head, mark, tail = content.rpartition(_MARK)
    if mark:
        blanked = head + mark + _BLANK + tail[len(_BLANK) :]
        intact = tail[: len(_BLANK)] == b"%08x" % zlib.crc32(blanked)
    else:
        intact = content[:4] == content[-4:] == b"PAR1"
    if not intact:
        raise DamagedFileError(f"{path} is damaged")
    return content


def read_frame(path: Path) -> pl.DataFrame:
    try:
        return pl.read_parquet(io.BytesIO(read_checked(path)))
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException):
        raise DamagedFileError(f"{path} is damaged") from None
