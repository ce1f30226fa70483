"""Finds the file of a named data set, or has it downloaded."""

import os
from collections.abc import Mapping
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
    path = location(config, data_dir)
    if path.exists():
        return path
    url, member = config.get("url"), config.get("unpack")
    if not url:
        reason = "it has no address"
    elif os.environ.get("RRX_OFFLINE", "") not in ("", "0"):
        reason = "RRX_OFFLINE turns downloads off"
    else:
        from rrx.datasets.download import DownloadError, download  # slow to import

        try:
            download(url, path, member)
            return path
        except DownloadError as error:
            reason = str(error)
    what = f"'{member}' from the archive {url}" if member else url or "its file"
    packed = ", gzipped or not," if member and path.suffix == ".gz" else ""
    raise MissingDataError(
        f"data set {config['name']} is not at hand, and {reason}. "
        f"Save {what}{packed} as {_wanted(config, data_dir)}"
    )


def _wanted(config: Mapping[str, Any], data_dir: Folder) -> Path:
    file = Path(str(config.get("file") or ""))
    if not file.parts or file.is_absolute() or ".." in file.parts:
        raise RrxError(f"dataset.file must be a path inside data_dir, not '{config.get('file')}'")
    folder = default_data_dir() if data_dir is None else file_path("data_dir", data_dir)
    return folder.absolute() / file


def _cache_dir() -> Path:
    return user_cache_path("rrx") / "data"
