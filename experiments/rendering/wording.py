"""How keys, numbers and estimates read in tables, figures and verdicts."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Self

from rrx.experiments.runs import ANSWER, Estimate, Runs

Entry = str | int | float | Estimate | None

BOUNDS = "≥ marks a lower bound: a run was stopped at its time limit."
NO_LIMIT = "no limit"
_SYMBOLS = {
    "delta": "Δ",
    "problem.delta": "Δ",
    "dataset.wait": "Δ",
    "tau": "τ",
    "dataset.tau": "τ",
    "dataset.alpha": "α",
    "dataset.degree": "d",
}
_LABELS = {
    "solve_s": "Time (s)",
    "cpu_s": "CPU time (s)",
    "answer.rows": "Answer rows",
    "load_s": "Loading (s)",
    "peak_gb": "Peak memory (GB)",
    "work_gb": "Memory beyond loading (GB)",
    "held_gb": "Graph and solver (GB)",
    "operations": "Products or search steps",
    "peak_rss_bytes": "Peak memory (bytes)",
    "m": "Arcs m",
    "edges": "Edges",
    "n": "Vertices n",
    "dataset.n": "Vertices n",
    "k": "Path vertices k",
    "problem.k": "Path vertices k",
    "delta": "Longest wait Δ",
    "problem.delta": "Longest wait Δ",
    "problem.latent": "Latent period",
    "problem.infectious": "Infectious period",
    "problem.transmission": "Probability of transmission",
    "dataset.min_contact": "Shortest contact",
    "dataset.degree": "Degree d",
    "dataset.tau": "Timestamps τ",
    "dataset": "Data set",
    "algorithm": "Algorithm",
    "grid": "Grid",
}
_VARIANTS: dict[tuple[str, object], str] = {
    ("algorithm.extraction", "none"): "decision",
    ("algorithm.extraction", "fine_grained"): "fine-grained",
    ("algorithm.extraction", "self_reduction"): "self-reduction",
    ("algorithm.extraction", "localization"): "vloc",
    ("algorithm.preprocess", "none"): "no pre",
    ("algorithm.preprocess", "static"): "pre",
    ("algorithm.prune", False): "no pruning",
    ("algorithm.prune", True): "pruning",
}


class Printed(str):
    """A published number, with the digits that its paper prints."""

    __slots__ = ()


class Phrase(str):
    """An entry or head that people read as this text, and that a CSV file gives as `value`.

    Each of `more` has a column of its own there: "2 to 3" is 2, with {"at most": 3}.
    """

    value: str | float | None
    more: Mapping[str, str | float]

    def __new__(
        cls, text: str, value: str | float | None, more: Mapping[str, str | float] | None = None
    ) -> Self:
        phrase = super().__new__(cls, text)
        phrase.value, phrase.more = value, more or {}
        return phrase


def plain(name: str) -> str:
    """A name as a CSV file has it."""
    return str(name.value) if isinstance(name, Phrase) else name


def share(count: int, total: int) -> Phrase:
    """'2 of 3'. A CSV file has these words, and both numbers."""
    words = f"{count} of {total}"
    return Phrase(words, words, {"count": count, "out of": total})


def label(key: str) -> str:
    """A key as an axis label or a column's head."""
    if key.startswith(ANSWER) and key.count(".") > 1:
        _, statistic, column = key.split(".", 2)
        return f"{statistic.capitalize()} of {column}"
    return _LABELS.get(key, key)


def symbol(key: str) -> str:
    return _SYMBOLS.get(key, key.rpartition(".")[2])


def setting(key: str, value: object) -> str:
    """A name stands alone, and an amount such as 5 or 30m follows its key."""
    if isinstance(value, str) and value != NO_LIMIT and not re.fullmatch(r"[\d.]+ ?[a-z]*", value):
        return _VARIANTS.get((key, value), value)
    return _VARIANTS.get((key, value), f"{symbol(key)} = {text(value)}")


def variant(keys: Sequence[str], values: Sequence[object]) -> str:
    """'k = 5, no pruning', of the values that are set."""
    pairs = zip(keys, values, strict=False)
    return ", ".join(setting(key, value) for key, value in pairs if value is not None)


def settings(runs: Runs, keys: Iterable[str]) -> str:
    """'k = 5, n = 100 to 1,000', for the keys that the runs have."""
    parts = []
    for key in keys:
        values = runs.values(key)
        if len(values) == 1 or any(isinstance(value, str) for value in values):
            parts += [setting(key, value) for value in values]
        elif values:
            parts.append(f"{setting(key, min(values))} to {text(max(values))}")
    return ", ".join(parts)


def listed(words: Sequence[str]) -> str:
    """'a, b and c'."""
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def status_text(status: str) -> str:
    return status.replace("_", " ")


def number(value: float) -> str:
    """Three significant digits, but every digit of the whole part."""
    if isinstance(value, int) or 1000 <= abs(value) < 1e12:
        return f"{value:,.0f}"
    return f"{value:.0f}" if 100 <= abs(value) < 1000 else f"{value:.3g}"


def text(entry: object, *, digits: bool = False) -> str:
    """An entry as it is shown; `digits` keeps numbers whole, for programs to read."""
    if isinstance(entry, bool):
        return str(entry).lower()
    if isinstance(entry, int | float):
        return str(entry) if digits else number(entry)
    if isinstance(entry, Printed) and not digits:
        return re.sub(r"^\d+", lambda whole: number(int(whole[0])), entry)
    if not isinstance(entry, Estimate):
        return "" if entry is None else str(entry)
    if entry.value is None:
        return _failures(entry)
    sign = "≥ " if entry.at_least else "≤ " if entry.at_most else ""
    return sign + text(entry.value, digits=digits) + "".join(f" ({it})" for it in _caveats(entry))


def remark(entry: Estimate) -> str:
    """All that `text` says of an estimate beside its number."""
    if entry.value is None:
        return _failures(entry)
    bound = ["lower bound"] * entry.at_least + ["upper bound"] * entry.at_most
    return "; ".join(bound + _caveats(entry))


def _failures(entry: Estimate) -> str:
    return ", ".join(map(status_text, dict.fromkeys(entry.failures)))


def _caveats(entry: Estimate) -> list[str]:
    gaps = [f"{len(entry.failures)} of {entry.runs}: {_failures(entry)}"] * bool(entry.failures)
    return gaps + ["not exact"] * entry.inexact + ["disagrees"] * entry.disagrees
