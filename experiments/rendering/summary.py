"""The two tables that every experiment gets: a row for each solver, and one for each point."""

import math
from collections.abc import Sequence
from statistics import fmean

from rrx.experiments.rendering import wording
from rrx.experiments.rendering.solvers import Contest, Names, cost
from rrx.experiments.rendering.study import Study
from rrx.experiments.rendering.wording import BOUNDS, Entry, Phrase
from rrx.experiments.runs import TIME, Estimate, Runs
from rrx.experiments.table import Table

SHIFT_S = 1.0  # keeps times near zero from deciding the geometric mean
_HEADS = {
    "algorithm": "Solver",
    "instances": "Instances",
    "solved": "Solved",
    "par2": "PAR2 (s)",
    "shifted_geomean": "Shifted geometric mean (s)",
    "inexact": "Not exact",
    "disputed": "Disputed",
}


def summary_table(study: Study) -> Table:
    """For each solver, how many instances it solved, and two means of its times."""
    contest, names = Contest.of(study, study.runs), Names(study)
    rows: list[list[Entry]] = []
    for solver, results in contest.results.items():
        instances = list(results.values())
        solved = [runs for runs in instances if math.isfinite(cost(runs))]
        inexact = sum(bool(runs.where(status="ok", exact=False)) for runs in solved)
        disputed = sum(bool(runs.where(disagrees=True)) for runs in instances)
        means = par2(instances), shifted_geomean(instances)
        rows.append([names.of(solver), len(instances), len(solved), *means, inexact, disputed])
    limits = [wording.number(limit) for limit in sorted(study.runs.values("time_limit"))]
    notes = [
        f"Time limit: {wording.listed(limits)} s." if limits else "There is no time limit.",
        "The time of an instance is the median of its repeats. "
        "PAR2 is the mean time, with an unsolved instance at twice its limit. The geometric mean "
        f"is shifted by {SHIFT_S:g} s, and has an unsolved instance at its limit. 'Not exact' "
        "counts the solved instances whose answer is not proved, and 'Disputed' those on which "
        "another exact solver gave another answer.",
        *contest.notes,
    ]
    header = [Phrase(head, name) for name, head in _HEADS.items()]
    return Table("summary", f"{study.title}: summary", header, rows, notes, folded=len(rows) < 2)


def par2(instances: Sequence[Runs]) -> float | None:
    """The mean time, with an unsolved instance at twice its limit. None if that has no limit."""
    times = _penalised(instances, 2)
    return None if times is None else fmean(times)


def shifted_geomean(instances: Sequence[Runs]) -> float | None:
    """The geometric mean of time + SHIFT_S, less SHIFT_S. An unsolved instance is at its limit."""
    if (times := _penalised(instances, 1)) is None:
        return None
    return SHIFT_S * math.expm1(fmean(math.log1p(time / SHIFT_S) for time in times))


def _penalised(instances: Sequence[Runs], factor: int) -> list[float] | None:
    limits = (max(runs.values("time_limit"), default=math.inf) for runs in instances)
    times = [
        time if math.isfinite(time) else factor * limit
        for time, limit in zip(map(cost, instances), limits, strict=True)
    ]
    return times if all(map(math.isfinite, times)) else None


def points_table(study: Study, *, folded: bool) -> Table:
    """One row for each point of the grids."""
    keys = ["grid"] * (len(study.runs.values("grid")) > 1) + study.axes or ["algorithm"]
    names = Names(study)
    rows: list[list[Entry]] = []
    for values, runs in study.runs.by(*keys).items():
        point = names.within(keys, values)
        arcs, answer, peak = (runs.estimate(key, "max") for key in ("m", "answer.rows", "peak_gb"))
        count = Estimate(answer.value, inexact=True) if answer.inexact else answer.value
        rows.append([*point, *spread(runs.estimate()), arcs.value, count, peak.value])
    heads = ["Median time (s)", "Least", "Most", "Finished", "Arcs", "Answer rows", "Peak GB"]
    notes = [f"Time is {TIME}. Arcs, answer rows and memory are the most of any repeat. {BOUNDS}"]
    title = f"{study.title}: every point"
    return Table("points", title, [*map(wording.label, keys), *heads], rows, notes, folded=folded)


def spread(point: Estimate) -> list[Entry]:
    """An estimate's entries under its own head and the heads Least, Most and Finished."""
    least = Estimate(point.least, at_least=not point.finished)
    most = Estimate(point.most, at_least=point.timeouts > 0)
    return [point, least, most, wording.share(point.finished, point.runs)]
