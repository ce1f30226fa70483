"""Numbers the vertices. Labels are Int64 if all are canonical integers, else text; and sorted."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import polars as pl

from rrx.arrays import Ids
from rrx.graph import check_size
from rrx.readers.tables.table import MISSING, SLICE_ROWS, Fields, as_integers
from rrx.readers.tables.vocabulary import Vocabulary
from rrx.readers.text import shown

_COMPARED_LABELS = 100_000


def as_labels(fields: Fields) -> pl.Series:
    """A column of any type as Int64 or text; nulls stay."""
    values = fields.values
    if values.dtype.is_float():
        # pandas makes floats of integers, but beyond 2**53 they have lost digits by then.
        exact = 2**24 if values.dtype == pl.Float32 else 2**53
        fields.require((values.abs() < exact).fill_null(True), "which as a float is no exact label")
        values = values.cast(pl.Int64) if (values == values.floor()).all() else values
    if values.dtype.is_integer():
        numbers = values.cast(pl.Int64, strict=False)
        if numbers.null_count() == values.null_count():
            return numbers
    if values.dtype.is_temporal():
        raise fields.error(0, "which is a time and no label")
    return values.cast(pl.String)


def check_labels(labels: pl.Series, columns: list[Fields]) -> None:
    """Refuses, by its line, a label that shows a fault in the table."""
    if labels.dtype != pl.String:
        return
    faults = labels.filter(labels.str.contains(r"[\x00\n\r]"))
    problem = "which spans lines; check its quotes"
    if faults.is_empty():
        # Read as a label, a mark for missing values would be one vertex that joins all such rows.
        faults = labels.filter(labels.cast(pl.Int64, strict=False).is_null())
        problem = "which among numbers marks a missing value; remove such rows"
        if (
            len(faults) == len(labels)
            or not faults.head(99).str.to_lowercase().is_in(MISSING).all()
        ):
            return
    for fields in columns:
        fields.require(
            ~_canonical(as_labels(fields).cast(pl.String)).is_in(faults.implode()), problem
        )


def check_ends(source: Fields, target: Fields) -> None:
    """Refuses ends of which one was saved as integers and the other as floats."""
    for whole, other in ((source, target), (target, source)):
        if whole.values.dtype.is_integer() and other.values.dtype == pl.String:
            floats = other.values.head(1000).str.contains(r"^-?\d+(\.0+|(\.\d+)?[eE]\+\d+)$")
            if floats.all():
                raise other.error(0, f"but {whole.title} has whole numbers; write both alike")


def remarks(labels: pl.Series, what: str) -> list[str]:
    """Says so if text labels differ only in how they are written."""
    if labels.dtype != pl.String or len(labels) > _COMPARED_LABELS:
        return []
    plain = labels.str.normalize("NFKC").str.to_lowercase().str.strip_chars_end(".")
    numbers = plain.cast(pl.Decimal(38, 9), strict=False).cast(pl.String)
    forms = numbers.zip_with(numbers.is_not_null(), plain)
    if twins := forms.filter(forms.is_duplicated()).head(1).to_list():
        one, other = labels.filter(forms == twins[0]).head(2)
        return [f"{shown(one)} and {shown(other)} are different {what}"]
    words = labels.filter(numbers.is_null())
    if 0 < 2 * len(words) < len(labels):
        return [f"most {what} are numbers, but {shown(words[0])} makes them all text"]
    return []


def numbered(columns: list[pl.Series]) -> tuple[pl.Series, list[Ids]]:
    """The distinct labels of columns without nulls, and each column as positions among them."""
    dtype = pl.Int64() if all(column.dtype == pl.Int64 for column in columns) else pl.String()
    if dtype == pl.Int64 and (dense := _numbered_densely(columns)):
        return dense
    with ThreadPoolExecutor(2) as pool:  # no lock: each call only reads its own column
        own_words, codes = zip(*pool.map(partial(_coded, dtype=dtype), columns), strict=True)
    words = pl.concat(own_words, rechunk=True)
    if dtype == pl.String:
        words = _canonical(words)
        words = words if (numbers := as_integers(words)) is None else numbers
    order = words.arg_sort()
    words = words.gather(order)
    first = (words != words.shift()).fill_null(True)
    ids = np.empty(len(words), np.int32)
    ids[order.to_numpy()] = first.cum_sum().to_numpy() - 1
    own_ids = np.split(ids, np.cumsum([len(each) for each in own_words]))
    for column, renamed in zip(codes, own_ids, strict=False):
        for start in range(0, len(column), SLICE_ROWS):
            column[start : start + SLICE_ROWS] = renamed[column[start : start + SLICE_ROWS]]
    return words.filter(first), list(codes)


def _coded(column: pl.Series, dtype: pl.DataType) -> tuple[pl.Series, Ids]:
    """The column's distinct values, and each row's position among them."""
    vocabulary, codes = Vocabulary(dtype), np.empty(len(column), np.int32)
    for start in range(0, len(column), SLICE_ROWS):
        piece = column.slice(start, SLICE_ROWS).cast(dtype)
        codes[start : start + SLICE_ROWS] = vocabulary.add(piece)
    return vocabulary.words, codes


def _canonical(texts: pl.Series) -> pl.Series:
    """One spelling for texts that no reader could tell apart, such as macOS's two-part accents."""
    if (texts.str.len_bytes() == texts.str.len_chars()).all():
        return texts
    return texts.str.normalize("NFC").str.replace_all("\xa0", " ", literal=True)


def _numbered_densely(columns: list[pl.Series]) -> tuple[pl.Series, list[Ids]] | None:
    """Labels in a narrow range index a table, which beats hashing."""
    label = pl.col("label")
    low, high = pl.concat(columns).to_frame("label").select(label.min(), b=label.max()).row(0)
    if low is None or high - low > sum(map(len, columns)) + 2**16:
        return None
    present = np.zeros(high - low + 1, np.bool_)
    pieces = [_pieces(column) for column in columns]
    for piece in (piece for column in pieces for piece in column):
        present[piece.to_numpy() - low] = True
    check_size(int(np.count_nonzero(present)), 0)
    ids = np.cumsum(present, dtype=np.int32) - 1
    return pl.Series(np.flatnonzero(present) + low), [
        np.concatenate([ids[piece.to_numpy() - low] for piece in column]) for column in pieces
    ]


def _pieces(column: pl.Series) -> list[pl.Series]:
    return [column.slice(start, SLICE_ROWS) for start in range(0, len(column) or 1, SLICE_ROWS)]
