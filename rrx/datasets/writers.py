"""Writes a graph as Parquet, as CSV or in the authors' format, so that it reads back the same."""

import gzip
import os
import uuid
import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import IO, Any

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from rrx.arrays import Ticks
from rrx.clock import NO_LIMIT, Clock
from rrx.errors import RrxError, file_path, one_of
from rrx.graph import Graph, Label
from rrx.graph.lookup import positions
from rrx.process import forks
from rrx.readers import limits
from rrx.readers.formats.manifest import PARQUET_KEY, Manifest
from rrx.readers.tables.label_checks import need_keys
from rrx.readers.timing.times import compact_date_pattern

_SUFFIXES = {".parquet": "parquet", ".csv": "table", ".g": "authors", ".txt": "authors"}
_FORMULA = r"^\s*[=+@-]"
_NEGATIVE = r"^-[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?$"
_COMMENT_OR_GUARD = r"^([#%']|//|```)"


def write_graph(graph: Graph, path: str | os.PathLike[str], *, format: str | None = None) -> None:
    """Writes `graph` to the file `path`.

    `format` is parquet, table (CSV) or authors; by default the suffix says which.
    A further `.gz` compresses the file. An existing file is replaced only by a complete one.
    """
    if not isinstance(graph, Graph):
        raise RrxError(f"write_graph needs a Graph, not {type(graph).__name__}")
    forks.require_polars_threads("writing a graph")
    target = file_path("write_graph's path", path)
    packed = target.suffix.lower() == ".gz"
    format = format or _SUFFIXES.get(Path(target.name.lower().removesuffix(".gz")).suffix)
    if format is None:
        raise RrxError(f"{target} must end in one of {', '.join(_SUFFIXES)}; or set format")
    writers = {"parquet": _write_parquet, "table": _write_csv, "authors": _write_authors}
    write = writers[one_of("format", "table" if format == "csv" else format, writers)]
    if not graph.m and format != "authors":
        raise RrxError("a graph with no edges can be written in the authors' format only")
    partial = target.parent / f".{uuid.uuid4().hex}.part"
    try:
        file: Any
        with gzip.open(partial, "wb", 6) if packed else partial.open("wb") as file:
            write(graph, file)
        partial.replace(target)
    except OSError as error:
        raise RrxError(f"cannot write {target}: {error.strerror or error}") from None
    finally:
        if os.access(partial, os.F_OK):
            partial.unlink()


def guarded(texts: pl.Series, risky: str = _FORMULA) -> pl.Series:
    """`texts`, with an apostrophe before each that matches `risky` and is no negative number.

    By default those are the ones that a spreadsheet would run.
    """
    marked = texts.str.contains(risky) & ~texts.str.contains(_NEGATIVE)
    return ("'" + texts).zip_with(marked.fill_null(False), texts).alias(texts.name)


def _write_parquet(graph: Graph, file: IO[bytes]) -> None:
    edges = _edges(graph, graph.labels)
    if graph.durations is not None:
        edges = edges.with_columns(duration=graph.clock.restore_spans(graph.durations))
    edges = edges if graph.attributes is None else edges.hstack(graph.attributes)
    edges.write_parquet(file, metadata={PARQUET_KEY: _manifest(graph).to_json()})


def _write_csv(graph: Graph, file: IO[bytes]) -> None:
    labels, manifest = graph.labels, _manifest(graph)
    if labels.dtype == pl.String:
        labels = guarded(labels, f"{_FORMULA}|{_COMMENT_OR_GUARD}")
        manifest = replace(manifest, guarded=not labels.equals(graph.labels))
    edges = _edges(graph, labels)
    if graph.durations is not None:
        edges = edges.with_columns(duration=_lengths(graph.clock, graph.durations))
    for column in () if graph.attributes is None else graph.attributes:
        texts = _for_csv(column)
        edges = edges.hstack([texts.alias(guarded(pl.Series([column.name]))[0])])
        if texts.dtype == pl.String and texts.str.starts_with("'").any():
            manifest = replace(manifest, guarded=True)
    # A plain edge list needs no description, unless its times or labels would be ambiguous.
    if manifest != Manifest() or compact_date_pattern(edges["time"]) or need_keys(labels):
        line = f"# rrx {manifest.to_json()}\n".encode()
        if len(line) > limits.MAX_LINE_BYTES:
            raise RrxError("the graph has too much vertex data for a CSV file; write Parquet")
        file.write(line)
    zone = "%:z" if getattr(edges["time"].dtype, "time_zone", None) else ""
    for start in range(0, len(edges), 2**20):
        rows = edges.slice(start, 2**20).write_csv(
            include_header=start == 0, datetime_format=f"%Y-%m-%dT%H:%M:%S%.f{zone}"
        )
        file.write(rows.encode())


def _for_csv(attribute: pl.Series) -> pl.Series:
    if attribute.dtype.is_nested() or attribute.dtype == pl.Duration:
        raise RrxError(f"CSV cannot hold the attribute {attribute.name}; write Parquet")
    if attribute.dtype.is_temporal():  # as its zone may not be that of the times
        return attribute.dt.to_string("iso:strict")
    if attribute.dtype != pl.String:
        return attribute
    if attribute.str.contains(r"[\x00\n\r]").any():
        raise RrxError(f"the attribute {attribute.name} has text of several lines; write Parquet")
    return guarded(attribute, f"{_FORMULA}|{_COMMENT_OR_GUARD}")


def _edges(graph: Graph, labels: pl.Series) -> pl.DataFrame:
    ends = {"source": labels.gather(graph.tails), "target": labels.gather(graph.heads)}
    return pl.DataFrame({**ends, "time": graph.clock.restore(graph.times)})


def _lengths(clock: Clock, ticks: Ticks) -> pl.Series:
    if clock.shows_origin:
        return clock.restore_spans(ticks).dt.total_nanoseconds().cast(pl.String) + "ns"
    return clock.exactly(ticks).cast(pl.String) + ("" if clock.kind == "number" else "s")


def _manifest(graph: Graph) -> Manifest:
    table = pl.DataFrame({"vertex": graph.labels})
    for name, waits in (("min_wait", graph.min_wait), ("max_wait", graph.max_wait)):
        if waits is not None:
            limited = pl.when(pl.Series(waits < NO_LIMIT) | (name == "min_wait"))
            table = table.with_columns(limited.then(_lengths(graph.clock, waits)).alias(name))
    if (colors := graph.colors) is not None:
        pairs = {"vertex": graph.labels.gather(colors.owners), "color": colors.names[colors.ids]}
        table = table.join(pl.DataFrame(pairs), "vertex", "left", maintain_order="left_right")
    # As text, since a spreadsheet would take the end of a list, `-3]`, for a formula.
    table = table.with_columns(
        column.cast(pl.String)
        for column in table
        if column.dtype == pl.Int64 and (column < 0).any()
    )
    attributes = () if graph.attributes is None else graph.attributes
    touched = np.zeros(graph.n, np.bool_)
    touched[graph.tails] = touched[graph.heads] = True
    return Manifest(
        directed=graph.directed,
        duration=graph.durations is not None,
        zone=graph.clock.zone,
        offsets=graph.clock.offsets,
        defaults=graph.defaults,
        attributes={each.name: each.dtype == pl.String for each in attributes},
        vertices=table.to_dict(as_series=False) if table.width > 1 or not touched.all() else None,
    )


def _write_authors(graph: Graph, file: IO[bytes]) -> None:
    """A coloured graph gets the motif program's dialect, any other the reachability program's."""
    _check_for_authors(graph)
    n, m, directed = graph.n, len(graph.tails), int(graph.directed)
    last = int(graph.slot_times[-1]) if m else 1
    everyone, waits = np.arange(1, n + 1), graph.max_wait
    if graph.colors is None:
        # That program needs a limit for each vertex, and no wait can be as long as `last`.
        waits = np.full(n, last) if waits is None else np.where(waits == NO_LIMIT, last, waits)
        longest = waits.max(initial=0)
        file.write(
            f"p graph {n} {m}\np dir {directed}\np tmax {last}\np rtmax {longest}\n".encode()
        )
    else:
        file.write(f"p motif {n} {m} {last} {directed}\n".encode())
    _write_rows(file, "e", graph.tails + 1, graph.heads + 1, graph.times)
    if waits is not None:
        _write_rows(file, "r", everyone[waits < NO_LIMIT], waits[waits < NO_LIMIT])
    defaults = graph.defaults
    if (colors := graph.colors) is not None:
        names, motif = colors.names, list(defaults.motif)
        if not names.dtype.is_integer():
            warnings.warn("the authors' format numbers the colours from 1", stacklevel=3)
            motif = (positions(names, "motif", motif, "colour") + 1).tolist()
            names = pl.int_range(1, len(names) + 1, eager=True)
        _write_rows(file, "n", colors.owners + 1, names.to_numpy()[colors.ids])
        _write_list(file, "k", motif)
    for kind, labels in (
        ("sources", defaults.sources),
        ("separators", defaults.separators),
        ("destinations", () if defaults.target is None else (defaults.target,)),
    ):
        _write_list(file, f"p {kind}", (positions(graph.labels, kind, list(labels)) + 1).tolist())


def _check_for_authors(graph: Graph) -> None:
    lacks = {
        "travel times": graph.durations is not None,
        "minimum waits": graph.min_wait is not None and graph.min_wait.any(),
        "dates or decimal times": graph.clock != Clock() or graph.clock.shows_origin,
        "times below 1": graph.m and graph.slot_times[0] < 1,
    }
    for what, present in lacks.items():
        if present:
            raise RrxError(f"the authors' format has no {what}; write Parquet or CSV")
    if graph.attributes is not None:
        warnings.warn("the authors' format leaves the attributes out", stacklevel=4)
    if not np.array_equal(graph.labels.to_numpy(), np.arange(1, graph.n + 1)):
        warnings.warn("the authors' format numbers the vertices from 1", stacklevel=4)


def _write_rows(file: IO[bytes], kind: str, *columns: ArrayLike) -> None:
    rows = pl.DataFrame({str(index): column for index, column in enumerate(columns)})
    if len(rows):
        rows.select(pl.lit(kind), pl.all()).write_csv(file, separator=" ", include_header=False)


def _write_list(file: IO[bytes], kind: str, values: Sequence[Label]) -> None:
    if values:
        file.write(f"{kind} {len(values)} {' '.join(map(str, values))}\n".encode())
