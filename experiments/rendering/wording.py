"""How keys, numbers and estimates read in tables, figures and verdicts."""

import re
from collections.abc import Iterable, Sequence

from rrx.experiments.runs import Estimate, Runs

Entry = str | int | float | Estimate | None

BOUNDS = "≥ marks a lower bound: a run was stopped at its time limit."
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


def label(key: str) -> str:
    """A key as an axis label or a column's head."""
    return _LABELS.get(key, key)


def symbol(key: str) -> str:
    return _SYMBOLS.get(key, key.rpartition(".")[2])


def setting(key: str, value: object) -> str:
    plain = value if isinstance(value, str) else f"{symbol(key)} = {text(value)}"
    return _VARIANTS.get((key, value), plain)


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
    failures = ", ".join(map(status_text, dict.fromkeys(entry.failures)))
    if entry.value is None:
        return failures
    sign = "≥ " if entry.at_least else "≤ " if entry.at_most else ""
    gaps = f" ({len(entry.failures)} of {entry.runs}: {failures})" if failures else ""
    return sign + text(entry.value, digits=digits) + gaps + " (disagrees)" * entry.disagrees
