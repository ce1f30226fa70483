"""Keeps the graphs of large files as plain arrays, keyed by content, keys and the readers' code.

An entry is an .npz file, whose checksums reveal damage; nothing in it is ever unpickled. The
cache only saves time: whatever goes wrong with it, the file is read again.
"""

import io
import json
import os
import tempfile
import zipfile
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, replace
from functools import cache
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl
from platformdirs import user_cache_path
from xxhash import xxh3_128

from rrx import __version__
from rrx.clock import Clock
from rrx.errors import file_path
from rrx.graph import Graph
from rrx.graph.colors import Colors
from rrx.graph.conditions import columns_in
from rrx.graph.timetable import TABLES, Timetable
from rrx.native import reading
from rrx.process import forks
from rrx.readers.formats.manifest import defaults_of
from rrx.readers.keys import Keys

VERSION = 1
LEAST_FILE_BYTES = 2 * 2**20
MOST_BYTES = 4 * 2**30  # beyond it, the entries used longest ago go

_ARRAYS = ("tails", "heads", "slot_times", "slot_starts", "durations", "min_wait", "max_wait")


def cached(path: Path, keys: Keys, read: Callable[[], Graph]) -> Graph:
    """The graph that `read` gives for this file and these `keys`, from the cache if it is there."""
    try:
        before = _stamp(path)
        entry = _entry(path, keys)
    except OSError:
        entry = None
    if entry is None:
        return read()
    with suppress(Exception):  # damage shows as any of a dozen errors of zipfile, json and numpy
        graph = _load(entry)
        with suppress(OSError):
            entry.touch()
        return replace(graph, notes=(*graph.notes, "taken from the cache"))
    graph = read()
    with suppress(OSError):
        if _stamp(path) == before:
            _store(entry, graph)
            _evict(entry)
    return graph


def _stamp(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_size, status.st_mtime_ns


def _entry(path: Path, keys: Keys) -> Path | None:
    folder = os.environ.get("RRX_CACHE_DIR")
    if folder == "off" or not path.is_file() or path.stat().st_size < LEAST_FILE_BYTES:
        return None
    with path.open("rb") as file:
        digest = xxh3_128()  # on some CPUs SHA-256 takes a quarter as long as parsing
        while block := file.read(2**20):
            digest.update(block)
    # Conditions on the same columns share an entry, as it holds the edges before they are tested.
    keys = keys if keys.where is None else replace(keys, where=sorted(columns_in(keys.where)))
    digest.update(f"{path.name!r} {keys!r} {__version__}".encode() + _code())
    root = file_path("RRX_CACHE_DIR", folder) if folder else user_cache_path("rrx")
    return root / f"graphs-v{VERSION}" / f"{digest.hexdigest()}.npz"


@cache
def _code() -> bytes:
    """A digest of all the code that reads a file, the compiled parser included."""
    folder = Path(__file__).parents[1]
    sources = ("readers/**/*.py", "graph/*.py", "clock.py", "arrays.py")
    files = [file for pattern in sources for file in folder.glob(pattern)]
    files += Path(reading.__file__).parent.glob(f"*{EXTENSION_SUFFIXES[0]}")
    return xxh3_128(b"".join(file.read_bytes() for file in sorted(files))).digest()


def _store(entry: Path, graph: Graph) -> None:
    arrays = {name: array for name in _ARRAYS if (array := getattr(graph, name)) is not None}
    arrays["labels"] = _packed(graph.labels)
    if (colors := graph.colors) is not None:
        arrays |= {"colors": _packed(colors.names), "starts": colors.starts, "ids": colors.ids}
    about = {"directed": graph.directed, "notes": graph.notes, "record": graph.record_length}
    about |= {"clock": asdict(graph.clock), "defaults": asdict(graph.defaults)}
    if (timetable := graph.timetable) is not None:
        about |= {"legs": timetable.legs, "next_departure": timetable.next_departure}
        for name in TABLES:
            arrays[name] = _as_parquet(getattr(timetable, name))
    if graph.attributes is not None:
        arrays["attributes"] = _as_parquet(graph.attributes)
    arrays["about"] = np.frombuffer(json.dumps(about).encode(), np.uint8)
    entry.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    handle, name = tempfile.mkstemp(".part", dir=entry.parent)
    try:
        with os.fdopen(handle, "wb") as file:
            np.savez(file, **arrays)
        Path(name).replace(entry)
    finally:
        Path(name).unlink(missing_ok=True)


def _load(entry: Path) -> Graph:
    with entry.open("rb") as file, np.load(file, allow_pickle=False) as stored:
        if any(info.compress_type != zipfile.ZIP_STORED for info in stored.zip.infolist()):
            raise ValueError("not written by rrx")
        about = json.loads(stored["about"].tobytes())
        fields: dict[str, Any] = {
            name: stored[name].astype(np.int32 if name in _ARRAYS[:2] else np.int64, copy=False)
            for name in _ARRAYS
            if name in stored
        }
        if any(array.ndim != 1 for array in fields.values()):
            raise ValueError("not written by rrx")
        if "legs" in about or "attributes" in stored or stored["labels"].dtype != np.int64:
            forks.require_polars_threads("reading a graph")
        labels = _unpacked(stored["labels"]).alias("vertex")
        if "legs" in about:
            tables = {name: pl.read_parquet(stored[name].tobytes()) for name in TABLES}
            fields["timetable"] = Timetable(
                legs=about["legs"],
                in_seconds=True,
                next_departure=about.get("next_departure"),
                **tables,
            )
        if "attributes" in stored:
            fields["attributes"] = pl.read_parquet(stored["attributes"].tobytes()).rechunk()
        if "colors" in stored:
            colors = Colors(_unpacked(stored["colors"]), stored["starts"], stored["ids"])
            # Built anew, because kernels index with these arrays unchecked.
            names = colors.names.gather(colors.ids)
            fields["colors"] = Colors.from_pairs(len(labels), colors.owners, names)
    fields |= {"clock": Clock(**about["clock"]), "defaults": defaults_of(about["defaults"])}
    fields["record_length"] = about.get("record")
    return Graph(labels, directed=about["directed"], notes=tuple(about["notes"]), **fields)


def _as_parquet(frame: pl.DataFrame) -> Any:
    frame.write_parquet(file := io.BytesIO())
    return np.frombuffer(file.getvalue(), np.uint8)


def _packed(labels: pl.Series) -> Any:
    """Integers as they are; text as bytes, parted by NUL, which no file's label holds."""
    if labels.dtype == pl.Int64:
        return labels.to_numpy()
    return np.frombuffer(labels.str.join("\0")[0].encode(), np.uint8)


def _unpacked(array: Any) -> pl.Series:
    if array.dtype == np.int64:
        return pl.Series(array)
    return pl.Series([array.tobytes().decode()]).str.split("\0").explode()


def _evict(newest: Path) -> None:
    files = [*newest.parent.glob("*.npz"), *newest.parent.glob("*.part")]
    total = 0
    for file in sorted(files, key=lambda file: -file.stat().st_mtime):
        total += file.stat().st_size
        if total > MOST_BYTES and file != newest:
            file.unlink(missing_ok=True)
