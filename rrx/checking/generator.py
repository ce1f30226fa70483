"""Checks that a data set gives a valid graph, and the same one each time for one seed."""

import hashlib
import time
from collections.abc import Collection, Iterator
from dataclasses import fields, is_dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from rrx import datasets, solver
from rrx.checking.child import Child, FaultError
from rrx.errors import RrxError
from rrx.graph import Graph
from rrx.graph.lookup import positions

_TYPES = {"tails": np.int32, "heads": np.int32} | dict.fromkeys(
    ("slot_times", "slot_starts", "durations", "min_wait", "max_wait"), np.int64
)


class Sample(NamedTuple):
    """What is compared of one generated graph."""

    seed: int
    n: int
    m: int
    digests: dict[str, str]  # by the graph's field


def search(
    node: dict[str, Any],
    data_dir: str | None,
    files: Collection[str],
    seeds: range,
    seconds: float,
    search_s: float,
) -> tuple[list[Sample], tuple[int, str] | None]:
    """The graphs that passed, and the first seed that did not, with the reason.

    A graph may take `seconds`, and no further seed starts after `search_s`.
    """
    samples: list[Sample] = []
    deadline = time.monotonic() + search_s
    # The order of a set of texts differs between processes, as it does in two runs of a sweep.
    with Child(files, hash_seed=1) as child, Child(files, hash_seed=2) as other:
        for seed in seeds:
            try:
                first, *repeats = (
                    each.call(seconds, _sample, node, seed, data_dir)
                    for each in (child, child, other)
                )
            except FaultError as error:
                return samples, (seed, str(error))
            for again, when in zip(repeats, ("a second call", "another process"), strict=True):
                if differing := [k for k, v in first.digests.items() if again.digests[k] != v]:
                    return samples, (
                        seed,
                        f"it is not deterministic: {when} with the same seed gave other "
                        f"{', '.join(differing)}. Draw every random number from `seed`, and sort "
                        "a set before going through it",
                    )
            samples.append(first)
            if time.monotonic() > deadline:
                break
    return samples, None


def _sample(node: dict[str, Any], seed: int, data_dir: str | None) -> Sample:
    graph = datasets.load(node, seed, data_dir)
    try:
        _check(graph)
    except RrxError as error:
        raise RrxError(f"its graph is not valid: {error}") from None
    digests = {}
    for name in (each.name for each in fields(graph) if each.init and each.name != "notes"):
        digest = hashlib.sha256()
        for part in _content(getattr(graph, name)):
            digest.update(part)
        digests["times" if name == "slot_times" else name] = digest.hexdigest()
    return Sample(seed, graph.n, graph.m, digests)


def _check(graph: Graph) -> None:
    for name, kind in _TYPES.items():
        values = getattr(graph, name)
        if values is not None and not (isinstance(values, np.ndarray) and values.dtype == kind):
            raise RrxError(f"{name} must be a NumPy array of {kind.__name__}")
    replace(graph)  # its own checks, in case the arrays changed since
    labels, defaults = graph.labels, graph.defaults
    if not graph.m:
        raise RrxError("it has no edges")
    if labels.null_count() or not (labels.dtype.is_integer() or labels.dtype == pl.String):
        raise RrxError("its labels must all be whole numbers, or all texts")
    for label in labels.filter(labels.is_duplicated()):
        raise RrxError(f"two vertices have the label {label!r}")
    if graph.colors is not None and len(graph.colors.starts) != graph.n + 1:
        raise RrxError(f"its colours are not those of {graph.n} vertices")
    if defaults.target is not None:
        positions(labels, "target", defaults.target)
    solver.solve(graph, k=2)


def _content(value: object) -> Iterator[bytes]:
    if isinstance(value, np.ndarray):
        yield value.tobytes()
    elif is_dataclass(value):
        for field in fields(value):
            yield from _content(getattr(value, field.name))
    else:
        yield repr(value.to_list() if isinstance(value, pl.Series) else value).encode()
