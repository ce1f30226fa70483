"""Where each kind of data set gets its graph, and what its identity depends on."""

import hashlib
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from rrx.datasets import storage
from rrx.datasets.options import OPTION_KEYS, Options
from rrx.datasets.storage import Folder
from rrx.errors import MissingDataError, RrxError, file_path, flag, one_of
from rrx.graph import Graph
from rrx.readers import read_graph

Config = Mapping[str, Any]

# Keys of a named set that are not the reader's.
_CATALOGUE_KEYS = (
    "file",
    "url",
    "unpack",
    "licence",
    "citation",
    "paper",
    "tried",
    "rebuilt",
    "title",
    "travel_times",
    "for_legs",
)


def load(config: Config, seed: int, data_dir: Folder = None) -> Graph:
    kind, options, keys = _kind(config), Options.checked(config), source_keys(config)
    if kind == "generator":
        return options.generated(config["name"], seed, keys)
    path = storage.obtain(config, data_dir) if kind == "named" else own_file(config)
    if keys.get("vertices") is not None:
        keys["vertices"] = _path(keys["vertices"])
    try:
        graph = read_graph(path, **keys, **options.reader_keys)
    except RrxError as error:
        if type(error) is RrxError and config.get("url"):
            raise RrxError(f"{error} (if the file is at fault, add refetch=true)") from None
        raise
    if not flag("dataset.travel_times", config.get("travel_times", True)):
        graph = replace(graph, durations=None, notes=(*graph.notes, "travel times dropped"))
    return replace(options.apply(graph, seed), citation=config.get("citation"))


def source_keys(config: Config) -> dict[str, Any]:
    """The keys that go to the data set's generator or reader."""
    own = {"generator": (), "named": _CATALOGUE_KEYS, "file": ("path",)}[_kind(config)]
    return {key: config[key] for key in config if key not in ("name", "kind", *OPTION_KEYS, *own)}


def is_seeded(config: Config) -> bool:
    """Whether another seed may give another graph."""
    return _kind(config) == "generator" or Options.checked(config).seeded


def fingerprint(config: Config, data_dir: Folder = None) -> str:
    """A digest of the content of the data set's files, which it downloads if need be."""
    kind = _kind(config)
    if kind == "generator":
        return "generated"
    paths = [storage.obtain(config, data_dir) if kind == "named" else own_file(config)]
    if config.get("vertices") is not None:
        paths.append(_path(config["vertices"]))
    digest = hashlib.sha256()
    for path in paths:
        try:
            digest.update(_content(path))
        except FileNotFoundError:
            raise MissingDataError(f"{path}: no such file") from None
        except OSError as error:
            raise RrxError(f"cannot read {error.filename or path}: {error.strerror}") from None
    return digest.hexdigest()[:32]


def _kind(config: Config) -> str:
    return one_of("dataset.kind", config.get("kind"), ("file", "generator", "named"))


def own_file(config: Config) -> Path:
    """The path of a data set of the kind `file`."""
    if config.get("path") in (None, "", "???"):
        raise RrxError("dataset=file needs dataset.path, the file to read")
    return _path(config["path"])


def _path(value: object) -> Path:
    """The command line makes a number of a name such as 2024."""
    return file_path("dataset.path", str(value))


def _content(path: Path) -> bytes:
    if path.is_dir():
        from rrx.readers.formats import gtfs, parquet  # slow to import

        files = sorted(file for file in path.iterdir() if file.is_file())
        files += [feed for feed in gtfs.nested(path) if feed not in files]
        parts = [part for part in parquet.parts_in(path) if part.parent != path]
        names = [Path(file.name) for file in files] + [part.relative_to(path) for part in parts]
        pairs = zip(names, files + parts, strict=True)
        return b"".join(bytes(name) + b"\0" + _content(file) for name, file in pairs)
    status = path.stat()
    if not path.is_file():
        raise RrxError(f"{path} is neither a file nor a folder; save a stream to a file first")
    version = (status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
    return _digest(path.resolve(), version)


@lru_cache(maxsize=1024)
def _digest(path: Path, _version: tuple[int, ...]) -> bytes:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").digest()
