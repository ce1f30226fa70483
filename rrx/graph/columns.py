"""Operations on all columns of a graph's edges at once, so that none is left behind."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import ArrayLike, NDArray

from rrx.arrays import Offsets, Ticks, run_starts
from rrx.errors import RrxError

# The fields of a graph that have a value for each edge. An optional one is None when absent.
EDGE_COLUMNS = frozenset(("tails", "heads", "durations", "attributes"))
# The columns that answers and conditions have beside the attributes.
_TAKEN_NAMES = frozenset(("source", "target", "time", "arrival", "vertex", "path", "cycle"))
_TAKEN_NAMES |= {"chains", "source_color", "target_color"}


def attribute_names(names: list[str], has_durations: bool) -> list[str]:
    """The `names`, with `edge_` before each that an answer or a written graph has for itself."""
    taken = _TAKEN_NAMES | ({"duration"} if has_durations else set())
    free = []
    for name in names:
        new = name
        while new in taken or (new != name and new in names):
            new = f"edge_{new}"
        free.append(new)
    return free


def rows_of(columns: Mapping[str, Any], rows: NDArray[Any] | slice) -> dict[str, Any]:
    """These `rows` of each column. Kernels need their arrays contiguous."""
    return {name: _rows(column, rows) for name, column in columns.items()}


def _rows(column: Any, rows: NDArray[Any] | slice) -> Any:
    if isinstance(column, pl.DataFrame):  # by column, as a frame's own gather hangs after a fork
        return pl.DataFrame([each[rows] for each in column])
    return None if column is None else np.ascontiguousarray(column[rows])


def in_order_of_time(columns: Mapping[str, Any], times: Ticks) -> dict[str, Any]:
    """The fields of a graph whose edges have these `columns` and depart at `times`."""
    for name, column in columns.items():
        if column is not None and len(column) != len(times):
            raise RrxError(f"there are {len(column):,} {name}, but {len(times):,} times")
    order = slice(None) if (times[1:] >= times[:-1]).all() else np.argsort(times, kind="stable")
    times = times[order]
    starts = run_starts(times)
    slots = {"slot_times": times[starts], "slot_starts": np.append(starts, len(times))}
    return rows_of(columns, order) | slots


def slot_starts_of(starts: Offsets, rows: NDArray[Any] | slice) -> Offsets | None:
    """Where each slot begins among the edges `rows`, or None if those are out of order."""
    if isinstance(rows, slice):
        first, stop, step = rows.indices(starts[-1])
        return starts.clip(first, stop) - first if step == 1 and first <= stop else None
    return rows.searchsorted(starts) if (np.diff(rows, prepend=0) >= 0).all() else None


def whole_numbers(name: str, values: ArrayLike, dtype: Any = np.int64) -> NDArray[Any]:
    """`values` as an array of `dtype`; an RrxError names one that this would change."""
    given = np.asarray(values)
    if given.ndim != 1:
        raise RrxError(f"{name} must be a list with one value for each edge")
    if np.can_cast(given.dtype, dtype) or given.dtype.kind in "mM":
        return given.astype(dtype, copy=False)
    if given.dtype.kind == "f" and isinstance(values, list | tuple):
        given = np.array(values, object)  # as floats, large integers would be rounded already
    try:
        with np.errstate(invalid="ignore"):
            whole = given.astype(dtype)
        changed = given[whole != given] if given.dtype.kind != "U" else ()
    except (OverflowError, TypeError, ValueError):
        changed = ("such values",)
    for value in changed:
        raise RrxError(f"{name} must be whole numbers of {np.iinfo(dtype).bits} bits, not {value}")
    return whole
