"""Reads decimal numbers exactly, as whole multiples of a power of ten."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from rrx.arrays import Ticks
from rrx.clock import NO_LIMIT, Clock
from rrx.readers.keys import MAX_DECIMALS, Keys
from rrx.readers.tables.table import Fields

_SIMPLE = r"^-?[0-9]+(?:\.[0-9]*)?$"
_GROUPED = r"^[-+]?[1-9]\d{0,2}(?:MARK\d{3})+(?:POINT\d*)?$"
_THREE_DECIMALS = r"^[-+]?(?:0|[1-9]\d{0,2}(?:MARK\d{3})?)$"
_SETTLE = "set dataset.time_format to decimal_point or decimal_comma"


@dataclass(frozen=True)
class TickColumn:
    """A column of times or lengths of time, as ticks of `clock`."""

    fields: Fields
    ticks: Ticks
    clock: Clock

    def at(self, decimals: int) -> Ticks:
        """The same amounts in ticks that are as fine or finer."""
        factor = 10 ** (decimals - self.clock.decimals)
        if factor == 1:
            return self.ticks
        fits = np.abs(self.ticks) < NO_LIMIT // factor
        self.fields.require(pl.Series(fits), too_large(decimals))
        return self.ticks * factor  # type: ignore[no-any-return]


def too_large(decimals: int) -> str:
    """What an error says of a value that 64 bits cannot hold with so many `decimals`."""
    if not decimals:
        return "which is beyond the limit of 64 bits"
    return (
        f"which with {decimals} decimals is beyond the limit of 64 bits; "
        "dataset.decimals rounds times to fewer"
    )


def read_numbers(fields: Fields, keys: Keys, delimiter: str | None) -> TickColumn:
    """The numbers in `fields`, in ticks of their finest decimal."""
    if fields.values.dtype.is_integer():
        whole = fields.values.cast(pl.Int64, strict=False)
        ticks = whole.to_numpy()
        if (
            whole.has_nulls()
            or not -NO_LIMIT < ticks.min(initial=0) <= ticks.max(initial=0) < NO_LIMIT
        ):
            fields.require(whole.is_between(-NO_LIMIT, NO_LIMIT, "none"), too_large(0))
        return TickColumn(fields, ticks, Clock())
    comma = _has_decimal_comma(fields, keys, delimiter)
    simple = not comma and fields.values.cast(pl.String).str.contains(_SIMPLE).all()

    def plain(piece: Fields) -> pl.Series:
        return piece.values.cast(pl.String) if simple else _plain(piece, comma)

    decimals = max(_decimals(piece, plain(piece), keys, simple) for piece in fields.slices())
    ticks = np.empty(len(fields.values), np.int64)
    done = 0
    for piece in fields.slices():
        exact = plain(piece).cast(pl.Decimal(38, decimals), strict=False)
        whole = exact.to_physical().cast(pl.Int64, strict=False)
        piece.require(whole.is_between(-NO_LIMIT, NO_LIMIT, "none"), too_large(decimals))
        ticks[done : done + len(whole)] = whole.to_numpy()
        done += len(whole)
    return TickColumn(fields, ticks, Clock(decimals=decimals))


def with_decimal_point(fields: Fields, keys: Keys, delimiter: str | None) -> Fields:
    """The same amounts as text, with a decimal point and no marks between thousands."""
    return fields.holding(_plain(fields, _has_decimal_comma(fields, keys, delimiter)))


def _has_decimal_comma(fields: Fields, keys: Keys, delimiter: str | None) -> bool:
    if keys.time_format in ("decimal_point", "decimal_comma") or fields.values.dtype.is_numeric():
        return keys.time_format == "decimal_comma" and not fields.values.dtype.is_numeric()
    texts = fields.values.cast(pl.String)
    commas = texts.str.contains(",", literal=True)
    if commas.any():
        marked = texts.filter(commas)
        if not marked.str.contains(_pattern(_GROUPED, ",", r"\.")).all():
            return True
        if marked.str.contains(_pattern(_THREE_DECIMALS, ",")).all():
            raise fields.error(
                commas.arg_true()[0], f"where the comma may mark thousands; {_SETTLE}"
            )
        return False
    points = texts.str.contains(".", literal=True)
    marked, grouped = texts.filter(points), _pattern(_GROUPED, r"\.")
    if marked.is_empty() or not all(s.str.contains(grouped).all() for s in (marked[:99], marked)):
        return False
    if not marked.str.contains(_pattern(_THREE_DECIMALS, r"\.")).all():
        return True
    # A point often marks thousands between semicolons, and in 1.500 beside 10.
    if delimiter == ";" or (not points.all() and marked.str.ends_with("0").any()):
        raise fields.error(points.arg_true()[0], f"where the point may mark thousands; {_SETTLE}")
    return False


def _pattern(template: str, mark: str, point: str = ",") -> str:
    return template.replace("MARK", mark).replace("POINT", point)


def _plain(piece: Fields, comma: bool) -> pl.Series:
    """The numbers with a decimal point and no marks between thousands."""
    texts = piece.values.cast(pl.String)  # a float prints as the shortest decimal that gives it
    if not comma and not texts.str.contains(r"[^0-9.eE+-]").any():
        return texts
    mark, point = (r"[.'’\s]", ",") if comma else (r"[,'’\s]", r"\.")
    texts = texts.str.replace("−", "-", literal=True)
    grouped = texts.str.contains(_pattern(_GROUPED, mark, point))
    texts = texts.str.replace_all(mark, "").zip_with(grouped.fill_null(False), texts)
    if not comma:
        return texts
    pointless = ~texts.str.contains(".", literal=True).fill_null(False)
    piece.require(pointless, "but other rows have a decimal comma")
    return texts.str.replace(",", ".", literal=True)


def _decimals(piece: Fields, texts: pl.Series, keys: Keys, simple: bool) -> int:
    """How many decimals the numbers need, or are rounded to."""
    number = r"^[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,3})?$"
    if not simple:
        piece.require(texts.str.contains(number), "which is not a number")
    shift: pl.Series | int = 0
    if not simple and texts.str.contains("[eE]").any():
        shift = texts.str.extract(r"[eE](.*)").cast(pl.Int64).fill_null(0)
        texts = texts.str.replace(r"[eE].*", "")
    point = texts.str.find(".", literal=True).cast(pl.Int64)
    written = texts.str.strip_chars_end("0").str.len_bytes().cast(pl.Int64) - point - 1
    needed = written.fill_null(0) - shift
    if keys.decimals is None:
        problem = f"which has over {MAX_DECIMALS} decimals; dataset.decimals rounds times to fewer"
        piece.require(needed <= MAX_DECIMALS, problem)
    most = MAX_DECIMALS if keys.decimals is None else keys.decimals
    return min(int(needed.to_numpy().max(initial=0)), most)
