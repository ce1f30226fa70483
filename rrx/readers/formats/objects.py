"""Makes tables of frames, arrays and NetworkX graphs, without importing pandas or NetworkX."""

import re
import uuid
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import polars as pl

from rrx.errors import RrxError
from rrx.readers import limits
from rrx.readers.tables.table import HEAD_ROWS, Column, Table, trimmed

ODD_OFFSET = re.compile(r"([-+])(\d\d):(?!00)(\d\d)")  # from UTC, and not of whole hours


def frame_table(name: str, frame: pl.DataFrame | pl.LazyFrame, is_typed: bool = True) -> Table:
    """The table of a polars frame. Columns of lists or objects do not count as used.

    Unless it `is_typed`, its text may stand for other values.
    """
    lazy = frame.lazy()
    schema = lazy.collect_schema()
    header = schema.names()
    limits.check_rows(name, rows := lazy.select(pl.len()).collect().item())
    if not rows:
        raise RrxError(f"{name} has no rows")

    first_rows = lazy.head(HEAD_ROWS).collect()

    def head(position: int) -> pl.Series:
        return _tidy(first_rows.to_series(position))

    def fetch(positions: list[int]) -> tuple[pl.Series, list[Column]]:
        columns = [
            Column(
                _tidy(each), is_text=is_typed and each.dtype in (pl.String, pl.Categorical, pl.Enum)
            )
            for each in lazy.select(pl.nth(positions)).collect()
        ]
        return pl.int_range(1, rows + 1, dtype=pl.UInt32, eager=True), columns

    used = [at for at, dtype in enumerate(schema.dtypes()) if _is_plain(dtype)]
    unnamed = all(re.fullmatch(r"(column_)?\d+", column) for column in header)
    names = [column.strip() for column in header]
    return Table(name, None if unnamed else names, used, head, fetch, row_word="row")


def object_table(source: Any, name: str) -> Table:
    """The table in a Python object. A list holds rows, but a tuple or a list of arrays columns."""
    try:
        return frame_table(name, _frame(source), is_typed=hasattr(type(source), "columns"))
    except RrxError:
        raise
    except (TypeError, ValueError, OverflowError, pl.exceptions.PolarsError) as error:
        raise RrxError(f"cannot read {name}: {str(error).splitlines()[0]}") from None


def arrow_frame(table: Any) -> pl.DataFrame:
    """An Arrow table as a frame. Dates at an offset that polars refuses become text."""
    import pyarrow

    columns = []
    for name, column in zip(table.column_names, table.columns, strict=True):
        if zone := ODD_OFFSET.fullmatch(getattr(column.type, "tz", None) or ""):
            utc = pl.Series(name, column.cast(pyarrow.timestamp(column.type.unit)))
            local = utc.dt.offset_by(f"{zone[1].strip('+')}{zone[2]}h{zone[3]}m")
            column = local.dt.to_string(f"%Y-%m-%dT%H:%M:%S%.f{zone[0]}")
        columns.append(pl.Series(name, column))
    return pl.DataFrame(columns)


def networkx_edges(graph: Any) -> Table:
    """The table of a NetworkX graph's edges, with their attributes as columns."""
    edges = list(graph.edges(data=True))
    if len({str(node) for node in graph.nodes}) < len(graph.nodes):
        raise RrxError("two nodes of the NetworkX graph print the same, so they have no labels")
    ends = {"source": [str(edge[0]) for edge in edges], "target": [str(edge[1]) for edge in edges]}
    return object_table(ends | _attributes([edge[2] for edge in edges], ends), "the NetworkX edges")


def networkx_nodes(graph: Any, color: object) -> Table:
    """The vertex table of a NetworkX graph; `color` names a further attribute to keep."""
    nodes = {"vertex": [str(node) for node in graph.nodes]}
    wanted = ("color", "colour", "min_wait", "max_wait", color)
    data = [{k: v for k, v in row.items() if k in wanted} for _, row in graph.nodes(data=True)]
    return object_table(nodes | _attributes(data, nodes), "the NetworkX nodes")


def _attributes(rows: list[dict[Any, Any]], taken: Mapping[str, object]) -> dict[str, list[Any]]:
    keys = dict.fromkeys(key for row in rows for key in row if key not in taken)
    return {str(key): [row.get(key) for row in rows] for key in keys}


def _frame(source: Any) -> pl.DataFrame | pl.LazyFrame:
    if isinstance(source, pl.DataFrame | pl.LazyFrame):
        return source
    if hasattr(source, "iloc") and hasattr(source, "columns"):
        named_index = any(name is not None for name in source.index.names)
        source = source.reset_index() if named_index else source
        return pl.DataFrame([_series(str(name), column) for name, column in source.items()])
    if isinstance(source, np.ndarray) and source.dtype.names:
        source = {name: source[name] for name in source.dtype.names}
    if isinstance(source, Mapping):
        return pl.DataFrame([_series(str(name), column) for name, column in source.items()])
    if hasattr(source, "__arrow_c_stream__"):
        import pyarrow  # slow to import

        return arrow_frame(pyarrow.table(source))
    if isinstance(source, np.ndarray) and source.ndim == 2:
        columns = list(source.T)
    elif isinstance(source, list) and source and isinstance(source[0], Mapping):
        return _frame(_attributes(source, {}))
    elif isinstance(source, list) and not any(hasattr(item, "dtype") for item in source[:1]):
        if any(isinstance(row, str) or len(row) != len(source[0]) for row in source):
            raise TypeError("its rows must be sequences of one length")
        columns = list(zip(*source, strict=True))
    elif isinstance(source, list | tuple):
        columns = list(source)
    else:
        raise TypeError(
            f"it is a {type(source).__name__}, not a path, a frame, arrays or a NetworkX graph"
        )
    if len(columns) > limits.MAX_COLUMNS:
        raise TypeError(f"it has {len(columns):,} columns; each row must be one edge")
    return pl.DataFrame([_series(f"column_{at}", column) for at, column in enumerate(columns)])


def _series(name: str, column: Any) -> pl.Series:
    if hasattr(column, "iloc"):
        if getattr(column.dtype, "tz", None) is not None:
            import pyarrow

            return arrow_frame(pyarrow.table({name: column})).to_series()
        if column.dtype != object:
            return pl.Series(name, column)
        column = column.where(column.notna(), None).tolist()
    if isinstance(column, np.ndarray) and column.dtype.kind in "mM":
        coarse = np.datetime_data(column.dtype)[0] in ("s", "m", "h")
        column = column.astype(f"{column.dtype.kind}8[ms]") if coarse else column
    elif isinstance(column, np.ndarray) and column.dtype.kind in "OS":
        column = (column.astype(str) if column.dtype.kind == "S" else column).tolist()
    if isinstance(column, Sequence):
        # polars would make floats of mixed numbers, and fail on other mixtures.
        kinds = {type(value) for value in column} - {type(None)}
        if len(kinds) > 1 or not kinds <= {int, float, str, bytes}:
            column = [None if value is None else str(value) for value in column]
    return pl.Series(name, column)


def _is_plain(dtype: pl.DataType) -> bool:
    return not (dtype.is_nested() or dtype.is_object())


def _as_text(data: bytes) -> str:
    """Bytes as the text that they encode; else as a UUID, or in hexadecimal."""
    text = data.decode(errors="surrogateescape")
    if text.isprintable():
        return text
    return str(uuid.UUID(bytes=data)) if len(data) == 16 else f"0x{data.hex()}"


def _tidy(values: pl.Series) -> pl.Series:
    if not _is_plain(values.dtype):
        raise RrxError(f"column '{values.name}' holds no plain values, but {values.dtype}")
    if values.dtype == pl.Binary:
        distinct = values.drop_nulls().unique()
        texts = pl.Series(map(_as_text, distinct), dtype=pl.String)
        values = values.replace_strict(distinct, texts, return_dtype=pl.String)
    if values.dtype.is_float():
        return values.fill_nan(None)
    if values.dtype.is_numeric() or values.dtype.is_temporal():
        return values
    return trimmed(values.cast(pl.String))
