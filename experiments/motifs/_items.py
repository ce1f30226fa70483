"""The rows of the motif paper's tables, matched with runs."""

from collections.abc import Callable, Mapping, Sequence

from rrx.experiments import published
from rrx.experiments.rendering.comparison import Item, data_set_items
from rrx.experiments.runs import Run, Runs, Where

# The exhaustive search as published, which tests colours only on whole paths.
BASELINE = {"algorithm": "dfs", "algorithm.prune": False}
EDGES_NOTE = "Edges count an undirected edge once, as the paper does, and include planted paths."
METRO_NOTE = (
    "Madrid metro is not the paper's edge list, which is not public, but a much smaller graph: one "
    "day of a later timetable, with a vertex for each station."
)
_PLANTED = 10
SAME_GRAPH = published.same_graph("motifs")


def family(name: str) -> Callable[[str], bool]:
    """The grid `name`, with those that add other algorithms to it, such as `name`_ours."""
    return lambda grid: grid.partition("_")[0] == name


def own_as_best(runs: Runs) -> Runs:
    """`sieve` without its variant, as `auto` is, so that both stand in the best one's column."""
    blank = dict.fromkeys(("algorithm.extraction", "algorithm.preprocess"))
    return Runs({**run, **blank} if run.get("algorithm") == "sieve" else run for run in runs)


def _vertices(row: Mapping[str, str], k: int, degree: int) -> int:
    """A published m is n d / 2 edges and ten planted paths."""
    return 2 * (int(row["m"]) - _PLANTED * (k - 1)) // degree


def published_run(row: Mapping[str, str], field: str, k: int, degree: int, more: Where) -> Run:
    """An entry of a table on generated graphs."""
    size = {"edges": int(row["m"]), "dataset.n": _vertices(row, k, degree)}
    return published.run(row[field], {**size, "k": k, "dataset.degree": degree, **more})


def generated(
    label: str, runs: Runs, rows: Sequence[Mapping[str, str]], k: int, degree: int
) -> list[Item]:
    values = {_vertices(row, k, degree): row for row in rows}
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
