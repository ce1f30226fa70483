"""Finds how the fields of a text table are parted."""

import csv
import re
from collections import Counter

from rrx.errors import RrxError
from rrx.readers.tables.table import SPREADSHEET_ERROR
from rrx.readers.text import single_spaced

SPACES, ALIGNED = " ", "  "  # any run of blanks; a run of two or more
WORDS = " \t"  # as SPACES, but a date and the time of day after it are two fields
COMMENT = rf'[ \t]*"?(?!{SPREADSHEET_ERROR}(?:[^\w]|$))(?:[#%]+|//|```)'
NAMES = {
    "\t": "tabs",
    ";": "semicolons",
    "|": "bars",
    ",": "commas",
    SPACES: "spaces",
    ALIGNED: "runs of spaces",
}
_WORDS = {"tab": "\t", "\\t": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": SPACES}
_DATE_THEN_CLOCK = re.compile(rb"(\d[-/.]\d\d?[-/.]\d{1,4}) (\d\d?:\d\d)")


def named_delimiter(name: str) -> str:
    delimiter = _WORDS.get(name, name)
    if len(delimiter) != 1 or not delimiter.isascii() or delimiter in '"\r\n\0':
        raise RrxError("delimiter must be one character, or tab, space, comma, semicolon or bar")
    return delimiter


def name_of(delimiter: str) -> str:
    """What the notes call `delimiter`."""
    return NAMES.get(SPACES if delimiter == WORDS else delimiter, repr(delimiter))


def guess_delimiter(lines: list[str], least: int) -> str:
    """The one that parts most lines into the same number of fields, `least` or more."""
    agree, reach = {}, {}
    for delimiter in NAMES:
        widths = Counter(len(split(line, delimiter)) for line in lines)
        counts = [count for width, count in widths.items() if width >= least]
        agree[delimiter], reach[delimiter] = max(counts, default=0), sum(counts)
    # Spaces occur inside fields and after commas, so they count only if nothing else fits.
    marks = [mark for mark in "\t;|," if 2 * reach[mark] >= max(len(lines), 1)]
    if marks and (mark := max(marks, key=agree.__getitem__)) != "\t":
        return mark
    if marks and 2 * agree["\t"] > len(lines) and not any("\t\t" in line for line in lines):
        return "\t" if reach["\t"] >= reach[SPACES] or agree["\t"] >= agree[SPACES] else SPACES
    fits = max(NAMES, key=agree.__getitem__)
    if fits == SPACES and agree[ALIGNED] == agree[SPACES]:
        return ALIGNED if _width(lines, ALIGNED) < _width(lines, SPACES) else SPACES
    if agree[fits]:
        return fits
    return guess_delimiter(lines, 2) if least > 2 else ","


def regular(data: bytes, delimiter: str) -> tuple[bytes, str]:
    """The same lines with exactly one character between fields, and that character."""
    if delimiter == ALIGNED:
        return re.sub(
            rb"[ \t]{2,}|\t", b"\t", b"\n".join(map(bytes.strip, data.split(b"\n")))
        ), "\t"
    if delimiter not in (SPACES, WORDS):
        return data, delimiter
    if b'"' in data:
        pieces = re.split(rb'("[^"\n]*")', data)
        pieces[::2] = (re.sub(rb"[ \t]+", b" ", piece) for piece in pieces[::2])
        return b"\n".join(map(bytes.strip, b"".join(pieces).split(b"\n"))), " "
    data = single_spaced(data)
    joins = delimiter == SPACES and b":" in data
    return _DATE_THEN_CLOCK.sub(rb"\1T\2", data) if joins else data, " "


def split(line: str, delimiter: str) -> list[str]:
    data, mark = regular(line.encode() + b"\n", delimiter)
    try:
        fields = next(csv.reader([data.decode()], delimiter=mark, skipinitialspace=mark != " "))
    except csv.Error:  # a field is beyond that module's limit
        fields = data.decode().split(mark)
    return [field.strip() for field in fields]


def _width(lines: list[str], delimiter: str) -> int:
    return len(split(lines[-1], delimiter))
