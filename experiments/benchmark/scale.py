"""Time and memory on the largest graphs, generation included."""

from collections.abc import Iterator

from rrx.experiments.benchmark._cases import most
from rrx.experiments.rendering.study import Study
from rrx.experiments.rendering.wording import Entry
from rrx.experiments.table import Table

_NOTE = (
    "Loading generates the graph and builds its index; a second algorithm reuses the graph. "
    "The peak covers both loading and solving."
)


def exhibits(study: Study) -> Iterator[Table]:
    rows: list[list[Entry]] = []
    for (problem, algorithm, _), runs in study.runs.by("problem", "algorithm", "grid").items():
        peaks = runs.values("peak_rss_bytes") + runs.values("load_peak_rss_bytes")
        sizes = [most(runs, key) for key in ("n", "m", "k", "load_s")]
        peak = max(peaks) / 2**30 if peaks else None
        rows.append([problem, algorithm, *sizes, runs.estimate(), peak])
    header = ["Problem", "Algorithm", "n", "Arcs", "k", "Loading (s)", "Solving (s)", "Peak GiB"]
    yield Table("scale", study.title, header, rows, [_NOTE])
