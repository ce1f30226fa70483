"""Turns a sheet of an .xlsx workbook into CSV, one line for each row, for the text reader."""

import csv
import io
import warnings
from collections.abc import Generator
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from rrx.errors import RrxError
from rrx.readers import limits
from rrx.readers.unpack import Content

MAX_ROWS = 2**20  # as in Excel
MAX_FIELDS = 2 * 10**7  # empty ones included


_USUAL_TITLES = {"edges": ("edges", "links", "contacts"), "vertices": ("vertices", "nodes")}


def sheet_content(path: Path, sheet: object, sought: str) -> Content:
    """The named sheet; or else the one that holds what is `sought`: edges or vertices."""
    import openpyxl  # slow to import

    try:
        with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
            wanted = [s for s in book.worksheets if sheet is None or s.title == str(sheet)]
            filled = {s.title: rows for s in wanted if any(rows := _rows(path, s))}
    except RrxError:
        raise
    except Exception as error:  # openpyxl lets any error of its XML and zip parsers through
        raise RrxError(f"{path} is not a sound workbook ({error!r:.100})") from None
    if not book.sheetnames:  # openpyxl finds none under the names of that standard
        raise RrxError(f"{path} is Strict Open XML, or has no sheet; save it as plain .xlsx or CSV")
    least = 3 if sought == "edges" else 2
    filled = (
        {title: rows for title, rows in filled.items() if title.lower() in _USUAL_TITLES[sought]}
        or {title: rows for title, rows in filled.items() if max(map(len, rows)) >= least}
        or filled
    )
    if len(filled) != 1:
        if not filled and sheet is None:
            raise RrxError(f"{path} is empty")
        problem = "has several sheets" if filled else f"has no rows in a sheet '{sheet}'"
        fix = "set dataset.member to" if sought == "edges" else "give the title 'vertices' to"
        raise RrxError(f"{path} {problem}; {fix} one of {', '.join(filled or book.sheetnames)}")
    ((title, rows),) = filled.items()

    def blocks() -> Generator[bytes, None, None]:
        text, width = io.StringIO(), max(map(len, rows))
        padded = (row + [""] * (width - len(row)) if row else row for row in rows)
        csv.writer(text, lineterminator="\n").writerows(padded)
        yield text.getvalue().encode()

    return Content(f"sheet '{title}' of {path.name}", blocks)


def _rows(path: Path, sheet: Any) -> list[list[str]]:
    sheet.reset_dimensions()  # the stated ones may be wrong, or enormous
    rows: list[list[str]] = []
    width = 0
    for row in sheet.iter_rows():
        width = max(width, len(row))
        if len(rows) == MAX_ROWS or width * len(rows) > MAX_FIELDS:
            raise RrxError(
                f"{path} has a sheet beyond the limit of {MAX_ROWS:,} rows or {MAX_FIELDS:,} fields"
            )
        rows.append([_text(field) for field in row[: limits.MAX_COLUMNS]])
        while rows[-1] and not rows[-1][-1]:
            rows[-1].pop()
    return rows


def _text(field: Any) -> str:
    value = field.value
    if isinstance(value, float):
        # A spreadsheet shows 15 digits; the rest is the noise of its arithmetic.
        whole = value.is_integer() and abs(value) < 2**63
        return str(int(value)) if whole else repr(value) if abs(value) > 1e8 else f"{value:.15g}"
    if isinstance(value, int) and set(field.number_format) == {"0"}:
        return str(value).zfill(len(field.number_format))  # shown as 007
    if isinstance(value, datetime) and "h" not in field.number_format.lower():
        return str(value).removesuffix(" 00:00:00")
    if isinstance(value, timedelta):
        hours, rest = divmod(value, timedelta(hours=1))
        return f"{hours}:{str(rest)[2:]}"
    return "" if value is None else " ".join(str(value).splitlines())
