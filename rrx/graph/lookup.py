"""Finds the vertices and colours that a user names."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np
import polars as pl

from rrx.arrays import Ids
from rrx.clock import NO_LIMIT
from rrx.errors import RrxError, suggestion

_INTEGER = re.compile(r"-?[0-9]{1,19}")


def positions(labels: pl.Series, what: str, wanted: object, noun: str = "vertex") -> Ids:
    """Where each wanted label stands. `57` and `"57"` name the same; `"007"` is not `7`."""
    texts = [str(label) for label in as_list(wanted)]
    if not texts:
        return np.zeros(0, np.int32)
    if labels.dtype.is_integer():
        numbers = [int(text) for text in texts if _INTEGER.fullmatch(text)]
        numbers = [number for number in numbers if abs(number) <= NO_LIMIT]
        hits = np.flatnonzero(np.isin(labels.to_numpy(), np.array(numbers, np.int64)))
    else:
        hits = np.flatnonzero(labels.is_in(texts).to_numpy())
    found = {str(label): hit for label, hit in zip(labels[hits], hits, strict=True)}
    for text in texts:
        if text not in found:
            near = "" if labels.dtype.is_integer() else suggestion(text, labels.head(10_000))
            examples = ", ".join(map(str, labels.head(5))) + (", ..." if len(labels) > 5 else "")
            raise RrxError(f"{what} '{text}' is not a {noun} of the graph ({examples}).{near}")
    return np.array([found[text] for text in texts], np.int32)


def as_list(value: object) -> list[Any]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
