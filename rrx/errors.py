"""Errors that a user can mend, and the checks that raise them."""

import os
from collections.abc import Iterable
from difflib import get_close_matches
from numbers import Integral, Real
from pathlib import Path


class RrxError(ValueError):
    """A mistake in the input or the request. The message names the cause."""


class MissingDataError(RrxError):
    """A data set is neither at hand nor to be downloaded."""


class MemoryLimitError(RrxError):
    """The work cannot fit in the memory budget."""


class UnsupportedError(RrxError):
    """The algorithm cannot take this problem, or its parameter is too large."""


class PluginError(RrxError):
    """A user's algorithm or generator is at fault. The message names its file and line."""


class QueryWarning(UserWarning):
    """The query has an answer, but is unlikely to be the question that was meant."""


def suggestion(name: object, known: Iterable[str]) -> str:
    """' Did you mean ...?' for the nearest known name, or '' if none is near."""
    nearest = get_close_matches(str(name), list(known), n=1)
    return f" Did you mean '{nearest[0]}'?" if nearest else ""


def one_of(key: str, value: object, known: Iterable[str]) -> str:
    """`value` if it is among `known`; else an RrxError names `key` and suggests a choice."""
    choices = list(known)
    if not isinstance(value, str) or value not in choices:
        listed = ", ".join(choices) or "none"
        raise RrxError(f"unknown {key} '{value}'.{suggestion(value, choices)} Known: {listed}.")
    return value


def whole_number(key: str, value: object, least: int = 0, most: int | None = None) -> int:
    """`value` as an int; `1e5` counts, since the command line reads it as a float."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise RrxError(f"{key} must be a whole number, not {value!r}")
    number = int(value)
    if number < least:
        raise RrxError(f"{key} must be at least {least}, not {number}")
    if most is not None and number > most:
        raise RrxError(f"{key} must be at most {most:,}, not {number:,}")
    return number


def positive_number(key: str, value: object) -> float:
    """`value` as a float if it is above 0; else an RrxError names `key`."""
    if isinstance(value, bool) or not isinstance(value, Real) or not float(value) > 0:
        raise RrxError(f"{key} must be a positive number, not {value!r}")
    return float(value)


def flag(key: str, value: object) -> bool:
    """`value` if it is True or False; else an RrxError names `key`."""
    if not isinstance(value, bool):
        raise RrxError(f"{key} must be true or false, not {value!r}")
    return value


def file_path(key: str, value: object) -> Path:
    """With `~` expanded. A name such as `~old.csv` stays, where Path's own method would raise."""
    if not isinstance(value, str | os.PathLike):
        raise RrxError(f"{key} must be a path, not {value!r:.60}")
    return Path(os.path.expanduser(value))  # noqa: PTH111
