"""Streams a file's content out of its compression and its archive, known by their first bytes.

Nothing is written to disk, so no path inside an archive can do harm.
"""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO, Any

from rrx.errors import MissingDataError, RrxError
from rrx.readers import limits

BLOCK_BYTES = 2 * 2**20
KEPT_BYTES = 32 * 2**20  # of a tar's files, whose listing unpacks them anyway

_DAMAGE = (EOFError, zlib.error, lzma.LZMAError, tarfile.TarError, zipfile.BadZipFile)
_NOT_DATA = re.compile(r"(^|/)(__MACOSX/|\.[^/.])|(^|/)(readme|licen[cs]e|meta\.)[^/]*$", re.I)
_EDGE_LISTS = re.compile(r"(^|/)(out\.[^/]+|network_temporal_day\.csv)$")


@dataclass(frozen=True)
class Content:
    """Bytes that can be streamed more than once."""

    name: str
    blocks: Callable[[], Generator[bytes, None, None]]


class Package:
    """A file or folder, and the files inside it if it is a folder or an archive.

    With `packed`, the bytes of a file inside an archive, `path` only names it.
    """

    def __init__(self, path: Path, packed: bytes | None = None) -> None:
        self.path, self._packed = path, packed
        self.members: list[str] | None = None
        self._kept: dict[str, bytes] = {}
        self.is_bare = False  # neither compressed nor an archive
        with self._errors():
            if packed is None and path.is_dir():
                self.kind = "folder"
                self._list(file.name for file in sorted(path.iterdir()) if file.is_file())
                return
            if packed is None and path.stat() and not path.is_file():
                raise RrxError(f"{path} is not a regular file; save a stream to a file first")
            self._size = path.stat().st_size if packed is None else len(packed)
            with self._open() as file:
                self._inspect(file)

    def content(self, member: object = None) -> Content:
        """The bytes of the file, or of the `member` of an archive or folder."""
        if self.members is None:
            if member is not None:
                raise RrxError(f"member is set, but {self.path} is not an archive")
            return Content(self.path.name, lambda: self._blocks(""))
        chosen = self.choose(member)
        if self.kind == "folder":
            return Package(self.path / chosen).content()
        return Content(f"{chosen} in {self.path.name}", lambda: self._blocks(chosen))

    def _open(self) -> io.BufferedReader:
        if self._packed is None:
            return self.path.open("rb")
        return io.BufferedReader(io.BytesIO(self._packed))

    def _inspect(self, file: io.BufferedReader) -> None:
        if file.peek(4)[:4] in (b"PK\x03\x04", b"PK\x05\x06"):
            self.kind = "zip"
            entries = [e for e in zipfile.ZipFile(file).infolist() if not e.filename.endswith("/")]
            self._list(entry.filename for entry in entries)
            _check_expansion(self.path, sum(e.file_size for e in entries), self._size)
            # Python unpacks the other methods without a bound on memory.
            if any(e.flag_bits & 1 or e.compress_type not in (0, 8) for e in entries):
                raise RrxError(f"{self.path} is encrypted or not a plain zip; unpack it first")
            return
        start = file.peek(8)[:8]
        stream = self._decompressed(file, file)
        self.kind = "tar" if stream.peek(512)[257:263] in (b"ustar\0", b"ustar ") else "file"
        self.is_bare = self.kind == "file" and stream.peek(8)[:8] == start
        if self.kind == "tar":
            self._list(self._keeping(_tar(stream)))
            while stream.read(BLOCK_BYTES):  # the checksum comes last
                pass

    def _keeping(self, archive: tarfile.TarFile) -> Iterator[str]:
        """The names of its files. Of two with one name, the first counts."""
        size = 0
        for entry in self._entries(archive):
            if (size := size + entry.size) <= KEPT_BYTES and (file := archive.extractfile(entry)):
                self._kept.setdefault(entry.name, b"".join(iter(partial(file.read, 2**18), b"")))
            yield entry.name

    def _entries(self, archive: tarfile.TarFile) -> Iterator[tarfile.TarInfo]:
        for count, entry in enumerate(archive, 1):
            self._check_count(count)
            _check_expansion(self.path, entry.size, self._size)
            if entry.isfile():
                yield entry

    def _list(self, names: Iterable[str]) -> None:
        self.members = list(islice(names, limits.MAX_MEMBERS + 1))
        self._check_count(len(self.members))

    def _check_count(self, count: int) -> None:
        if count > limits.MAX_MEMBERS:
            raise RrxError(f"{self.path} holds more than the limit of {limits.MAX_MEMBERS:,} files")

    @property
    def data_files(self) -> list[str]:
        """The members that may hold data, unlike a README."""
        return [name for name in self.members or [] if not _NOT_DATA.search(name)]

    def choose(self, wanted: object) -> str:
        """The member that `wanted` names, or with None the one data file."""
        members, data = self.members or [], self.data_files
        if wanted is None:
            found = [name for name in data if _EDGE_LISTS.search(name)] or data
        else:
            found = [name for name in members if name == str(wanted)]
            found = found or [name for name in data if fnmatchcase(f"/{name}", f"*/{wanted}")]
        if len(found) == 1:
            return found[0]
        if not data:
            raise RrxError(f"{self.path} holds no data file")
        problem = "holds several files" if found else f"has no '{wanted}'"
        choices = ", ".join((found or data)[:10]) + (", ..." if len(found or data) > 10 else "")
        raise RrxError(f"{self.path} {problem}; set dataset.member to one of {choices}")

    def _blocks(self, member: str) -> Generator[bytes, None, None]:
        with self._errors(), self._open() as file:
            stream: Any = file
            if self.kind == "zip":
                stream = zipfile.ZipFile(file).open(member)  # noqa: SIM115  closed with `file`
            elif member in self._kept:
                stream = io.BufferedReader(io.BytesIO(self._kept[member]))
                file.seek(0, io.SEEK_END)  # as all of it has been read
            elif self.kind == "tar":
                archive = _tar(self._decompressed(file, file))
                entry = next(entry for entry in self._entries(archive) if entry.name == member)
                stream = archive.extractfile(entry)
            if self.is_bare:
                _check_expansion(self.path, size := self.path.stat().st_size, size)
            else:
                stream = self._decompressed(stream, file)
            yield from iter(lambda: stream.read(BLOCK_BYTES), b"")

    def _decompressed(self, stream: Any, file: IO[bytes]) -> io.BufferedReader:
        magic = stream.peek(10)[:10]
        if magic.startswith(b"\x1f\x8b"):
            stream = gzip.GzipFile(fileobj=stream)
        elif re.match(rb"BZh[1-9](1AY&SY|\x17rE8P\x90)", magic):
            stream = bz2.BZ2File(stream)
        elif magic.startswith(b"\xfd7zXZ\0"):
            stream = lzma.LZMAFile(stream)  # noqa: SIM115  closed with `file`
        elif magic.startswith(b"\x28\xb5\x2f\xfd"):
            import pyarrow  # slow to import

            stream = pyarrow.CompressedInputStream(stream, "zstd")
        elif magic.startswith((b"Rar!\x1a", b"7z\xbc\xaf")):
            raise RrxError(f"{self.path} is a RAR or 7z archive; unpack it first")
        elif magic.startswith(b"\xd0\xcf\x11\xe0"):
            raise RrxError(f"{self.path} is an old or encrypted workbook; save it as .xlsx or CSV")
        return io.BufferedReader(_Metered(stream, file, self.path))

    @contextmanager
    def _errors(self) -> Iterator[None]:
        try:
            yield
        except RrxError:
            raise
        except FileNotFoundError:
            raise MissingDataError(f"{self.path}: no such file") from None
        except (OSError, ValueError, RuntimeError, OverflowError, *_DAMAGE) as error:
            if isinstance(error, OSError) and error.strerror:
                raise RrxError(f"cannot read {self.path}: {error.strerror}") from None
            raise RrxError(f"{self.path} is damaged or cut short ({error})") from None


class _Metered(io.RawIOBase):
    """Stops a decompression bomb as soon as its output outruns the file's bytes read so far."""

    def __init__(self, stream: IO[bytes], file: IO[bytes], path: Path) -> None:
        self._stream, self._file, self._path, self._size = stream, file, path, 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._stream.read(min(len(buffer), BLOCK_BYTES))
        self._size += len(data)
        _check_expansion(self._path, self._size, self._file.tell())
        buffer[: len(data)] = data
        return len(data)


def _tar(stream: IO[bytes]) -> tarfile.TarFile:
    return tarfile.open(fileobj=stream, mode="r|", bufsize=2**16)


def _check_expansion(path: Path, unpacked: int, packed: int) -> None:
    if unpacked > limits.MAX_UNPACKED_BYTES:
        raise RrxError(f"{path} holds more than the limit of {limits.MAX_UNPACKED_BYTES:,} bytes")
    if unpacked > limits.EXPANSION_ALLOWANCE + limits.MAX_EXPANSION * packed:
        raise RrxError(
            f"{path} unpacks to more than the limit of {limits.MAX_EXPANSION} times its size; "
            "if it is real data, unpack it first"
        )
