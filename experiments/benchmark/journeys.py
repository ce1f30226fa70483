"""All best journeys of a morning against one earliest arrival."""

from collections.abc import Iterator

from rrx.experiments.rendering.study import Study
from rrx.experiments.rendering.wording import Entry
from rrx.experiments.table import Table


def exhibits(study: Study) -> Iterator[Table]:
    rows: list[list[Entry]] = []
    for (k,), runs in study.runs.by("problem.k").items():
        path, journeys = (runs.where(problem=name).estimate() for name in ("path", "journeys"))
        count = runs.where(problem="journeys").estimate("answer_rows")
        rows.append(["none" if k is None else str(k), count, path, journeys])
    header = ["k", "Journeys", "One path (s)", "All journeys (s)"]
    yield Table("journeys", study.title, header, rows, ["Medians, with the indexes built."])
