"""Downloads a file so that it is either whole or absent, whoever else wants it at the time."""

import bz2
import gzip
import sys
import time
import zlib
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlsplit

import pooch
import requests
from filelock import FileLock
from urllib3.exceptions import MaxRetryError

from rrx.datasets.unpack import member_blocks
from rrx.errors import RrxError

CONNECT_SECONDS = 4
READ_SECONDS = 30
RETRY_PAUSES = (1.0, 3.0)
FAILURE_SECONDS = 600  # how long a failure is remembered, so that a sweep meets it only once

_failures: dict[str, tuple[float, str]] = {}  # by host or by address: when, and why


class DownloadError(Exception):
    """Says why, as a clause."""


def download(url: str, target: Path, member: str | None = None) -> None:
    """Saves `url`, or that `member` of the archive at `url`, as `target`."""
    for key in (urlsplit(url).netloc, url):
        if key in _failures and time.monotonic() - _failures[key][0] < FAILURE_SECONDS:
            raise DownloadError(_failures[key][1])
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(target.with_name(f".{target.name}.lock")):
            if not target.exists():  # else another process got it meanwhile
                _replace(url, target, member)
    except RrxError as error:
        raise _failure(url, f"its download is of no use: {error}") from None
    except OSError as error:
        raise DownloadError(f"{target.parent} cannot be written: {error.strerror}") from None


def _replace(url: str, target: Path, member: str | None) -> None:
    with TemporaryDirectory(prefix=f".{target.name}.", dir=target.parent) as scratch:
        file = Path(scratch, "download")
        print(f"Downloading {url} for {target}", file=sys.stderr)
        _transfer(url, file)
        if member:
            archive, file = file, Path(scratch, "member")
            with gzip.open(file, "wb", 3) if target.suffix == ".gz" else file.open("wb") as sink:
                sink.writelines(member_blocks(archive, member))
        file.replace(target)


def _transfer(url: str, file: Path) -> None:
    host = urlsplit(url).netloc
    fetch = pooch.HTTPDownloader(
        progressbar=sys.stderr.isatty(), chunk_size=2**16, timeout=(CONNECT_SECONDS, READ_SECONDS)
    )
    for pause in (0, *RETRY_PAUSES):
        time.sleep(pause)
        try:
            fetch(url, str(file), None)
            _check_whole(file)
            return
        except requests.HTTPError as error:
            status = getattr(error.response, "status_code", 500)
            reason = f"{host} answered with status {status}"
            if status < 500 and status not in (408, 429):
                break
        except requests.RequestException as error:
            if isinstance(error, ValueError):
                raise DownloadError("its address is not a valid http or https one") from None
            if isinstance(error, requests.Timeout) or any(
                isinstance(cause, MaxRetryError) for cause in error.args
            ):
                # No connection, or a silent host: trying again only makes the user wait.
                raise _failure(host, f"{host} cannot be reached") from None
            reason = f"the connection to {host} was cut"
        except EOFError:
            reason = f"the connection to {host} was cut"
    raise _failure(url, reason)


def _check_whole(file: Path) -> None:
    """Catches what HTTP cannot: a cut where no length was announced, and a login page."""
    with file.open("rb") as raw:
        head = raw.read(512)
    if not head:
        raise EOFError
    if head.lstrip().lower().startswith((b"<!doctype html", b"<html")):
        raise RrxError("it is a web page")
    if head.startswith((b"\x1f\x8b", b"BZh")):
        try:
            with bz2.open(file) if head.startswith(b"BZh") else gzip.open(file) as stream:
                while stream.read(2**20):
                    pass
        except (OSError, zlib.error):
            raise RrxError("it is damaged") from None


def _failure(key: str, reason: str) -> DownloadError:
    _failures[key] = (time.monotonic(), reason)
    return DownloadError(reason)
