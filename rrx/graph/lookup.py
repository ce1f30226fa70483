"""Finds the vertices and colours that a user names."""

import re
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any

import numpy as np
import polars as pl

from rrx.arrays import Ids, Mask
from rrx.clock import NO_LIMIT
from rrx.errors import RrxError, suggestion
from rrx.graph import Graph
from rrx.process import forks

_INTEGER = re.compile(r"-?[0-9]{1,19}")


def vertices(graph: Graph, what: str, wanted: object, several: bool = True) -> Ids:
    """The ids of the `wanted` vertices of `graph`; `what` is their role, for messages.

    In a timetable, what is no label may be the name or id of a stop or a station, in any case
    and without its accents. It stands for every vertex that has it, if there may be `several`.
    """
    if graph.timetable is None:
        return positions(graph.labels, what, wanted)
    labels = set(graph.labels.cast(pl.String))
    found = []
    for text in map(str, as_list(wanted)):
        named = [text] if text in labels else _named(graph.timetable.aliases, what, text)
        if not several and len(named) > 1:
            raise RrxError(
                f"{what} '{text}' names {len(named)} vertices ({', '.join(named[:10])}); "
                "give one of them, or join them with dataset.stops=station or name"
            )
        found += named
    return positions(graph.labels, what, found)


def group(graph: Graph, what: str, wanted: object) -> Mask:
    """Which vertices are `wanted`. A colour that is no label stands for all that have it."""
    mask, names = np.zeros(graph.n, np.bool_), [*map(str, as_list(wanted))]
    if graph.colors is not None:
        labels = set(graph.labels.cast(pl.String))
        for color, name in enumerate(map(str, graph.colors.names)):
            if name in names and name not in labels:
                mask |= graph.colors.having(color)
                names = [other for other in names if other != name]
    mask[vertices(graph, what, names)] = True
    return mask


def positions(labels: pl.Series, what: str, wanted: object, noun: str = "vertex") -> Ids:
    """Where each wanted label stands. `57` and `"57"` name the same; `"007"` is not `7`."""
    texts = [str(label) for label in as_list(wanted)]
    if not texts:
        return np.zeros(0, np.int32)
    if labels.dtype.is_integer():
        numbers = [int(text) for text in texts if _INTEGER.fullmatch(text)]
        numbers = [number for number in numbers if abs(number) <= NO_LIMIT]
        hits = np.flatnonzero(np.isin(labels.to_numpy(), np.array(numbers, np.int64)))
    elif forks.polars_has_threads():
        hits = np.flatnonzero(labels.is_in(texts).to_numpy())
    else:
        hits = np.flatnonzero(list(map(set(texts).__contains__, labels)))
    found = {str(label): hit for label, hit in zip(labels[hits], hits, strict=True)}
    for text in texts:
        if text not in found:
            near = "" if labels.dtype.is_integer() else suggestion(text, labels.head(10_000))
            examples = ", ".join(map(str, labels.head(5))) + (", ..." if len(labels) > 5 else "")
            raise RrxError(f"{what} '{text}' is not a {noun} of the graph ({examples}).{near}")
    return np.array([found[text] for text in texts], np.int32)


def _named(aliases: pl.DataFrame, what: str, text: str) -> list[str]:
    hits = aliases["vertex"].filter(aliases["alias"] == text)
    if hits.is_empty():
        plain = pl.Series([_plain(alias) for alias in aliases["alias"]])
        hits = aliases["vertex"].filter(plain == _plain(text))
    if hits.is_empty():
        spelled = dict(reversed(list(zip(plain, aliases["alias"], strict=True))))
        near = get_close_matches(_plain(text), spelled, n=3)
        near += [name for name in sorted(spelled) if text and f" {_plain(text)}" in f" {name}"]
        names = " or ".join(f"'{spelled[name]}'" for name in list(dict.fromkeys(near))[:4])
        examples = ", ".join(list(dict.fromkeys(aliases["alias"]))[:5])
        raise RrxError(
            f"{what} '{text}' is not a vertex of the graph, nor a stop served that day "
            f"({examples}, ...).{f' Did you mean {names}?' if names else ''}"
        )
    return sorted(set(hits))


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", " ".join(text.casefold().split()))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def as_list(value: object) -> list[Any]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
