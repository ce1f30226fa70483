"""Numbers the vertices. Labels are Int64 if all are canonical integers, else text; and sorted."""

import secrets
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np
import polars as pl

from rrx.arrays import Ids
from rrx.graph import check_size
from rrx.native.reading.fields import Texts
from rrx.native.reading.vocabulary import Vocabulary
from rrx.readers.keys import Keys
from rrx.readers.tables.table import MISSING, SLICE_ROWS, Column, Fields, as_integers


def as_labels(fields: Fields) -> Column:
    """The `fields`, of any type, as Int64 or text; nulls stay."""
    if fields.column.words is not None:
        return fields.column
    values = fields.values
    if values.dtype.is_float():
        # pandas makes floats of integers, but beyond 2**53 they have lost digits by then.
        exact = 2**24 if values.dtype == pl.Float32 else 2**53
        fields.require((values.abs() < exact).fill_null(True), "which as a float is no exact label")
        values = values.cast(pl.Int64) if (values == values.floor()).all() else values
    if values.dtype.is_integer():
        numbers = values.cast(pl.Int64, strict=False)
        if numbers.null_count() == values.null_count():
            return Column(numbers)
    if values.dtype.is_temporal():
        raise fields.error(0, "which is a time and no label")
    return Column(values.cast(pl.String))


def joined(parts: list[Fields], keys: Keys) -> Fields:
    """The labels that several columns give together, as in `A/1`; missing where a part is."""
    texts = [as_labels(part).values.cast(pl.String) for part in parts]
    escaped = (text.str.replace_all(r"[/\\]", r"\$0") for text in texts)
    labels = pl.select(pl.concat_str(*escaped, separator="/")).to_series()
    for part, text in zip(parts, texts, strict=True) if keys.missing != "keep" else ():
        unquoted = keys.missing == "skip" if part.column.quoted is None else ~part.column.quoted
        labels = text.zip_with(text.str.contains(MISSING).fill_null(False) & unquoted, labels)
    title = " with ".join(part.title for part in parts)
    return replace(parts[0], column=Column(labels, quoted=labels.is_null()), title=title)


def numbered(columns: list[Column]) -> tuple[pl.Series, list[Ids]]:
    """The distinct labels of `columns` without nulls, and each column as positions among them."""
    whole = all(column.stored.dtype == pl.Int64 for column in columns)
    if whole and (dense := _numbered_densely([column.stored for column in columns])):
        return dense
    with ThreadPoolExecutor(2) as pool:  # no lock: each call only reads its own column
        own_words, codes = zip(*pool.map(partial(_coded, whole=whole), columns), strict=True)
        words = pl.concat(own_words, rechunk=True)
        if not whole:
            words = canonical(words)
            words = words if (numbers := as_integers(words)) is None else numbers
        words, merged = _coded(Column(words), words.dtype == pl.Int64)
        check_size(len(words), 0)
        order, ids = words.arg_sort(), np.empty(len(words), np.int32)
        ids[order.to_numpy()] = np.arange(len(words))
        own_ids = np.split(_renamed(merged, ids), np.cumsum([len(each) for each in own_words]))
        return words.gather(order), list(pool.map(_renamed, codes, own_ids))


def canonical(texts: pl.Series, form: Literal["NFC", "NFKC"] = "NFC") -> pl.Series:
    """One spelling for `texts` that no reader could tell apart, as macOS's two-part accents."""
    if (texts.str.len_bytes() == texts.str.len_chars()).all():
        return texts
    return texts.str.normalize(form).str.replace_all("\xa0", " ", literal=True)


def _coded(column: Column, whole: bool) -> tuple[pl.Series, pl.Series]:
    """The column's distinct values, and each row's position among them."""
    if column.words is not None:
        return column.words, column.stored
    vocabulary, words, codes = Vocabulary(secrets.randbits(64)), [], []
    for piece in _pieces(column.stored):
        if whole:
            texts = Texts(piece.to_numpy().tobytes(), np.full(len(piece), 8))
        else:
            piece = piece.cast(pl.String)
            texts = Texts(piece.str.join("")[0].encode(), piece.str.len_bytes().to_numpy())
        ids, firsts = vocabulary.add(texts)
        # A copy lets go of the buffer that holds the whole piece's text.
        words.append(piece.gather(firsts) + (0 if whole else ""))
        codes.append(pl.Series(ids))
    return pl.concat(words), pl.concat(codes)


def _renamed(codes: pl.Series, names: Ids) -> Ids:
    renamed = np.empty(len(codes), np.int32)
    for start in range(0, len(codes), 2**16):  # NumPy widens the codes, so few at a time
        renamed[start : start + 2**16] = names.take(codes.slice(start, 2**16).to_numpy())
    return renamed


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
