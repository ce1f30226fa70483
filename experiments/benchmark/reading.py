"""The time to make a graph of a CSV file, over the time that polars takes to parse it."""

from collections.abc import Iterator

from rrx.experiments.benchmark._cases import most
from rrx.experiments.rendering.study import Study
from rrx.experiments.rendering.wording import Entry
from rrx.experiments.table import Table

_TARGET, _TARGET_ROWS = 2.5, 10**7
_NOTE = (
    "The best of three rounds in turn, on all cores and without the cache. The rows are in random "
    "order, so reading also numbers the labels and sorts by time."
)


def exhibits(study: Study) -> Iterator[Table]:
    size, ours, theirs = (
        most(study.runs, f"stats.{key}") for key in ("rows", "read_s", "polars_s")
    )
    ratio, verdict = ours / theirs, "not tested"
    if size.interval[0] >= _TARGET_ROWS:
        verdict = "met" if ratio.interval[1] <= _TARGET else "missed"
    row: list[Entry] = [size, ours, theirs, ratio, f"{_TARGET}: {verdict}"]
    header = ["Rows", "rrx (s)", "polars.read_csv (s)", "Ratio", "Target"]
    yield Table("reading", study.title, header, [row], [_NOTE])
