"""Checks of labels for marks of missing values, and for numbers that are written in two ways.

Read as a label, a mark is one vertex that joins all such rows; two spellings cut a vertex in two.
"""

import operator
from dataclasses import replace
from functools import reduce

import polars as pl

from rrx.errors import RrxError
from rrx.readers.keys import Keys
from rrx.readers.tables.labels import as_labels, canonical
from rrx.readers.tables.table import MISSING, Column, Fields
from rrx.readers.text import shown

_COMPARED_LABELS = 100_000
_NAMES = ("Na", "Nan", "Nat", "na", "nat")  # marks only among numbers
_FLOAT = r"^-?[0-9]+(\.0+|(\.[0-9]+)?[eE]\+?[0-9]{1,2})$"
_ROUNDED = r"^[1-9]\.[0-9]{1,5}E\+[1-9][0-9]$"  # how a spreadsheet shows an id of 12 digits or more
_ENDS = ("source", "target", "vertex")


def complete_rows(fields: dict[str, Fields], keys: Keys, notes: list[str]) -> dict[str, Fields]:
    """The `fields`, by purpose, of the rows that lack nothing.

    Others are refused; or dropped, with a line in `notes`, if `keys` say so.
    """
    ends = [fields[purpose] for purpose in _ENDS if purpose in fields]
    times = [purpose for purpose in fields if purpose.split()[0] in ("time", "duration", "arrival")]
    if keys.missing != "skip":
        for end in ends:
            replace(end, is_skippable=True).filled()
        return fields | {purpose: replace(fields[purpose], is_skippable=True) for purpose in times}
    texts = [end.values.cast(pl.String) for end in ends]
    labels = pl.concat(texts).drop_nulls().unique()
    masks = [text.is_null() for text in texts] + _marked(labels, ends, typed=True)
    for purpose in times:
        masks.append(fields[purpose].values.cast(pl.String).str.contains(MISSING).fill_null(True))
    lacking = reduce(operator.or_, masks)
    if lacking.all():
        raise RrxError(f"{ends[0].place} {ends[0].lines[0]} and all below it lack a value")
    if not lacking.any():
        return fields
    first = f"{ends[0].place} {ends[0].lines.filter(lacking)[0]}"
    notes.append(f"rows skipped for a missing value: {lacking.sum():,}, first in {first}")
    return {purpose: column.only(~lacking) for purpose, column in fields.items()}


def spelled_alike(fields: Fields, keys: Keys) -> Column:
    """The labels in `fields`; with 1e+05 as 100000, if `keys` say so."""
    column = as_labels(fields)
    return column.mapped(_as_whole) if keys.numeric_labels else column


def check_labels(labels: pl.Series, columns: list[Fields], keys: Keys) -> None:
    """Refuses, by its line in `columns`, one of `labels` that shows a fault which `keys` leave."""
    if labels.dtype != pl.String:
        return
    broken = labels.filter(labels.str.contains(r"[\x00\n\r]"))
    _refuse(columns, _holding(columns, broken), "which spans lines; check its quotes")
    if keys.missing is None:
        problem = (
            "which marks a missing value; set dataset.missing=skip to drop such rows, or "
            "dataset.missing=keep for a label"
        )
        _refuse(columns, _marked(labels, columns, typed=False), problem)
    if keys.numeric_labels is None and len(floats := _respelled(labels)):
        for one, other in ((floats[0], _as_whole(floats)[0]), (_as_whole(floats)[0], floats[0])):
            problem = (
                f"but there is also {shown(other)}; write both alike, or set "
                "dataset.numeric_labels=true for one vertex or dataset.numeric_labels=false for two"
            )
            _refuse(columns, _holding(columns, pl.Series([one])), problem)
    if keys.numeric_labels is None:
        problem = (
            "which a spreadsheet may have rounded, so that several ids look alike; export them as "
            "text, or set dataset.numeric_labels=false to keep it"
        )
        _refuse(columns, _holding(columns, labels.filter(labels.str.contains(_ROUNDED))), problem)


def need_keys(labels: pl.Series) -> bool:
    """Whether a table with these `labels` could be refused without keys."""
    return labels.dtype == pl.String and (
        labels.str.contains(f"{MISSING}|{_ROUNDED}").any() or len(_respelled(labels)) > 0
    )


def label_notes(labels: pl.Series, what: str) -> list[str]:
    """Notes on text `labels`, called `what`, that look missing or differ only in their writing."""
    if labels.dtype != pl.String:
        return []
    marks = labels.filter(labels.str.contains(MISSING) & ~labels.is_in(_NAMES))
    notes = [f"{shown(mark)} is one of the {what}, not a missing value" for mark in marks[:1]]
    if len(labels) > _COMPARED_LABELS:
        return notes
    plain = canonical(labels, "NFKC").str.to_lowercase().str.strip_chars_end(".")
    numbers = plain.cast(pl.Decimal(38, 9), strict=False).cast(pl.String)
    if numbers.null_count() == len(labels) and plain.equals(labels):
        return notes
    forms = numbers.zip_with(numbers.is_not_null(), plain)
    if alike := forms.filter(forms.is_duplicated()).head(1).to_list():
        one, other = labels.filter(forms == alike[0]).head(2)
        return [*notes, f"{shown(one)} and {shown(other)} are different {what}"]
    words = labels.filter(numbers.is_null())
    if 0 < 2 * len(words) < len(labels):
        notes.append(f"most {what} are numbers, but {shown(words[0])} makes them all text")
    return notes


def _marked(labels: pl.Series, columns: list[Fields], typed: bool) -> list[pl.Series]:
    """The rows of each column that hold a mark; no masks if no label is one.

    Among words, a mark is a label if it is quoted; in a frame also, unless `typed`.
    """
    marked = labels.str.contains(MISSING)
    if not marked.any():
        return []
    marks, others = labels.filter(marked), labels.filter(~marked)
    if len(others) and not others.cast(pl.Int64, strict=False).has_nulls():
        return _holding(columns, marks)
    masks = _holding(columns, marks.filter(~marks.is_in(_NAMES)))
    quoted = (fields.column.quoted for fields in columns)
    return [mask & (typed if q is None else ~q) for mask, q in zip(masks, quoted, strict=False)]


def _respelled(labels: pl.Series) -> pl.Series:
    """The labels that are another one, written as a float."""
    floats = labels.filter(labels.str.contains(_FLOAT))
    if len(floats) and labels.cast(pl.Float64, strict=False).has_nulls():
        floats = floats.filter(floats.str.contains(r"[.+]"))  # 1e2 may be hexadecimal
    whole = _as_whole(floats)
    return (
        floats.filter((whole != floats) & whole.is_in(labels.implode())) if len(floats) else floats
    )


def _as_whole(texts: pl.Series) -> pl.Series:
    exact = texts.cast(pl.Decimal(38, 9), strict=False).cast(pl.String)
    whole = texts.str.contains(_FLOAT) & exact.str.ends_with(".000000000")
    return exact.str.strip_suffix(".000000000").zip_with(whole.fill_null(False), texts)


def _holding(columns: list[Fields], labels: pl.Series) -> list[pl.Series]:
    if labels.is_empty():
        return []
    texts = (as_labels(fields).mapped(canonical).values for fields in columns)
    return [column.is_in(labels.implode()).fill_null(False) for column in texts]


def _refuse(columns: list[Fields], masks: list[pl.Series], problem: str) -> None:
    faults = [(mask.arg_true()[0], at) for at, mask in enumerate(masks) if mask.any()]
    if faults:
        row, at = min(faults)
        raise columns[at].error(row, problem)
