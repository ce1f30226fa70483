"""Downloads a file so that it is either usable or absent, whoever else wants it at the time."""

import fcntl
import gzip
import json
import os
import re
import ssl
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import urlsplit

import requests
from tqdm import tqdm
from urllib3.exceptions import InvalidHeader, MaxRetryError
from urllib3.util import Retry

from rrx import __version__
from rrx.datasets.options import OPTION_KEYS, Options
from rrx.datasets.unpack import looks_whole, member_blocks
from rrx.errors import RrxError
from rrx.readers import read_graph
from rrx.readers.keys import Keys

USER_AGENT = f"rrx/{__version__} (research software; fetches public data sets)"
CONNECT_SECONDS = 4
READ_SECONDS = 30
RETRY_PAUSES = (1.0, 3.0)
LONGEST_PAUSE_SECONDS = 120  # a server that asks for more is left alone instead
FAILURE_SECONDS = 600  # how long a failure is remembered, so that a sweep meets it only once

_HEAD_BYTES = 2**16
_MARKUP = re.compile(
    r"\s*<(!--|!doctype|\?xml|(html|head|body|meta|title|script|div|h1|error)[\s>]|.*</\w+>)",
    re.I | re.DOTALL,
)
_SELECTING_KEYS = ("day", "color")  # of the reader; they say nothing of what the file should be

_failures: dict[str, tuple[float, str]] = {}  # by host or by request: until when, and why


class DownloadError(Exception):
    """A failed download. Its message is a clause that says why."""


def download(config: Mapping[str, Any], target: Path, again: bool = False) -> None:
    """Saves the file of the named set `config` as `target`, once it opens as that set's graph.

    With `again`, it replaces a file that is there. If it fails, that file stays.
    """
    url, member = str(config["url"]), config.get("unpack")
    names = (field.name for field in fields(Keys) if field.name not in _SELECTING_KEYS)
    keys = {name: config[name] for name in names if name in config and name not in OPTION_KEYS}
    keys |= Options(unit=config.get("unit")).reader_keys
    Keys(**keys)  # a mistake in these is not the download's
    reading = f"{url} {member} {keys}"
    for key in (_host(url), url, reading):
        if key in _failures and time.monotonic() < _failures[key][0]:
            raise DownloadError(_failures[key][1])
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with target.with_name(f".{target.name}.lock").open("ab") as lock:
            with suppress(OSError):  # without locks, as on some NFS, two may download at once
                fcntl.flock(lock, fcntl.LOCK_EX)
            if again or not target.exists():  # else another process got it meanwhile
                _replace(url, target, member, keys)
    except RrxError as error:
        raise _failure(reading, f"its download is of no use: {error}") from None
    except OSError as error:
        raise DownloadError(f"{target.parent} cannot be written: {error.strerror}") from None


def _replace(url: str, target: Path, member: str | None, keys: dict[str, Any]) -> None:
    with TemporaryDirectory(prefix=f".{target.name}.", dir=target.parent) as scratch:
        file = Path(scratch, target.name)  # the name can tell the format
        fetched = Path(scratch, f"archive of {target.name}") if member else file
        print(f"Downloading {url} for {target}", file=sys.stderr)
        try:
            _transfer(url, fetched)
            if member:
                zipped = target.suffix == ".gz"
                with gzip.open(file, "wb", 3) if zipped else file.open("wb") as sink:
                    sink.writelines(member_blocks(fetched, member))
            if not read_graph(file, **keys).m:
                raise RrxError("it holds no edges")
        except RrxError as error:
            raise RrxError(str(error).replace(f"{scratch}{os.sep}", "")) from None
        file.replace(target)


def _transfer(url: str, file: Path) -> None:
    """Downloads with retries. urllib3's own end with the headers, and so miss a cut body."""
    host = _host(url)
    for pause in (*RETRY_PAUSES, None):
        reason = f"the connection to {host} was cut"
        try:
            headers = _save(url, file)
            _refuse_messages(file)
            if _arrived_whole(file, headers):
                return
        except requests.HTTPError as error:
            response: Any = error.response
            status, asked = response.status_code, _asked_pause(response)
            reason = f"{host} answered with status {status}"
            if status == 407:
                raise _failure(host, "the proxy wants a user name and password") from None
            if asked is None and status < 500 and status not in (408, 429):
                break
            if asked:
                if pause is None or asked > LONGEST_PAUSE_SECONDS:
                    raise _failure(
                        host, f"{reason}, asking to wait {asked:,.0f} s", asked
                    ) from None
                print(f"{host} asks to wait {asked:.0f} s", file=sys.stderr)
                pause = max(pause, asked)
        except OSError as error:  # as are all errors of requests
            if lasting := _lasting_cause(error, url):
                raise _failure(host, lasting) from None
            if isinstance(error, ValueError):
                raise DownloadError("its address is not a valid http or https one") from None
            if not isinstance(error, requests.RequestException):
                raise
        if pause is not None:
            time.sleep(pause)
    raise _failure(url, reason)


def _save(url: str, file: Path) -> Mapping[str, str]:
    """Makes one request and writes its body to `file`. Returns the response's headers."""
    agent, timeout = {"User-Agent": USER_AGENT}, (CONNECT_SECONDS, READ_SECONDS)
    with requests.get(url, headers=agent, timeout=timeout, stream=True) as response:
        response.raise_for_status()
        size = getattr(response.raw, "length_remaining", None)
        with file.open("wb") as raw, tqdm.wrapattr(raw, "write", size, disable=None) as sink:
            for block in response.iter_content(2**16):
                sink.write(block)
        return response.headers


def _asked_pause(response: requests.Response) -> float | None:
    """The seconds that the header Retry-After asks to wait, if any."""
    with suppress(KeyError, InvalidHeader, ValueError, OverflowError):
        return Retry().parse_retry_after(response.headers["Retry-After"])
    return None


def _lasting_cause(error: OSError, url: str) -> str | None:
    """The cause of a fault that trying again would not mend, or None for any other."""
    url = getattr(getattr(error, "request", None), "url", None) or url  # after any redirect
    host, causes = _host(url), [*_causes(error)]
    if isinstance(error, requests.exceptions.ProxyError | requests.exceptions.InvalidProxyURL):
        proxy = requests.utils.select_proxy(url, requests.utils.get_environ_proxies(url)) or ""
        refusal = re.search(r"Tunnel connection failed: (\d+)", str(error))
        fault = f"refused {host} with status {refusal[1]}" if refusal else "cannot be reached"
        return f"the proxy {_host(proxy)} {fault} (see {urlsplit(url).scheme}_proxy and no_proxy)"
    if isinstance(error, requests.exceptions.InvalidSchema) and "SOCKS" in str(error):
        return "the proxy is a SOCKS one, which needs the package PySocks"
    if isinstance(error, requests.exceptions.SSLError) or "CA certificate bundle" in str(error):
        if bundle := _bundle_fault():
            return bundle
        for cause in causes:
            if isinstance(cause, ssl.SSLCertVerificationError):
                return (
                    f"the certificate of {host} is not trusted: {cause.verify_message.rstrip('.')} "
                    "(REQUESTS_CA_BUNDLE names the authorities to trust)"
                )
    unconnected = any(isinstance(cause, MaxRetryError) for cause in causes)
    if unconnected and isinstance(error, requests.exceptions.SSLError):
        return f"no secure connection to {host} can be made"
    if unconnected or isinstance(error, requests.Timeout):
        return f"{host} cannot be reached"
    return None


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error is not None:
        yield error
        error = error.__cause__ or error.__context__


def _bundle_fault() -> str | None:
    """What is wrong with the certificates that the user has named, if anything."""
    name = "REQUESTS_CA_BUNDLE" if os.environ.get("REQUESTS_CA_BUNDLE") else "CURL_CA_BUNDLE"
    path = os.environ.get(name)
    try:
        if path and not Path(path).is_dir():
            ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(path)
    except OSError as error:
        fault = "it holds no certificate" if isinstance(error, ssl.SSLError) else error.strerror
        return f"the CA bundle {path} of {name} cannot be used: {fault}"
    return None


def _refuse_messages(file: Path) -> None:
    """Refuses an error or a login page that a server sent with the status 200."""
    with file.open("rb") as raw:
        head = raw.read(_HEAD_BYTES)
    encoding = "utf-16" if head.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig"
    text = head.decode(encoding, errors="replace")
    if _MARKUP.match(text):
        raise RrxError("it is a web page")
    try:
        message = json.loads(text)
    except (ValueError, RecursionError):
        return
    raise RrxError(f"it is a message in JSON: {json.dumps(message):.120}")


def _arrived_whole(file: Path, headers: Mapping[str, str]) -> bool:
    """Whether the body is complete. HTTP sees a cut only with a known length or with chunks."""
    if not file.stat().st_size:
        return False
    if total := re.search(r"/(\d{1,20})$", headers.get("Content-Range", "")):  # a part, unasked
        return file.stat().st_size >= int(total[1])
    framed = "Content-Length" in headers or "chunked" in headers.get("Transfer-Encoding", "")
    return framed or looks_whole(file)


def _host(url: str) -> str:
    """The host of `url`, with its port and without a password."""
    return re.split(r"[/?#]", url.partition("://")[2] or url)[0].rpartition("@")[2]


def _failure(key: str, reason: str, seconds: float = FAILURE_SECONDS) -> DownloadError:
    _failures[key] = (time.monotonic() + seconds, reason)
    return DownloadError(reason)
