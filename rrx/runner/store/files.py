"""Files that appear whole or not at all, and Parquet that knows when it is damaged."""

import io
import os
import uuid
import warnings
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


def write_atomically(
    path: Path, content: bytes, sync: bool = True, replacing: bytes | None = None
) -> None:
    """Without `sync`, a loss of power may leave the file damaged.

    With `replacing`, a file that no longer holds that content is left as it is.
    """
    scratch = path.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with scratch.open("wb") as file:
            file.write(content)
            if sync:
                file.flush()
                os.fsync(file.fileno())
        if replacing is None or (path.exists() and path.read_bytes() == replacing):
            scratch.replace(path)
    except OSError as error:
        raise RrxError(f"cannot write {path}: {error.strerror}") from None
    finally:
        with suppress(OSError):
            scratch.unlink()


def set_aside(folder: Path, fault: str, paths: list[Path]) -> None:
    """Warns, and moves `paths` to the store's damaged/: one bad row fails every read of runs/."""
    warnings.warn(f"{fault}; its cell is to be redone", stacklevel=1)
    for path in paths:
        with suppress(OSError):  # moved by another sweep, or not ours to move
            (folder / "damaged").mkdir(exist_ok=True)
            path.replace(folder / "damaged" / f"{path.name}.damaged")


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
