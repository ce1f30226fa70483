"""Keeps unquoted labels and times as they are written.

YAML reads `010` as 8, `NO` as false and `2:00:00` as 7200, and both YAML and Hydra read `1.10` as
1.1. No later check can tell such a value from one that was meant.
"""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import yaml

from rrx.runner.configs.paths import resolve_paths

ONE_PATH = ("answer", "chains", "plot", "results_dir", "data_dir")
PLOT_TEXTS = ("plot_title", "plot_xlabel", "plot_ylabel", "plot_note")
INPUT_PATHS = (
    *("dataset.path", "dataset.vertices", "dataset.file", "dataset.member"),
    *("algorithm.binary", "algorithm.motif_binary"),
)
LABELS = (  # names in the user's data
    *("problem.source", "problem.target", "problem.separators", "problem.motif"),
    *("dataset.source_column", "dataset.target_column", "dataset.time_column", "dataset.color"),
    *("dataset.duration", "dataset.arrival", "dataset.until", "dataset.time_format"),
    *("dataset.direction_column", "dataset.removal_column", "dataset.column_names"),
)
TIMES = (
    *("problem.times", "problem.start", "problem.end"),
    *("dataset.start", "dataset.end", "dataset.origin"),
)
BY_SOURCE = ("problem.start", "problem.source")  # may map each source to a time
_OTHER_TEXTS = (
    *PLOT_TEXTS,
    r"(dataset|hardware|scale|experiment)\.name|experiment\.title|algorithm\.label|hydra\.job\.env_set\.\w+",
    r"hardware\.(partition|account|constraint|sbatch\.[\w-]+)",
)
_TEXT_KEY = re.compile(rf"(^|\.)({'|'.join((*ONE_PATH, *INPUT_PATHS, *LABELS, *_OTHER_TEXTS))})$")
_TIME_KEY = re.compile(
    r"(^|\.)([\w-]*time|times|time[-_]min|timeout_min|begin|deadline|start|end|origin|min_wait)$"
)
_NOT_DECIMAL = re.compile(r".*:.*|[-+]?0\d+")  # YAML's numbers to the bases 60 and 8
_BARE_VALUE = re.compile(
    r"""'[^']*'|"[^"]*"|(?<![^(,\[]) *([-+]?(?:[\d.][\w.+-]*|inf|nan)|true|false) *(?![^,)\]])""",
    re.IGNORECASE,
)
_FLOAT_DIGITS = 15


def is_text(key: str) -> bool:
    """Whether the value of this dotted key is a label, a name or a path."""
    return _TEXT_KEY.search(key) is not None


def quoted_for_hydra(key: str, text: str) -> str:
    """An override's value, with quotes around the words that Hydra would change in a text key."""

    def quoted(match: re.Match[str]) -> str:
        return f"'{match[1]}'" if match[1] and _is_changed(key, match[1]) else match[0]

    computes = re.search(r"\b(range|interval|int|float|bool)\(", text)
    return _BARE_VALUE.sub(quoted, text) if is_text(key) and not computes else text


@contextmanager
def yaml_as_written(group: str = "") -> Iterator[None]:
    """A context in which YAML keeps labels and times as text, in a config of `group`.

    Paths are also sought beside the file. Hydra takes no loader, but OmegaConf's derives from
    PyYAML's safe one.
    """
    usual = yaml.SafeLoader.construct_document

    def construct(loader: yaml.SafeLoader, document: yaml.Node) -> Any:
        scalars = [*_scalars(document, group)]
        _retag(scalars)
        resolve_paths(document, scalars)
        return usual(loader, document)

    yaml.SafeLoader.construct_document = construct
    try:
        yield
    finally:
        yaml.SafeLoader.construct_document = usual


def _scalars(node: yaml.Node, key: str) -> Iterator[tuple[str, yaml.ScalarNode]]:
    """Each value below `node`, with its dotted key. The keys of mappings are made text."""
    if isinstance(node, yaml.ScalarNode):
        yield key, node
    elif isinstance(node, yaml.SequenceNode):
        for item in node.value:
            yield from _scalars(item, key)
    else:
        for name, value in node.value:
            if name.tag.endswith((":int", ":float", ":bool")):
                name.tag = yaml.SafeLoader.DEFAULT_SCALAR_TAG
            if key.endswith(BY_SOURCE):  # the name is a label, and the value a time
                name.tag = yaml.SafeLoader.DEFAULT_SCALAR_TAG
                yield from _scalars(value, f"{key.rpartition('.')[0]}.start")
            else:
                yield from _scalars(value, f"{key}.{str(name.value).lstrip('+')}")


def _retag(scalars: list[tuple[str, yaml.ScalarNode]]) -> None:
    """Marks as text each label and time that YAML would change, and warns of other surprises."""
    texts = " ".join(node.value for key, node in scalars if is_text(key))
    referred_to = tuple(f".{name}" for name in re.findall(r"\$\{\.*([\w.]+)\}", texts))
    for key, node in scalars:
        text, is_number = node.value, node.tag.endswith((":int", ":float"))
        if _TIME_KEY.search(key) and is_number:
            is_rounded = key.endswith(TIMES) and "." in text and len(text) > _FLOAT_DIGITS + 1
            keep = is_rounded or _NOT_DECIMAL.fullmatch(text) is not None
        else:
            keep = (is_text(key) or key.endswith(referred_to)) and _is_changed(key, text)
        if keep and not node.tag.endswith(":null"):
            node.tag = yaml.SafeLoader.DEFAULT_SCALAR_TAG
    for key, node in scalars:
        text = node.value
        if node.tag.endswith((":int", ":float")) and _NOT_DECIMAL.fullmatch(text):
            node.value = text if ":" in text else str(int(text))
        elif not (is_text(key) and node.tag.endswith(":null") and text.startswith("N")):
            continue
        where = f"{node.start_mark.name}, line {node.start_mark.line + 1}"
        value = yaml.constructor.SafeConstructor().construct_object(node)
        read = "null" if value is None else value
        warnings.warn(f"{where}: {text} is read as {read}; quote it if it is text", stacklevel=1)


def _is_changed(key: str, word: str) -> bool:
    """Whether `word`, once read as a number or a flag, would be written in another way."""
    if word.isalpha():
        return ".sbatch." not in key  # where a flag is a switch
    with suppress(ValueError):
        return word != str(int(word) if float(word).is_integer() else float(word))
    return True
