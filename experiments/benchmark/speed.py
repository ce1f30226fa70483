"""Every algorithm's time, its speedup over the authors' program, and whether they agree."""

from collections.abc import Iterator

from rrx.experiments.benchmark._cases import by_graph
from rrx.experiments.rendering.study import Study
from rrx.experiments.rendering.wording import BOUNDS, Entry
from rrx.experiments.runs import Estimate, Runs
from rrx.experiments.table import Table

# The grid and algorithm of each variant, and the speedup that it aims for by kind of case.
_VARIANTS: dict[str, tuple[list[str], str, dict[str, int]]] = {
    "auto": (["reach", "motifs"], "auto", {"generated": 3000, "real": 5000, "motif": 200}),
    "sieve": (["reach", "motifs"], "sieve", {"generated": 150, "real": 500, "motif": 30}),
    "sieve, carry-less": (["carry_less"], "sieve", {"generated": 40, "real": 40}),
    "sieve, one thread": (["one_thread"], "sieve", {}),
    "sieve, decision only": (["decision"], "sieve", {}),
    "paper": (["published"], "paper", {"generated": 1, "real": 1}),
    "dfs": (["exhaustive"], "dfs", {}),
    "authors": (["published", "published_motifs"], "authors", {}),
}
_NOTES = [
    "Times are solve_s, the median over repeats; the authors' programs report their own. "
    "Generated graphs differ between repeats. Each answer is held against auto's for its seed.",
    BOUNDS,
]


def exhibits(study: Study) -> Iterator[Table]:
    rows = [
        row
        for name, kind, case in _cases(study.runs)
        for row in _rows(name, "small" if study.scale == "smoke" else kind, case)
    ]
    header = ["Case", "Algorithm", "Time (s)", "Speedup", "Target", "Answer"]
    yield Table("speed", study.title, header, rows, _NOTES, grouped=True)


def _cases(runs: Runs) -> Iterator[tuple[str, str, Runs]]:
    for name, case in by_graph(runs.where(problem="reach")).items():
        yield name, "generated" if case.values("dataset.n") else "real", case
    for (problem,), case in runs.where(problem=lambda name: name != "reach").by("problem").items():
        yield f"{problem}, {', '.join(by_graph(case))}", "motif", case


def _rows(name: str, kind: str, case: Runs) -> Iterator[list[Entry]]:
    authors = case.where(algorithm="authors").estimate()
    for variant, (grids, algorithm, targets) in _VARIANTS.items():
        if runs := case.where(grid=grids, algorithm=algorithm):
            time = runs.estimate()
            speedup = authors / time
            yield [
                name,
                variant,
                time,
                speedup,
                _target(speedup, targets.get(kind)),
                _agree(runs, case),
            ]


def _target(speedup: Estimate, target: int | None) -> str | None:
    if target is None:
        return None
    least, most = speedup.interval
    verdict = "met" if least >= target else "missed" if most < target else "not tested"
    return f"{target:,}: {verdict}"


def _agree(runs: Runs, case: Runs) -> str | None:
    known = {run.get("seed"): run.get("answer_digest") for run in case.where(algorithm="auto")}
    same = [
        run["answer_digest"] == known[run["seed"]]
        for run in runs.where(status="ok")
        if run.get("answer_digest") and known.get(run["seed"])
    ]
    return None if not same else "equal" if all(same) else "DIFFERS"
