"""The delimiters of text tables, and how a line splits at each."""

import csv
import re

from rrx.errors import RrxError
from rrx.readers.tables.table import SPREADSHEET_ERROR
from rrx.readers.text import single_spaced

SPACES, ALIGNED = " ", "  "  # any run of blanks; a run of two or more
WORDS = " \t"  # as SPACES, but a date and the time of day after it are two fields
COMMENT = rf'[ \t]*"?(?!{SPREADSHEET_ERROR}(?:[^\w]|$))(?:[#%]+|//|```)'
# By the name that the key `delimiter` takes.
DELIMITERS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": SPACES}
DELIMITERS |= {"aligned": ALIGNED, "words": WORDS}
NAMES = {delimiter: name for name, delimiter in DELIMITERS.items()}
_DATE_THEN_CLOCK = re.compile(rb"(\d[-/.]\d\d?[-/.]\d{1,4}) (\d\d?:\d\d)")


def named_delimiter(name: str) -> str:
    """The delimiter that this value of the key `delimiter` stands for."""
    if name not in (*DELIMITERS, "\\t") and (
        len(name) != 1 or not name.isascii() or name in '"\r\n\0'
    ):
        raise RrxError(f"delimiter must be one character, or one of {', '.join(DELIMITERS)}")
    return DELIMITERS.get(name, name.replace("\\t", "\t"))


def description(delimiter: str) -> str:
    """What the notes call `delimiter`."""
    if delimiter in (ALIGNED, WORDS):
        return "runs of spaces" if delimiter == ALIGNED else "spaces"
    return f"{NAMES[delimiter]}s" if delimiter in NAMES else repr(delimiter)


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
    """The fields of one line, without the space around them."""
    data, mark = regular(line.encode() + b"\n", delimiter)
    try:
        fields = next(csv.reader([data.decode()], delimiter=mark, skipinitialspace=mark != " "))
    except csv.Error:  # a field is beyond that module's limit
        fields = data.decode().split(mark)
    return [field.strip() for field in fields]
