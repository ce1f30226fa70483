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


def sheet_content(path: Path, sheet: object, key: str) -> Content:
    """`key` completes the advice "set dataset.KEY one of the sheets"."""
    import openpyxl  # slow to import

    try:
        with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
            wanted = [s for s in book.worksheets if sheet is None or s.title == str(sheet)]
            filled = {s.title: data for s in wanted if (data := _as_csv(path, s)).strip()}
    except RrxError:
        raise
    except Exception as error:  # openpyxl lets any error of its XML and zip parsers through
        raise RrxError(f"{path} is not a sound workbook ({error!r:.100})") from None
    if len(filled) != 1:
        if not filled and sheet is None:
            raise RrxError(f"{path} is empty")
        problem = "has several sheets" if filled else f"has no rows in a sheet '{sheet}'"
        titles = ", ".join(filled or book.sheetnames)
        raise RrxError(f"{path} {problem}; set dataset.{key} one of {titles}")
    ((title, data),) = filled.items()

    def blocks() -> Generator[bytes, None, None]:
        yield data

    return Content(f"sheet '{title}' of {path.name}", blocks)


def _as_csv(path: Path, sheet: Any) -> bytes:
    sheet.reset_dimensions()  # the stated ones may be wrong, or enormous
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    rows: list[list[str]] = []
    for row in sheet.iter_rows():
        if len(rows) == MAX_ROWS:
            raise RrxError(f"{path} has more than the limit of {MAX_ROWS:,} rows in a sheet")
        rows.append([_text(cell) for cell in row[: limits.MAX_COLUMNS]])
        while rows[-1] and not rows[-1][-1]:
            rows[-1].pop()
    width = max(map(len, rows), default=0)
    writer.writerows(row + [""] * (width - len(row)) if row else row for row in rows)
    return text.getvalue().encode()


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, float):
        # A spreadsheet shows 15 digits; the rest is the noise of its arithmetic.
        whole = value.is_integer() and abs(value) < 2**63
        return str(int(value)) if whole else repr(value) if abs(value) > 1e8 else f"{value:.15g}"
    if isinstance(value, int) and set(cell.number_format) == {"0"}:
        return str(value).zfill(len(cell.number_format))  # shown as 007
    if isinstance(value, datetime) and "h" not in cell.number_format.lower():
        return str(value).removesuffix(" 00:00:00")
    if isinstance(value, timedelta):
        hours, rest = divmod(value, timedelta(hours=1))
        return f"{hours}:{str(rest)[2:]}"
    return "" if value is None else " ".join(str(value).splitlines())
