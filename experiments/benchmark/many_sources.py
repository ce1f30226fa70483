"""`reach_sizes` against a loop over the sources, and the time of `isolate`."""

from collections.abc import Iterator

from rrx.experiments.rendering import wording
from rrx.experiments.rendering.study import Study
from rrx.experiments.rendering.wording import Entry
from rrx.experiments.runs import Run
from rrx.experiments.table import Table

_NOTE = (
    "Both run in one process, on an index that is built beforehand. A loop over rrx.solve proves "
    "only who is reached; reticula counts walks, and so does reach_sizes beside it. Where the loop "
    "took only some sources, its time is scaled up to all, and so an estimate."
)


def exhibits(study: Study) -> Iterator[Table]:
    keys = ("dataset", "problem.rival", "problem.direction")
    rows: list[list[Entry]] = [
        [*(run.get(key) for key in keys), *_limits(run), *_outcome(run)]
        for run in study.runs.where(problem="sizes_race")
    ]
    header = ["Data set", "Loop over", "Direction", "k", "Δ", "Sources looped", "Together (s)"]
    header += ["Loop (s)", "Speedup", "Counts that differ"]
    yield Table("many_sources", study.title, header, rows, [_NOTE], grouped=True)
    cases = study.runs.where(problem="isolate").by("dataset", "problem.k", "problem.delta")
    rows = [[key[0], *_limits(next(iter(runs))), runs.estimate()] for key, runs in cases.items()]
    header = ["Data set", "k", "Δ", "Time (s)"]
    yield Table("isolate", "Choosing whom to isolate, for all sources", header, rows, grouped=True)


def _limits(run: Run) -> list[Entry]:
    limits = run.get("problem.k"), run.get("problem.delta")
    return ["none" if limit is None else str(limit) for limit in limits]


def _outcome(run: Run) -> list[Entry]:
    if not (looped := run.get("stats.looped")):
        return [run.get("stats.skipped") or wording.status_text(run["status"]), *[None] * 4]
    together, loop = run["stats.together_s"], run["stats.loop_s"] * run["n"] / looped
    return [f"{looped:,} of {run['n']:,}", together, loop, loop / together, run["stats.differing"]]
