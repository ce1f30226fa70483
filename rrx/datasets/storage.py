"""Finds the file of a named data set, or has it downloaded."""

import os
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

from rrx.errors import MissingDataError, RrxError, file_path

Folder = str | os.PathLike[str] | None


def default_data_dir() -> Path:
    return file_path("RRX_DATA_DIR", os.environ.get("RRX_DATA_DIR") or _cache_dir())


def location(config: Mapping[str, Any], data_dir: Folder) -> Path:
    """Where the file is, or else where a download would go.

    That is `data_dir`, unless the file is not there and the folder is read-only: then it is the
    user's cache folder.
    """
    wanted = _wanted(config, data_dir)
    # Unlike Path.exists, this does not raise below a folder that may not be entered.
    nearest = next(path for path in (wanted, *wanted.parents) if os.access(path, os.F_OK))
    if nearest == wanted or os.access(nearest, os.W_OK):
        return wanted
    return _wanted(config, _cache_dir())


def obtain(config: Mapping[str, Any], data_dir: Folder) -> Path:
    """The file of the named set `config`, downloaded if it is not there."""
    path = location(config, data_dir)
    if path.exists() or (reason := _fetch(config, path, again=False)) is None:
        return path
    url, member = config.get("url"), config.get("unpack")
    archive = f"the archive {url}" if url else "its publisher's archive"
    what = f"'{member}' from {archive}" if member else url or "its file"
    packed = ", gzipped or not," if member and path.suffix == ".gz" else ""
    raise MissingDataError(
        f"data set {config['name']} is not at hand, and {reason}. "
        f"Save {what}{packed} as {_wanted(config, data_dir)}"
    )


def refetch(sets: Iterable[tuple[Mapping[str, Any], Folder]]) -> None:
    """Downloads anew the files that are at hand of `sets`, each a config with its `data_dir`.

    A file is replaced only by one that opens. If there is none, that is a MissingDataError.
    """
    named = {location(*each): each[0] for each in sets if each[0].get("kind") == "named"}
    if not named:
        raise RrxError("refetch=true needs a named data set; see rrx datasets")
    for path, config in named.items():
        if path.exists() and not config.get("url"):
            warnings.warn(f"data set {config['name']} has no address; {path} stays", stacklevel=1)
        elif path.exists() and (reason := _fetch(config, path, again=True)):
            raise MissingDataError(
                f"data set {config['name']} was not fetched again, as {reason}. {path} stays"
            )


def _fetch(config: Mapping[str, Any], path: Path, again: bool) -> str | None:
    """Downloads the file. Returns None, or a clause that says why that failed."""
    if not config.get("url"):
        return "it has no address"
    if os.environ.get("RRX_OFFLINE", "") not in ("", "0"):
        return "RRX_OFFLINE turns downloads off"
    from rrx.datasets.download import DownloadError, download  # slow to import

    try:
        download(config, path, again)
    except DownloadError as error:
        return str(error)
    return None


def _wanted(config: Mapping[str, Any], data_dir: Folder) -> Path:
    file = Path(str(config.get("file") or ""))
    if not file.parts or file.is_absolute() or ".." in file.parts:
        raise RrxError(f"dataset.file must be a path inside data_dir, not '{config.get('file')}'")
    folder = default_data_dir() if data_dir is None else file_path("data_dir", data_dir)
    return folder.absolute() / file


def _cache_dir() -> Path:
    return user_cache_path("rrx") / "data"
