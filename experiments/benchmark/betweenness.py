"""The time of `betweenness` against a loop of `reach`, and its memory."""

from collections.abc import Iterator

from rrx.experiments.rendering import wording
from rrx.experiments.rendering.study import Study
from rrx.experiments.rendering.wording import Entry
from rrx.experiments.runs import Run
from rrx.experiments.table import Table

_GIB = 2**30
_NOTE = (
    "The loop asks reach with objective=hops for each source, on an index that is built "
    "beforehand; it finds the fewest hops, but counts no paths. Raphtory answers another question: "
    "its betweenness is that of the static graph, in which neither order nor waits count. The "
    "memory is the whole process's peak, in a run of betweenness alone."
)


def exhibits(study: Study) -> Iterator[Table]:
    rows: list[list[Entry]] = []
    for run in study.runs.where(problem="betweenness_race"):
        strict, threads = run.get("problem.strict"), run.get("hardware.threads")
        case = {"problem.strict": strict, "hardware.threads": threads}
        peaks = study.runs.where(case, problem="betweenness", status="ok").values("peak_rss_bytes")
        memory: list[Entry] = ["not tested", None]
        if peaks:
            memory = [f"1 GiB: {'met' if max(peaks) < _GIB else 'missed'}", max(peaks) / _GIB]
        rows.append([str(strict).lower(), run.get("threads"), *_times(run), *memory])
    header = ["Strict", "Threads", "Target speedup", "Speedup", "Betweenness (s)", "Loop (s)"]
    header += ["Raphtory, static (s)", "Target memory", "Memory (GiB)"]
    yield Table("betweenness", study.title, header, rows, [_NOTE])


def _times(run: Run) -> list[Entry]:
    if not (ours := run.get("stats.own_s")):
        return [wording.status_text(run["status"]), *[None] * 4]
    raphtory = run.get("stats.raphtory_s") or "not installed"
    if run["stats.looped"] < run["n"]:
        return ["not tested: the loop left out sources", None, ours, None, raphtory]
    loop = run["stats.loop_s"]
    return [f"1: {'met' if ours <= loop else 'missed'}", loop / ours, ours, loop, raphtory]
