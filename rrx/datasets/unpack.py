"""Streams one member out of a downloaded archive. No path inside it is ever used on disk."""

from collections.abc import Iterator
from pathlib import Path, PurePosixPath

from rrx.errors import RrxError
from rrx.readers import limits
from rrx.readers.unpack import BLOCK_BYTES, Package


def member_blocks(archive: Path, name: str) -> Iterator[bytes]:
    """The content of the file called `name`, in whichever folder of the archive."""
    with archive.open("rb") as file:
        is_rar = file.read(4) == b"Rar!"
    return _rar_blocks(archive, name) if is_rar else Package(archive).content(name).blocks()


def _rar_blocks(archive: Path, name: str) -> Iterator[bytes]:
    try:
        import libarchive
    except (ImportError, OSError, AttributeError, TypeError):  # it loads the C library on import
        raise RrxError("a RAR archive needs the system's libarchive, which is missing") from None
    try:
        with libarchive.file_reader(str(archive)) as entries:
            for entry in entries:
                if entry.isfile and PurePosixPath(str(entry.pathname)).name == name:
                    if (entry.size or 0) > limits.MAX_UNPACKED_BYTES:
                        raise RrxError(f"'{name}' in the RAR archive is too large to unpack")
                    yield from entry.get_blocks(BLOCK_BYTES)
                    return
    except libarchive.ArchiveError:
        raise RrxError("the RAR archive is damaged") from None
    raise RrxError(f"the RAR archive has no '{name}'")
