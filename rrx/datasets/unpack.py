"""Copies one member out of a downloaded archive.

The caller names the output, so no path inside an archive is ever used on disk.
"""

import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from fnmatch import fnmatchcase
from io import BufferedIOBase
from pathlib import Path

from rrx.errors import RrxError

MAX_MEMBER_BYTES = 16 * 2**30
_BLOCK = 2**20

Members = Iterator[tuple[str, Iterator[bytes]]]


def extract(archive: Path, pattern: str, sink: BufferedIOBase) -> None:
    """Writes the first file whose path ends in `pattern`, in which `*` is any text."""
    try:
        for name, blocks in _members(archive):
            if fnmatchcase(f"/{name}", f"*/{pattern}"):
                size = 0
                for block in blocks:
                    size += sink.write(block)
                    if size > MAX_MEMBER_BYTES:
                        raise RrxError(f"'{pattern}' is over {MAX_MEMBER_BYTES:,} bytes")
                return
    except (tarfile.TarError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        raise RrxError("it is not a whole zip, tar or RAR archive") from None
    raise RrxError(f"the archive has no '{pattern}'")


def _members(archive: Path) -> Members:
    with archive.open("rb") as file:
        magic = file.read(4)
    if magic == b"Rar!":
        return _rar_members(archive)
    return _zip_members(archive) if magic.startswith(b"PK") else _tar_members(archive)


def _zip_members(archive: Path) -> Members:
    with zipfile.ZipFile(archive) as opened:
        for entry in opened.infolist():
            if not entry.is_dir():
                with opened.open(entry) as stream:
                    yield entry.filename, iter(lambda: stream.read(_BLOCK), b"")


def _tar_members(archive: Path) -> Members:
    with tarfile.open(archive) as opened:
        for entry in opened:
            if entry.isfile() and (stream := opened.extractfile(entry)):
                yield entry.name, iter(lambda: stream.read(_BLOCK), b"")


def _rar_members(archive: Path) -> Members:
    try:
        import libarchive
    except (ImportError, OSError, AttributeError, TypeError):  # it loads the C library on import
        raise RrxError("a RAR archive needs the system's libarchive, which is missing") from None

    def blocks(entry: libarchive.ArchiveEntry) -> Iterator[bytes]:
        try:
            yield from entry.get_blocks(_BLOCK)
        except libarchive.ArchiveError:
            raise EOFError from None

    try:
        with libarchive.file_reader(str(archive)) as opened:
            yield from ((entry.pathname, blocks(entry)) for entry in opened if entry.isfile)
    except libarchive.ArchiveError:
        raise EOFError from None
