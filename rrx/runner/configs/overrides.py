"""Reads `key=value` arguments as a user means them.

Hydra's grammar rejects or splits ordinary paths and turns labels such as `1e5` into numbers, so
paths and labels are read here, and only the other values by Hydra.
"""

import json
import os
import re
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice
from pathlib import Path
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import ChoiceSweep, FloatRange, Glob, Quote, QuotedString
from hydra.errors import HydraException

from rrx.errors import RrxError
from rrx.runner.configs.scalars import (
    BY_SOURCE,
    INPUT_PATHS,
    LABELS,
    ONE_PATH,
    PLOT_TEXTS,
    TIMES,
    quoted_for_hydra,
)

GROUPS = ("dataset", "problem", "algorithm", "hardware", "scale", "experiment")
MAX_CELLS = 1_000_000

_HYDRAS_PATHS = ("hydra.run.dir", "hydra.sweep.dir")
_OPENING = re.compile(r"(\\*)\$\{(?:([\w.]+)\}|(now|hydra|python_version|oc\.[\w.]+):)?")
_ARGUMENT = re.compile(r"(\+{0,2}|~)([\w./@-]+)(?:=(.*))?", re.DOTALL)
_FUNCTION = re.compile(r"(range|choice|interval|sort|shuffle|glob|tag|int|float|str|bool)\(.*\)")
_QUOTED = r"""'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*\""""
_ENTRY = re.compile(rf"(?<=[{{,]) *([\w-]+) *:({_QUOTED}|\[[^\]]*\]|[^,{{}}]*)")
_LABEL_AND_TIME = re.compile(rf"(?:({_QUOTED}) *|([^:]+)):(.+)")
_TOKEN = re.compile(rf"(?<![^\s,\[{{:])(?:{_QUOTED})|\\.|.", re.DOTALL)


@dataclass(frozen=True)
class Override:
    """One `key=value` argument."""

    key: str
    values: list[Any]  # several for a sweep
    adds: bool = False  # written `+key=`: the config need not have the key
    removes: bool = False  # written `~key`, or `~key=value` with that value in `values`


def parse(argument: str, sweeps: bool) -> Override:
    """The override that `argument` spells. With `sweeps`, commas may separate several values."""
    match = _ARGUMENT.fullmatch(argument)
    if match is None or (match[3] is None and match[1] != "~"):
        raise RrxError(f"'{argument}' is not of the form key=value; see rrx --help")
    prefix, key, text = match.groups()
    if text is None:
        return Override(key, [None], removes=True)
    sweeps = sweeps and prefix != "~"
    if key in GROUPS and re.search(r"\.(yaml|py)['\"]?(,|]?$)", text) and not _FUNCTION.match(text):
        values = _paths(text, sweeps or not _exists(text), names=True)
    elif key == "algorithm.command":
        values = [*map(_interpolating, _commands(text))]
    elif key == "dataset.where":
        values = _conditions(text)
    elif key == "with_algorithm" and not text.startswith(("{", "[{")):
        values = [[name for name in _paths(text, sweeps=True, names=True) if name]]
    elif key in _HYDRAS_PATHS:
        values = _paths(text, sweeps=False)
    elif key == "dataset.path" and (pattern := re.fullmatch(r"glob\((.+)\)", text)):
        values = _paths(pattern[1], sweeps=False)
    elif key in ONE_PATH or key in INPUT_PATHS:
        values = [*map(_interpolating, _paths(text, sweeps and key not in ONE_PATH))]
    elif key in PLOT_TEXTS:  # a comma is a part of the text
        unquoted = _unquoted(text) if re.fullmatch(_QUOTED, text) else text
        values = [None if text == "null" else literal(unquoted)]
    elif key in (*LABELS, *TIMES) and not _FUNCTION.fullmatch(text):
        values = [_label(part, key in BY_SOURCE) for part in _split(text, spaced=False)]
    else:
        values = _by_hydra(key, text)
    if not values:
        raise RrxError(f"{argument} gives no value")
    if isinstance(values[0], Glob) and not sweeps:
        raise RrxError(f"{argument} is a sweep: add -m")
    if len(values) > 1 and not sweeps:
        raise RrxError(
            f"{argument} has several values: add -m to sweep over them, or write "
            f"{key}=[{text}] for a list, or \"{key}='{text}'\" for text"
        )
    return Override(key, values, adds="+" in prefix, removes=prefix == "~")


def is_file(choice: object) -> bool:
    """Whether a group's choice is the path of a config or of a plug-in."""
    return str(choice).endswith((".yaml", ".py"))


def literal(text: str) -> str:
    """The text, escaped so that OmegaConf finds no interpolation in it."""
    return re.sub(r"(\\*)\$\{", r"\1\1\\${", text)


def written(value: Any) -> str:
    """A value in Hydra's grammar."""
    if isinstance(value, dict):
        return "{" + ",".join(f"{key}:{written(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return f"[{','.join(map(written, value))}]"
    if isinstance(value, str):
        return QuotedString(value, Quote.single).with_quotes()
    return "null" if value is None else str(value)


def _interpolating(path: str | None) -> str | None:
    """The path, with each `${...}` escaped that is a file's name or names no key or resolver."""

    def opening(match: re.Match[str]) -> str:
        slashes, key, resolver = match.groups()
        if key:
            return f"{slashes * 2}${{oc.select:{key},'\\${{{key}}}'}}"
        return slashes + match[0] if resolver else literal(match[0])

    return path and (literal(path) if _exists(path) else _OPENING.sub(opening, path))


def _paths(text: str, sweeps: bool, names: bool = False) -> list[Any]:
    """The paths in `text`. With `names`, they may also be names of configs."""
    if text == "null":
        return [None]
    parts = [text]
    if not _exists(text):
        quoted = _split(text, spaced=True)
        if all(re.fullmatch(_QUOTED, part) for part in quoted):
            parts = [_unquoted(part) for part in quoted]
        elif sweeps:
            parts = _files(text[1:-1] if text[:1] + text[-1:] == "[]" else text, names)
    return [os.path.expanduser(part) for part in parts]  # noqa: PTH111 (Path's raises)


def _commands(text: str) -> list[str | None]:
    """The commands in `text`. A comma separates two only if each has its `{graph}`."""
    if text == "null":
        return [None]
    inner = text[1:-1] if text[:1] + text[-1:] == "[]" else text
    parts = [part.strip() for part in _split(inner, spaced=True)]
    if not all("{graph}" in part for part in parts):
        parts = [text]
    return [_unquoted(part) if re.fullmatch(_QUOTED, part) else part for part in parts]


def _conditions(text: str) -> list[str | None]:
    """The conditions in `text`, which commas outside quotes and brackets separate."""
    parts, depth = [""], 0
    inner = text[1:-1] if text[:1] + text[-1:] == "[]" else text
    for token in re.findall(f"{_QUOTED}|.", inner, re.DOTALL):
        depth += (token in "([") - (token in ")]")
        if token == "," and depth == 0:
            parts.append("")
        else:
            parts[-1] += token
    bare = [_unquoted(it) if re.fullmatch(_QUOTED, it) else it for it in map(str.strip, parts)]
    return [None if part == "null" else literal(part) for part in bare]


def _files(text: str, plain_names: bool) -> list[str]:
    """Splits at the commas that are not part of a file's name."""
    files, pieces = [], re.split(r",(?![^{]*\})", text) if "${" in text else text.split(",")
    while pieces:
        names = [",".join(pieces[:size]) for size in range(1, len(pieces) + 1)]
        existing = [name for name in names if _exists(name) and not Path(name).is_dir()]
        likely = [name for name in names if plain_names or Path(name).suffix or _exists(name)]
        files.append((existing[-1:] or likely or names[-1:])[0])
        pieces = pieces[names.index(files[-1]) + 1 :]
    return [_unquoted(file) if re.fullmatch(_QUOTED, file) else file for file in files]


def _exists(path: str) -> bool:
    return os.path.exists(os.path.expanduser(path))  # noqa: PTH110, PTH111 (these never raise)


def _label(text: str, maps: bool = False) -> Any:
    """A label or a time, or a list of them. If it `maps`, it may also be `{label: time, ...}`."""
    text = text.strip()
    brackets = text[:1] + text[-1:]
    items = [item for item in _split(text[1:-1], spaced=True) if item.strip()]
    if brackets == "[]":
        return [_label(item, maps) for item in items]
    pairs = [pair for item in items if (pair := _LABEL_AND_TIME.fullmatch(item.strip()))]
    if maps and brackets == "{}" and 0 < len(pairs) == len(items):
        labels = [_unquoted(it[1]) if it[1] else it[2].strip() for it in pairs]
        if len({*labels}) < len(labels):
            raise RrxError(f"{text} gives one source two times")
        return {label: _label(pair[3]) for label, pair in zip(labels, pairs, strict=True)}
    if re.fullmatch(_QUOTED, text):
        return literal(_unquoted(text))
    if re.fullmatch(r"0|-?[1-9][0-9]{0,17}", text):
        return int(text)
    return None if text == "null" else literal(re.sub(r"\\([,\[\]()= ])", r"\1", text))


def _split(text: str, spaced: bool) -> list[str]:
    """Splits at commas outside quotes and brackets; at one before a space only if `spaced`."""
    parts, depth = [""], 0
    opening, closing = ("[({", "])}") if text.lstrip().startswith("{") else ("[(", "])")
    for match in _TOKEN.finditer(text):
        token = match[0]
        depth += (token in opening) - (token in closing)
        if token == "," and depth == 0 and (spaced or not text.startswith(" ", match.end())):
            parts.append("")
        else:
            parts[-1] += token
    return parts


def _unquoted(text: str) -> str:
    return text[1:-1].replace("\\" + text[0], text[0])


def _by_hydra(key: str, text: str) -> list[Any]:
    parser = OverridesParser.create()
    parser.functions.functions["range"] = _exact_range
    try:
        parsed = parser.parse_override(f"key={_protected(key, text)}")
    except HydraException as error:
        if _FUNCTION.fullmatch(text):
            raise RrxError(f"{key}={text}: {str(error).splitlines()[0]}") from None
        return [literal(text)]
    if not parsed.is_sweep_override() or isinstance(parsed.value(), Glob):
        return [parsed.value() if text.strip() else text]
    if not parsed.is_discrete_sweep():
        raise RrxError(f"{key}={text}: list the values, or use range()")
    values = [*parsed.sweep_iterator()]
    if len(values) > MAX_CELLS:
        raise RrxError(f"{key}={text} has more than {MAX_CELLS:,} values")
    return [*json.loads(json.dumps(values, default=lambda quoted: quoted.text))]


def _protected(key: str, text: str) -> str:
    """`text` with its labels quoted, also those inside `{name: label}`."""

    def entry(match: re.Match[str]) -> str:
        return f"{match[1]}:{quoted_for_hydra(f'{key}.{match[1]}', match[2])}"

    return _ENTRY.sub(entry, text) if text.startswith("{") else quoted_for_hydra(key, text)


def _exact_range(start: float, stop: float | None = None, step: float = 1) -> ChoiceSweep:
    """Hydra's `range`, as a list. Its own adds binary fractions, and sorts to other values."""
    bounds: list[Any] = [0, start, step] if stop is None else [start, stop, step]
    is_whole = all(isinstance(bound, int) for bound in bounds)
    values = range(*bounds) if is_whole else FloatRange(*(Decimal(str(each)) for each in bounds))
    return ChoiceSweep(list=[*islice(values, MAX_CELLS + 1)])
