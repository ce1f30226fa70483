"""Turns bytes in any usual encoding into blocks of whole UTF-8 lines that end in a line feed."""

import codecs
import re
from collections.abc import Iterator
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from rrx.errors import RrxError
from rrx.readers import limits, unpack
from rrx.readers.unpack import Content

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
# Windows keeps the five bytes that its code page leaves undefined, so distinct labels stay so.
_WINDOWS = "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256))
_UTF8_LETTER = re.compile(rb"[\xc3-\xc5][\x80-\xbf]|\xe2\x80[\x80-\xbf]")


class Block(NamedTuple):
    """Some whole lines of a text."""

    line: int  # the number of its first line, from 1
    data: bytes


class Text:
    """The content of a file as lines of UTF-8. Its `head` is at hand; the rest is streamed."""

    def __init__(self, content: Content, encoding: str | None) -> None:
        self.name = content.name
        self.notes: list[str] = []
        self._content, self._encoding = content, encoding
        self.is_guessed = False  # to be Windows-1252
        self._seen_utf8 = False
        self._rest = self._lines()
        self.head = b""  # the first lines; a block ends early before a very long one
        while len(self.head) < unpack.BLOCK_BYTES // 2 and (block := next(self._rest, None)):
            self.head += block.data
        if not self.head or (self.head.isspace() and len(self.head) < 2**20):
            raise RrxError(f"{self.name} is empty")

    def blocks(self) -> Iterator[Block]:
        """All of the text, `head` first. It can be read once."""
        yield Block(1, self.head)
        yield from self._rest

    def error(self, line: int, problem: str) -> RrxError:
        return RrxError(f"{self.name}, line {line}: {problem}")

    def _lines(self) -> Iterator[Block]:
        line, pending = 1, b""
        for piece, following in pairwise(chain(self._transcoded(), [None])):
            assert piece is not None
            if b"\0" in piece:
                at = line + (pending + piece[: piece.index(b"\0")]).count(b"\n")
                raise self.error(at, "a NUL byte: this is not text, or needs dataset.encoding")
            if following is None:
                data, pending = (pending + piece).rstrip(b"\x1a"), b""  # DOS's end-of-file mark
            elif end := _last_break(piece, pending.count(b'"')):
                data, pending = b"".join((pending, memoryview(piece)[:end])), piece[end:]
            else:
                data, pending = b"", pending + piece
            if len(pending) > limits.MAX_LINE_BYTES:
                raise self.error(line, f"longer than the limit of {limits.MAX_LINE_BYTES:,} bytes")
            if data := _unix_lines(data):
                yield Block(line, data if data.isascii() else self._as_utf8(line, data))
                line += _count(data, "\n", len(data))

    def _transcoded(self) -> Iterator[bytes]:
        decoder = None
        try:
            for index, data in enumerate(self._content.blocks()):
                if index == 0:
                    self._encoding = _marked_encoding(data, self._encoding)
                    if self._encoding not in (None, "utf-8"):
                        decoder = codecs.getincrementaldecoder(str(self._encoding))()
                        self.notes.append(f"text in {self._encoding}")
                yield decoder.decode(data).encode() if decoder else data
            if decoder:
                yield decoder.decode(b"", final=True).encode()
        except UnicodeError:
            problem = f"{self.name} is not valid {self._encoding}"
            raise RrxError(f"{problem}; set dataset.encoding") from None

    def _as_utf8(self, line: int, data: bytes) -> bytes:
        try:
            data.decode()
        except UnicodeDecodeError as error:
            line += data.count(b"\n", 0, error.start)
            if self._encoding or self._seen_utf8 or _UTF8_LETTER.search(data):
                problem = "not UTF-8, unlike the rest; mend it, or set dataset.encoding"
                raise self.error(line, problem) from None
            if not self.is_guessed:
                self.notes.append("not UTF-8, so read as Windows-1252 (else set dataset.encoding)")
            self.is_guessed = True
            return codecs.charmap_decode(data, "strict", _WINDOWS)[0].encode()
        if self.is_guessed:
            raise self.error(line, "UTF-8 follows text that is not; set dataset.encoding")
        self._seen_utf8 = True
        # Files that were joined have a mark at the start of each part.
        return data.replace(codecs.BOM_UTF8, b"")


def single_spaced(data: bytes) -> bytes:
    """Lines whose words are parted by one space, with none at either end."""
    data = data.replace(b"\t", b" ")
    if not data.isascii():
        data = data.replace("\xa0".encode(), b" ")
    blank = np.frombuffer(data, np.uint8) <= ord(" ")
    if not (blank[:1].any() or (blank[1:] & blank[:-1]).any()):  # much faster than searching
        return data
    while b"  " in data:
        data = data.replace(b"  ", b" ")
    return data.replace(b" \n", b"\n").replace(b"\n ", b"\n").removeprefix(b" ")


def shown(value: object) -> str:
    """A piece of the input, short and safe enough for a message."""
    text = value.decode(errors="replace") if isinstance(value, bytes) else str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def _marked_encoding(start: bytes, given: str | None) -> str | None:
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    if given is not None:
        return codecs.lookup(given).name
    even, odd = start[:400:2].count(0), start[1:400:2].count(0)
    if max(even, odd) > len(start[:400]) / 4 and min(even, odd) < max(even, odd) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _last_break(data: bytes, quotes: int) -> int:
    """The end of the last whole line, if possible outside quotes; `quotes` of them came before."""
    end = data.rfind(b"\n") + 1 or data.rfind(b"\r", 0, -1) + 1
    quotes, earlier = quotes + (_count(data, '"', end) if b'"' in data else 0), end
    for _ in range(1000):
        if quotes % 2 == 0:
            return earlier or end
        previous = data.rfind(b"\n", 0, earlier - 1) + 1
        quotes, earlier = quotes - data.count(b'"', previous, earlier), previous
    return end


def _count(data: bytes, character: str, end: int) -> int:
    """How often it occurs before `end`. NumPy counts several times as fast as `bytes` does."""
    return int(np.count_nonzero(np.frombuffer(data, np.uint8)[:end] == ord(character)))


def _unix_lines(data: bytes) -> bytes:
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data if data.endswith(b"\n") or not data else data + b"\n"
