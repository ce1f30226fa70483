"""Files that appear whole or not at all, and Parquet that knows when it is damaged."""

import base64
import io
import os
import time
import uuid
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import polars as pl

from rrx.errors import RrxError

VISIBLE_WITHIN_S = 75.0  # NFS remembers for up to 60 s that a file does not exist

# The Parquet footer holds this mark and the CRC-32 of the file, taken with zeros in its place.
_MARK = b"rrx-crc32:"
_BLANK = b"00000000"
_PROVISIONAL = b" provisional"  # follows the checksum in what a failure wrote
_NOTE, _NOTE_END = b" note:", b";"  # around a note that follows them, compressed and in base 64


class DamagedFileError(RrxError):
    """A file of the store that fails its checksum or cannot be parsed."""


def write_atomically(
    path: Path, content: bytes, sync: bool = True, replacing: bytes | None = None
) -> None:
    """Writes a file by renaming. Without `sync`, a loss of power may leave it damaged.

    With `replacing`, a file that no longer holds that content is left as it is.
    """
    with _staged(path, content, sync) as scratch:
        if replacing is None or (path.exists() and path.read_bytes() == replacing):
            scratch.replace(path)


def write_provisionally(path: Path, frame: pl.DataFrame, sync: bool, note: bytes = b"") -> None:
    """Writes `frame` unless `path` holds a file that was not written by this function.

    What this machine sees of `path` may be out of date, so nothing is renamed over it. A link
    fails at the server if the name is taken, and a file is examined again once it is moved away.
    """
    content = sealed(frame, provisional=True, note=note)
    with _staged(path, content, sync) as scratch, suppress(FileExistsError):
        if _is_provisional(path):
            taken = scratch.with_suffix(".taken")
            with suppress(FileNotFoundError):
                path.replace(taken)
                if _is_provisional(taken):
                    taken.unlink()
                else:
                    taken.replace(path)
        try:
            path.hardlink_to(scratch)
        except OSError:  # the name is taken, or the file system has no links
            with path.open("xb") as file:
                file.write(content)


def refresh(folder: Path) -> None:
    """Has NFS forget what it remembers of `folder`, which it does when the folder changes."""
    for each in (folder.parent, folder):
        with suppress(OSError):
            probe = each / f".{uuid.uuid4().hex}.tmp"
            probe.touch()
            probe.unlink()


def is_settled(path: Path) -> bool:
    """Whether `path` is old enough for every machine to see what was written along with it."""
    try:
        return time.time() - path.stat().st_mtime >= VISIBLE_WITHIN_S
    except OSError:
        return False


@contextmanager
def _staged(path: Path, content: bytes, sync: bool) -> Iterator[Path]:
    """A temporary file beside `path` that holds `content`."""
    scratch = path.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with scratch.open("wb") as file:
            file.write(content)
            if sync:
                file.flush()
                os.fsync(file.fileno())
        yield scratch
    except OSError as error:
        raise RrxError(f"cannot write {path}: {error.strerror}") from None
    finally:
        with suppress(OSError):
            scratch.unlink()


def _is_provisional(path: Path) -> bool:
    try:
        return read_checked(path).rpartition(_MARK)[2].startswith(_PROVISIONAL, len(_BLANK))
    except DamagedFileError:
        return True
    except OSError:
        return False


def set_aside(folder: Path, fault: str, paths: list[Path]) -> None:
    """Warns, and moves `paths` to the store's damaged/: one bad row fails every read of runs/."""
    warnings.warn(f"{fault}; its cell is to be redone", stacklevel=1)
    for path in paths:
        with suppress(OSError):  # moved by another sweep, or not ours to move
            (folder / "damaged").mkdir(exist_ok=True)
            path.replace(folder / "damaged" / f"{path.name}.damaged")


def sealed(frame: pl.DataFrame, provisional: bool = False, note: bytes = b"") -> bytes:
    """`frame` as Parquet with a checksum; `write_provisionally` asks for the other mark.

    A `note` goes into the footer too, where `note_in` finds it without parsing the file.
    """
    buffer, seal = io.BytesIO(), _MARK + _BLANK + _PROVISIONAL * provisional
    if note:
        seal += _NOTE + base64.b64encode(zlib.compress(note, 1)) + _NOTE_END
    frame.write_parquet(buffer, statistics=False, metadata={"checksum": seal.decode()})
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


def note_in(content: bytes) -> bytes | None:
    """The note of a file whose content `read_checked` gave, if it has one."""
    _, mark, tail = content.rpartition(_MARK)
    tail = tail[len(_BLANK) :].removeprefix(_PROVISIONAL)
    if mark and tail.startswith(_NOTE):
        with suppress(ValueError, zlib.error):
            return zlib.decompress(base64.b64decode(tail[len(_NOTE) :].partition(_NOTE_END)[0]))
    return None


def read_frame(path: Path) -> pl.DataFrame:
    return parsed(read_checked(path), path)


def parsed(content: bytes, path: Path) -> pl.DataFrame:
    """The table in `content`, which is that of the file `path`."""
    try:
        return pl.read_parquet(io.BytesIO(content))
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException):
        raise DamagedFileError(f"{path} is damaged") from None
