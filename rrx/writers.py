"""Writes a graph in the authors' format."""

import os
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import IO

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from rrx.clock import NO_LIMIT, Clock
from rrx.errors import RrxError
from rrx.graph import Graph, Label
from rrx.problems import positions


def write_graph(graph: Graph, path: str | os.PathLike[str], *, format: str | None = None) -> None:
    with Path(path).open("wb") as file:
        _write_authors(graph, file)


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
        "dates or decimal times": graph.clock != Clock(),
        "times below 1": graph.m and graph.slot_times[0] < 1,
    }
    for what, present in lacks.items():
        if present:
            raise RrxError(f"the authors' format has no {what}; write Parquet or CSV")
    if not np.array_equal(graph.labels.to_numpy(), np.arange(1, graph.n + 1)):
        warnings.warn("the authors' format numbers the vertices from 1", stacklevel=4)


def _write_rows(file: IO[bytes], kind: str, *columns: ArrayLike) -> None:
    rows = pl.DataFrame({str(index): column for index, column in enumerate(columns)})
    if len(rows):
        rows.select(pl.lit(kind), pl.all()).write_csv(file, separator=" ", include_header=False)


def _write_list(file: IO[bytes], kind: str, values: Sequence[Label]) -> None:
    if values:
        file.write(f"{kind} {len(values)} {' '.join(map(str, values))}\n".encode())
