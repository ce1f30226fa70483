"""Names the graphs and queries of a benchmark."""

from rrx.experiments.runs import Estimate, Run, Runs

_GENERATED = ("powerlaw", "regular")


def by_graph(runs: Runs) -> dict[str, Runs]:
    groups: dict[str, list[Run]] = {}
    for run in runs:
        size = f", n = {run['dataset.n']:,}" if run.get("dataset.n") else ""
        name = f"{run.get('dataset')}{size if run.get('dataset') in _GENERATED else ''}"
        groups.setdefault(name, []).append(run)
    return {name: Runs(group) for name, group in groups.items()}


def most(runs: Runs, key: str) -> Estimate:
    return runs.estimate(key, "max")
