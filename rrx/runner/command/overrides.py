"""Reads `key=value` arguments as a user means them.

Hydra's grammar rejects or splits ordinary paths and turns labels such as `1e5` into numbers, so
paths and labels are read here, and only the other values by Hydra.
"""

import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import QuotedString
from hydra.errors import HydraException

from rrx.errors import RrxError

GROUPS = ("dataset", "problem", "algorithm", "hardware", "scale", "experiment")
MAX_CELLS = 1_000_000

_ONE_PATH = ("answer", "results_dir", "data_dir")
_INPUT_PATHS = (
    *("dataset.path", "dataset.vertices", "dataset.file", "dataset.member"),
    *("algorithm.binary", "algorithm.motif_binary"),
)
# Names in the user's data, and times, which a float would round.
_LABELS = (
    *("problem.source", "problem.target", "problem.separators", "problem.motif", "problem.times"),
    *("dataset.start", "dataset.end", "dataset.time_format", "dataset.color", "dataset.until"),
    *("dataset.source_column", "dataset.target_column", "dataset.time_column"),
    *("dataset.duration", "dataset.arrival", "dataset.origin", "problem.start", "problem.end"),
)
_ARGUMENT = re.compile(r"(\+{0,2}|~)([\w./@-]+)(?:=(.*))?", re.DOTALL)
_FUNCTION = re.compile(r"(range|choice|interval|sort|shuffle|glob|tag|int|float|str|bool)\(.*\)")
_QUOTED = r"""'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*\""""
_TOKEN = re.compile(rf"(?<![^\s,\[])(?:{_QUOTED})|\\.|.", re.DOTALL)


@dataclass(frozen=True)
class Override:
    key: str
    values: list[Any]  # several for a sweep
    adds: bool = False  # written `+key=`: the config need not have the key


def parse(argument: str, sweeps: bool) -> Override:
    """`sweeps` says whether commas may separate the values of a sweep."""
    match = _ARGUMENT.fullmatch(argument)
    if match is None or (match[3] is None) != (match[1] == "~"):
        raise RrxError(f"'{argument}' is not of the form key=value; see rrx --help")
    prefix, key, text = match.groups()
    if prefix == "~":
        return Override(key, [None])
    if key in _ONE_PATH or key in _INPUT_PATHS or (key in GROUPS and text.endswith(".yaml")):
        values = _paths(text, sweeps and key not in _ONE_PATH)
    elif key in _LABELS and not _FUNCTION.fullmatch(text):
        values = [_label(part) for part in _split(text, spaced=False)]
    else:
        values = _by_hydra(key, text)
    if not values:
        raise RrxError(f"{argument} gives no value")
    if len(values) > 1 and not sweeps:
        raise RrxError(
            f"{argument} has several values: add -m to sweep over them, or write "
            f"{key}=[{text}] for a list, or \"{key}='{text}'\" for text"
        )
    return Override(key, values, adds=bool(prefix))


def _paths(text: str, sweeps: bool) -> list[Any]:
    if text == "null":
        return [None]
    parts = [text]
    if not _exists(text):
        quoted = _split(text, spaced=True)
        if all(re.fullmatch(_QUOTED, part) for part in quoted):
            parts = [_unquoted(part) for part in quoted]
        elif sweeps:
            parts = _files(text[1:-1] if text[:1] + text[-1:] == "[]" else text)
    return [_literal(os.path.expanduser(part)) for part in parts]  # noqa: PTH111 (Path's raises)


def _files(text: str) -> list[str]:
    """Splits at the commas that are not part of a file's name."""
    files, pieces = [], text.split(",")
    while pieces:
        names = [",".join(pieces[:size]) for size in range(1, len(pieces) + 1)]
        existing = [name for name in names if _exists(name) and not Path(name).is_dir()]
        likely = [name for name in names if Path(name).suffix or _exists(name)]
        files.append((existing[-1:] or likely or names[-1:])[0])
        pieces = pieces[files[-1].count(",") + 1 :]
    return [_unquoted(file) if re.fullmatch(_QUOTED, file) else file for file in files]


def _exists(path: str) -> bool:
    return os.path.exists(os.path.expanduser(path))  # noqa: PTH110, PTH111 (these never raise)


def _label(text: str) -> Any:
    text = text.strip()
    if text[:1] + text[-1:] == "[]":
        return [_label(item) for item in _split(text[1:-1], spaced=True) if item.strip()]
    if re.fullmatch(_QUOTED, text):
        return _literal(_unquoted(text))
    if re.fullmatch(r"0|-?[1-9][0-9]{0,17}", text):
        return int(text)
    return None if text == "null" else _literal(re.sub(r"\\([,\[\]()= ])", r"\1", text))


def _split(text: str, spaced: bool) -> list[str]:
    """Splits at commas outside quotes and brackets; at one before a space only if `spaced`."""
    parts, depth = [""], 0
    for match in _TOKEN.finditer(text):
        token = match[0]
        depth += (token in ("[", "(")) - (token in ("]", ")"))
        if token == "," and depth == 0 and (spaced or not text.startswith(" ", match.end())):
            parts.append("")
        else:
            parts[-1] += token
    return parts


def _unquoted(text: str) -> str:
    return text[1:-1].replace("\\" + text[0], text[0])


def _literal(text: str) -> str:
    return text.replace("${", r"\${")


def _by_hydra(key: str, text: str) -> list[Any]:
    try:
        parsed = OverridesParser.create().parse_override(f"key={text}")
    except HydraException as error:
        if _FUNCTION.fullmatch(text):
            raise RrxError(f"{key}={text}: {str(error).splitlines()[0]}") from None
        return [_literal(text)]
    if not parsed.is_sweep_override():
        return [parsed.value() if text.strip() else text]
    if not parsed.is_discrete_sweep() or text.startswith("glob("):
        raise RrxError(f"{key}={text}: list the values, or use range()")
    values: list[Any] = []
    for value in parsed.sweep_iterator():
        values.append(_plain(value))
        if len(values) > MAX_CELLS:
            raise RrxError(f"{key}={text} has more than {MAX_CELLS:,} values")
    return values


def _plain(value: Any) -> Any:
    if isinstance(value, list):
        return [_plain(item) for item in value]
    return value.text if isinstance(value, QuotedString) else value
