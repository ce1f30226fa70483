"""The rows of the motif paper's tables, matched with runs."""

from collections.abc import Mapping, Sequence

from rrx.experiments.rendering.comparison import Item, data_set_items
from rrx.experiments.runs import Runs

# The exhaustive search as published, which tests colours only on whole paths.
BASELINE = {"algorithm": "dfs", "algorithm.prune": False}
EDGES_NOTE = "Edges count an undirected edge once, as the paper does, and include planted paths."
METRO_NOTE = (
    "Madrid metro is not the paper's edge list, which is not public, but a much smaller graph: one "
    "day of a later timetable, with a vertex for each station."
)
_PLANTED = 10


def generated(
    label: str, runs: Runs, rows: Sequence[Mapping[str, str]], k: int, degree: int
) -> list[Item]:
    """A published m is n d / 2 edges and ten planted paths."""
    values = {2 * (int(row["m"]) - _PLANTED * (k - 1)) // degree: row for row in rows}
    setting = {"k": k, "dataset.degree": degree, "dataset.tau": 100}
    items = []
    for n in sorted({*values, *runs.values("dataset.n")}):
        size = f"{int(values[n]['m']):,} edges" if n in values else f"n = {n:,}"
        own = runs.where({"dataset.n": n})
        items.append(Item(f"{label}, {size}", own, values.get(n), setting if n in values else {}))
    return items


def real(runs: Runs, rows: Sequence[Mapping[str, str]], k: int) -> list[Item]:
    settings = [{"k": k, "n": int(row["n"]), "edges": int(row["m"])} for row in rows]
    return data_set_items(runs, rows, settings)


def with_prefix(rows: Sequence[Mapping[str, str]], prefix: str) -> list[dict[str, str]]:
    """One of the column groups of a published table, under plain names."""
    return [{key.removeprefix(f"{prefix}_"): value for key, value in row.items()} for row in rows]
