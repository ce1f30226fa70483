"""A published table, with what was measured here under each of its rows."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from rrx.experiments.rendering import wording
from rrx.experiments.rendering.wording import BOUNDS, Entry, Printed
from rrx.experiments.runs import TIME, Estimate, Run, Runs, Where
from rrx.experiments.table import Table

_SIZES = ("n", "m", "edges")
_SIZE_TOLERANCE = 0.1  # a few loops or planted edges do not make it another graph
_SOURCES = {"paper": "paper, here", "sieve": "sieve (ours)", "auto": "auto (ours)"}
_SOURCES["authors"] = "authors' program, here"
_LEGEND = (
    "'published' is the paper's own measurement. 'paper, here' is its algorithm as rrx implements "
    "it, and 'sieve' and 'auto' are rrx's own. A row marked 'not comparable' was run at another "
    f"setting than the published one, and decides no claim about a published number. {BOUNDS}"
)


@dataclass(frozen=True)
class Column:
    head: str
    published: str  # its field in the published table
    where: Where = field(default_factory=dict)
    aggregate: str = "max"
    key: str = TIME

    def measure(self, runs: Runs) -> Estimate:
        return runs.where(self.where).estimate(self.key, self.aggregate)


@dataclass(frozen=True)
class Quotient:
    head: str
    published: str
    top: Column
    bottom: Column

    def measure(self, runs: Runs) -> Estimate:
        return self.top.measure(runs) / self.bottom.measure(runs)


@dataclass(frozen=True)
class Item:
    """One row of a published table, or with no `values` an instance that it lacks."""

    label: str
    runs: Runs
    values: Mapping[str, str] | None = None
    setting: Mapping[str, Any] = field(default_factory=dict)  # as published, by the keys of a run


def comparison(
    name: str,
    title: str,
    subject: str,
    items: Sequence[Item],
    columns: Sequence[Column | Quotient],
    machine: str,
    notes: Sequence[str],
) -> Table:
    rows: list[list[Entry]] = []
    for item in items:
        if item.values is not None:
            values = [Printed(item.values[column.published] or "–") for column in columns]
            rows.append([item.label, "published", f"k = {item.setting['k']}", *values, machine])
        rows += _measured(item, columns)
    header = [subject, "Source", "Setting", *(column.head for column in columns), "Hardware"]
    return Table(name, title, header, rows, [*notes, _LEGEND], grouped=True)


def data_set_items(
    runs: Runs, rows: Sequence[Mapping[str, str]], settings: Sequence[Mapping[str, Any]]
) -> list[Item]:
    """The published data sets, then any others that were run."""
    left = runs.by("dataset")
    items = [
        Item(row["dataset"], left.pop((row["name"],), Runs()), row, setting)
        for row, setting in zip(rows, settings, strict=True)
    ]
    return items + [Item(str(name), others) for (name,), others in left.items()]


def _measured(item: Item, columns: Sequence[Column | Quotient]) -> Iterator[list[Entry]]:
    runs = item.runs.where(status=lambda status: status != "missing_data")
    if not runs:
        gap = "missing data" if item.runs else "not run"
        yield [item.label, "here", gap, *[None] * (len(columns) + 1)]
    elif not runs.where(algorithm="paper"):
        yield [item.label, _SOURCES["paper"], "not run", *[None] * (len(columns) + 1)]
    # The exhaustive baseline fills a column in the row of the published algorithm.
    rowed = Runs({**_without_options(run), "source": run.get("algorithm")} for run in runs)
    baseline = {"source": "paper"}
    rowed = Runs(
        {**run, **baseline} if run["source"] == "dfs" and not run.get("added") else run
        for run in rowed
    )
    for (source, k), own in rowed.by("source", "k").items():
        setting = "" if k is None else f"k = {k}"
        if others := _differences(own, item.setting):
            setting = f"{others}: not comparable"
        values = [column.measure(own) for column in columns]
        heuristic = " (heuristic)" * bool(own.where(added=True, status="ok", exact=False))
        name = f"{_SOURCES.get(source, source)}{heuristic}"
        yield [item.label, name, setting, *values, _hardware(own)]


def _without_options(run: Run) -> Run:
    """An added solver without its options, as `auto` is, so that it stands in `auto`'s columns."""
    if not run.get("added"):
        return run
    return {key: value for key, value in run.items() if not key.startswith("algorithm.")}


def _differences(runs: Runs, published: Mapping[str, Any]) -> str:
    def differs(key: str, value: Any) -> bool:
        if key in _SIZES:
            return not math.isclose(value, published[key], rel_tol=_SIZE_TOLERANCE)
        return bool(value != published[key])

    keys = [key for key in published if any(differs(key, it) for it in runs.values(key))]
    return wording.settings(runs, dict.fromkeys(["k", *keys])) if keys else ""


def _hardware(runs: Runs) -> str:
    cpus = [re.sub(r"\((R|TM)\)| CPU| Processor| @.*", "", cpu) for cpu in runs.values("cpu")]
    threads = " and ".join(map(str, sorted(runs.values("threads"))))
    mixed = "MIXED: " * (len(runs.values("machine")) > 1 or len(runs.values("code_version")) > 1)
    return f"{mixed}{'; '.join(cpus)}, {threads} thread{'s' * (threads != '1')}" if cpus else ""
