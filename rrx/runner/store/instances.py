"""The column `instance`: a digest of the question that a run asks, whoever answers it.

Stored rows keep theirs, so the digest of a question must not change between releases. Keys at
their defaults are therefore left out, and a new key leaves the older instances as they are.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict
from typing import Any

from rrx import datasets, questions
from rrx.datasets.options import Options
from rrx.errors import RrxError
from rrx.runner.cells import digest

_DATASET_DEFAULTS = asdict(Options()) | {"travel_times": True}
# These say where the data is, or describe it. Its fingerprint stands in for them.
_PLACES = ("name", "path", "file", "vertices")
_DESCRIPTIONS = (
    *("kind", "url", "unpack", "licence", "citation"),
    *("paper", "tried", "rebuilt", "title", "for_legs"),
)
_VERTEX_SETS = ("source", "target", "separators", "candidates")


def instance_of(config: Mapping[str, Any], fingerprint: str | None) -> str:
    """The instance of a cell with this config, on data with this fingerprint."""
    problem, is_seeded = _problem(config["problem"])
    with suppress(RrxError):  # the cell fails
        is_seeded = is_seeded or datasets.is_seeded(config["dataset"])
    seed = config["seed"] if is_seeded else None
    return digest([_dataset(config["dataset"], fingerprint), fingerprint, problem, seed], 16)


def _dataset(node: Mapping[str, Any], fingerprint: str | None) -> dict[str, Any]:
    ignored = {*_DESCRIPTIONS} if node.get("kind") != "generator" else {"kind"}
    if fingerprint not in (None, "generated"):
        ignored |= {*_PLACES} if node.get("kind") != "generator" else {"name"}
    return {
        key: value
        for key, value in node.items()
        if key not in ignored and value not in (None, _DATASET_DEFAULTS.get(key))
    }


def _problem(node: Mapping[str, Any]) -> tuple[dict[str, Any], bool]:
    """The problem's keys in one spelling, and whether the seed may change what they ask."""
    given = dict(node)
    name = given.pop("name")
    try:
        question, keys = questions.resolve(name, given)
    except RrxError:  # a measurement, or a cell that fails
        return {key: value for key, value in node.items() if value is not None}, True
    if keys["k"] == "auto" and isinstance(keys.get("motif"), list):
        keys["k"] = len(keys["motif"])
    elif keys["k"] == "auto" and question.restless and "motif" not in keys:
        keys["k"] = question.default_k
    if keys.get("strict") == (not question.restless):
        del keys["strict"]
    for key in keys.keys() & _VERTEX_SETS:
        labels = keys[key] if isinstance(keys[key], list) else [keys[key]]
        keys[key] = sorted({*map(str, labels)})
    draws_an_end = bool(question.needed & {"source", "target"} - keys.keys())
    return keys | {"name": name}, draws_an_end or "draws" in question.defaults
