"""A grid of settings: a product of axes, paired axes and repeats, as a scale or a user cuts it."""

import itertools
import math
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from rrx.errors import RrxError, flag, one_of, whole_number
from rrx.runner.configs.nodes import Config, dotted, whole_floats_as_ints

_PARTS = ("set", "axes", "paired", "repeats", "skip")


@dataclass
class Grid:
    """The settings of one grid, by dotted key: fixed values, axes, and rows of paired values."""

    fixed: Config = field(default_factory=dict)
    axes: dict[str, list[Any]] = field(default_factory=dict)
    paired: list[Config] = field(default_factory=lambda: [{}])
    repeats: int = 1
    skip: bool = False

    def merge(self, section: object, where: str, others: Sequence[str] = ()) -> None:
        """Applies a section of an experiment's file, which may also hold the keys `others`."""
        parts = mapping(where, section)
        for key in parts:
            one_of(f"key of {where}", key, (*_PARTS, *others))
        for key, value in dotted(mapping(f"{where}.set", parts.get("set"))).items():
            self.fix(key, value)
        if parts.get("paired") is not None:
            self._pair(parts["paired"], f"{where}.paired")
        self.vary(_columns(f"{where}.axes", parts.get("axes")))
        self.repeats = whole_number(f"{where}.repeats", parts.get("repeats", self.repeats), 1)
        self.skip = flag(f"{where}.skip", parts.get("skip", self.skip))

    def varies(self, key: str) -> bool:
        return key in self.axes or any(key in row for row in self.paired)

    def fix(self, key: str, value: Any) -> None:
        if self.varies(key):
            self.vary({key: [value]})
        else:
            self.fixed[key] = value

    def vary(self, columns: Mapping[str, list[Any]]) -> None:
        """Replaces or adds axes. A paired axis stays paired as far as it can."""
        together = {key: columns[key] for key in columns if any(key in row for row in self.paired)}
        lengths = {len(values) for values in together.values()}
        if len(together) > 1 and len(lengths) == 1 and {*together} == {*self.paired[0]}:
            self.paired = _zipped(together)
        else:
            for key, values in together.items():
                self._replace_paired(key, values)
        for key, values in columns.items():
            self.fixed.pop(key, None)
            if key not in together:
                self.axes[key] = values

    def points(self) -> Iterator[Config]:
        for row in self.paired:
            for values in itertools.product(*self.axes.values()):
                yield whole_floats_as_ints(row | dict(zip(self.axes, values, strict=True)))

    def size(self) -> int:
        product = math.prod(map(len, self.axes.values()))
        return 0 if self.skip else len(self.paired) * product * self.repeats

    def values(self) -> dict[str, list[Any]]:
        """Every key that the grid sets, with its distinct values."""
        columns = {key: [value] for key, value in self.fixed.items()} | self.axes
        for key in dict.fromkeys(key for row in self.paired for key in row):
            columns[key] = _distinct([row[key] for row in self.paired if key in row])
        return columns | {"repeats": [self.repeats]}

    def _pair(self, paired: object, where: str) -> None:
        if isinstance(paired, list) and paired:
            self.paired = [dotted(mapping(where, row)) for row in paired]
        else:
            columns = _columns(where, paired)
            if len({len(values) for values in columns.values()}) > 1:
                raise RrxError(f"the lists of {where} differ in length")
            if columns and {*columns} < {*self.paired[0]}:
                self.vary(columns)
            else:
                self.paired = _zipped(columns) or [{}]
        for key in {key for row in self.paired for key in row}:
            self.axes.pop(key, None)

    def _replace_paired(self, key: str, values: list[Any]) -> None:
        """Gives a paired axis other values, by the rules of docs/experiments.md."""
        rows, old = self.paired, self.values()[key]
        if len(values) == len(old) == len(rows) and any(value not in old for value in values):
            self.paired = [row | {key: value} for row, value in zip(rows, values, strict=True)]
            return
        self.paired = _distinct(
            [
                row | {key: value}
                for value in values
                for row in rows
                if value not in old or row.get(key, value) == value
            ]
        )


def cuts(name: str, full: Grid, run: Grid) -> list[str]:
    """Sentences that say how the grid as run differs from the full one."""
    if run.skip:
        return [] if full.skip else [f"Grid {name} is skipped."]
    before, after = full.values(), run.values()
    sentences = []
    for key in before | after:
        if before.get(key) != after.get(key):
            now = _listed(after[key]) if key in after else "not set"
            was = f" in place of {_listed(before[key])}" if key in before else ""
            sentences.append(f"Grid {name}: {key} is {now}{was}.")
    if not sentences and full.size() != run.size():
        sentences.append(f"Grid {name} has {run.size()} of its {full.size()} cells.")
    return sentences


def mapping(where: str, node: object) -> Config:
    if node is not None and not isinstance(node, dict):
        raise RrxError(f"{where} must be a mapping of keys to values, not {node!r}")
    return node or {}


def _columns(where: str, node: object) -> dict[str, list[Any]]:
    columns = dotted(mapping(where, node))
    if isinstance(path := columns.get("dataset.path"), str):  # a folder or a pattern
        columns["dataset.path"] = [f"{path.rstrip('/')}/*" if os.path.isdir(path) else path]  # noqa: PTH112
    for key, values in columns.items():
        if not isinstance(values, list) or not values:
            raise RrxError(f"{where}: {key} must be a list of values, not {values!r}")
    return columns


def _zipped(columns: Mapping[str, list[Any]]) -> list[Config]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _distinct(values: list[Any]) -> list[Any]:
    return list({repr(value): value for value in values}.values())


def _listed(values: list[Any]) -> str:
    return ", ".join("null" if value is None else str(value) for value in values)
