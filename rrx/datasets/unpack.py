"""Opens a download. No path inside an archive is ever used on disk."""

import os
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

from rrx.errors import RrxError
from rrx.readers import limits
from rrx.readers.unpack import BLOCK_BYTES, Package


def member_blocks(archive: Path, name: str) -> Iterator[bytes]:
    """The content of the file called `name`, in whichever folder of the archive."""
    if _magic(archive) == b"Rar!":
        return _rar_blocks(archive, name)
    return Package(archive).content(name).blocks()


def looks_whole(path: Path) -> bool:
    """Whether a file ends as its kind does: a stream with its checksum, text with a line break."""
    if _magic(path) == b"Rar!":
        return True  # a cut shows as the member is unpacked
    try:
        package = Package(path)  # which reads an archive's end
        if package.is_bare:
            with path.open("rb") as file:
                file.seek(max(file.seek(0, os.SEEK_END) - 4, 0))
                return file.read().rstrip(b"\0").endswith((b"\n", b"\r", b"PAR1"))
        if package.members is None:
            for _ in package.content().blocks():
                pass
    except RrxError as error:
        if "damaged or cut short" not in str(error):
            raise
        return False
    return True


def _magic(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(4)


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
