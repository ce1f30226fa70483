"""Numbers the vertices. Labels are Int64 if all are canonical integers, else text; and sorted."""

import numpy as np
import polars as pl

from rrx.arrays import Ids
from rrx.errors import RrxError
from rrx.graph import check_size
from rrx.readers.table import SLICE_ROWS, Cells, as_integers, trimmed


def as_labels(cells: Cells) -> pl.Series:
    """A column of any type as Int64, text or categories; nulls stay."""
    values = cells.values
    if values.dtype.is_float():
        # pandas makes floats of integers, but beyond 2**53 they have lost digits by then.
        exact = 2**24 if values.dtype == pl.Float32 else 2**53
        cells.require((values.abs() < exact).fill_null(True), "which as a float is no exact label")
        values = values.cast(pl.Int64) if (values == values.floor()).all() else values
    if values.dtype.is_integer():
        numbers = values.cast(pl.Int64, strict=False)
        if numbers.null_count() == values.null_count():
            return numbers
    if values.dtype.is_temporal():
        raise cells.error(0, "which is a time and no label")
    return values if values.dtype == pl.Categorical else values.cast(pl.String)


def end_labels(source: Cells, target: Cells) -> list[pl.Series]:
    ends = [as_labels(cells.filled()) for cells in (source, target)]
    for cells, values, other in zip((source, target), ends, reversed(ends), strict=True):
        if values.dtype == pl.Int64:
            continue
        texts = values.unique().cast(pl.String)
        if len(broken := texts.filter(texts.str.contains(r"[\x00\n\r]"))):
            cells.require(
                values.cast(pl.String) != broken[0], "which spans lines; check its quotes"
            )
        if other.dtype == pl.Int64 and texts.str.contains(r"^-?\d+\.0+$").all():
            raise cells.error(0, "but the other end has whole numbers; write both the same way")
    return ends


def numbered(columns: list[pl.Series]) -> tuple[pl.Series, list[Ids]]:
    """The distinct labels of columns without nulls, and each column as positions among them."""
    if all(column.dtype == pl.Int64 for column in columns):
        return _numbered_integers(columns)
    distinct = [column.unique() for column in columns]
    texts = [trimmed(values.cast(pl.String)) for values in distinct]
    joined = pl.concat(texts).unique()
    if joined.has_nulls():
        raise RrxError("a vertex has an empty label")
    numbers = as_integers(joined)
    labels = (joined if numbers is None else numbers).sort()
    check_size(len(labels), 0)
    known = labels.cast(pl.String)
    return labels, [
        _looked_up(column.to_physical(), old.to_physical(), _looked_up(new, known))
        for column, old, new in zip(columns, distinct, texts, strict=True)
    ]


def _numbered_integers(columns: list[pl.Series]) -> tuple[pl.Series, list[Ids]]:
    bounds = pl.concat(columns).to_frame("label").select(low=pl.min("label"), high=pl.max("label"))
    low, high = bounds.row(0)
    if low is None or high - low > 2 * sum(map(len, columns)) + 2**16:
        labels = pl.concat(column.unique() for column in columns).unique().sort()
        check_size(len(labels), 0)
        return labels, [_looked_up(column, labels) for column in columns]
    # Labels in a narrow range index a table, which beats hashing.
    present = np.zeros(high - low + 1, np.bool_)
    pieces = [_pieces(column) for column in columns]
    for piece in (piece for column in pieces for piece in column):
        present[piece.to_numpy() - low] = True
    check_size(np.count_nonzero(present), 0)
    ids = np.cumsum(present, dtype=np.int32) - 1
    return pl.Series(np.flatnonzero(present) + low), [
        np.concatenate([ids[piece.to_numpy() - low] for piece in column]) for column in pieces
    ]


def _pieces(column: pl.Series) -> list[pl.Series]:
    return [column.slice(start, SLICE_ROWS) for start in range(0, len(column) or 1, SLICE_ROWS)]


def _looked_up(column: pl.Series, keys: pl.Series, ids: Ids | None = None) -> Ids:
    """For each value, the entry of `ids` at its place in `keys`, or else that place."""
    ids = np.arange(len(keys), dtype=np.int32) if ids is None else ids
    if column.dtype == pl.UInt32:  # the codes of categories
        table = np.zeros(int(keys.to_numpy().max(initial=0)) + 1, np.int32)
        table[keys.to_numpy()] = ids
        return table[column.to_numpy()]
    rows = column.to_frame("key").lazy()
    known = pl.LazyFrame({"key": keys, "id": ids})
    return (
        rows.join(known, "key", "left", maintain_order="left")
        .select("id")
        .collect()["id"]
        .to_numpy()
    )
