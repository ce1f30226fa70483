"""What ten times the arcs, or ten times Δ, cost."""

from collections.abc import Iterator

from rrx.experiments.rendering.study import Study
from rrx.experiments.rendering.wording import Entry
from rrx.experiments.runs import Estimate
from rrx.experiments.table import Table

_AXES = {"arcs": ("Arcs", "m"), "delta": ("Δ", "delta")}
_NOTE = (
    "Medians over repeats; a factor is over the row above. The targets for a tenfold step are at "
    "most 13 in time and 11 in memory for the arcs, and 2 in time for Δ."
)


def exhibits(study: Study) -> Iterator[Table]:
    rows: list[list[Entry]] = []
    for (grid, algorithm), line in study.runs.by("grid", "algorithm").items():
        name, key = _AXES[grid]
        before = Estimate(None), Estimate(None)
        for (value,), runs in line.by(key).items():
            time, memory = runs.estimate(), runs.estimate("peak_gb")
            rows.append(
                [f"{name}, {algorithm}", value, time, time / before[0], memory, memory / before[1]]
            )
            before = time, memory
    header = ["Series", "Value", "Time (s)", "Factor in time", "Peak GB", "Factor in memory"]
    yield Table("growth", study.title, header, rows, [_NOTE], grouped=True)
