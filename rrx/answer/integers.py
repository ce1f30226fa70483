"""Counts of any size as a column that keeps every digit, in Parquet and in CSV."""

from collections.abc import Sequence
from decimal import Decimal

import polars as pl

_DECIMAL_DIGITS = 38
_SHOWN_DIGITS = 24


def count_column(counts: Sequence[int], total: int | None = None) -> pl.Series:
    """The column `count`, in the first of Int64, Decimal and text that holds the counts' `total`.

    So a sum of the column never wraps. polars' Int128 is not used, as other tools cannot read it.
    """
    total = sum(counts) if total is None else total
    if total < 2**63:
        return pl.Series("count", counts, pl.Int64)
    exact = [Decimal(count) for count in counts]  # `str` refuses an int of over 4,300 digits
    if total < 10**_DECIMAL_DIGITS:
        return pl.Series("count", exact, pl.Decimal(_DECIMAL_DIGITS, 0))
    return pl.Series("count", [*map(str, exact)], pl.String)


def integers_of(column: pl.Series) -> list[int]:
    """The counts in a column from `count_column`."""
    values = column.to_list()
    return values if column.dtype.is_integer() else [int(Decimal(value)) for value in values]


def in_words(count: int, noun: str) -> str:
    """Such as "1,200 paths". A count that would fill the line is rounded, and says so."""
    if count >= 10**_SHOWN_DIGITS:
        return f"about {Decimal(count):.3e} {noun}s"
    return f"{count:,} {noun}{'s' * (count != 1)}"
