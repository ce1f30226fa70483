"""Copies a store in a form that is small enough to commit, and holds nothing of the data.

    python -m rrx.experiments.compaction RESULTS_DIR NEW_DIR

The copy has one file of rows, and the plans. In place of its answer, a row has the summary that
its experiment's renderer makes of it. So `rrx report` gives the same verdicts from the copy.
"""

import json
import sys
from pathlib import Path
from typing import Any

import polars as pl

from rrx.errors import RrxError
from rrx.experiments.rendering.invocation import Invocation
from rrx.experiments.rendering.report import plans_in, write_report
from rrx.experiments.rendering.section import section_of
from rrx.experiments.rendering.study import read_plan, study_of
from rrx.runner.store import files, read_rows, write_rendered

_CAUSES = {"missing_data": "the data set or the program is not at hand"}  # with no folder in it


def compact(source: Path, target: Path) -> Path:
    """Returns the report of the copy."""
    if target.exists() and any(target.iterdir()):
        raise RrxError(f"{target} is not empty")
    if not (plans := plans_in(source)):
        raise RrxError(f"{source} holds no experiment")
    rows, kept = read_rows(source), []
    for folder, path in plans.items():
        plan = read_plan(path)
        own_file = Invocation.of(plan, source).renderer(plan["name"], source)
        study = section_of(study_of(plan, rows, source), folder, own_file).study
        cells = pl.col("cell").is_in(study.runs.values("cell"))
        own = rows.filter(cells & (pl.col("experiment") == plan["name"]))
        own = own.sort(pl.col("status") == "ok", "started_at").unique("cell", keep="last")
        drawn = (map(each.get, own["cell"]) for each in (study.summaries, study.measures))
        stats = map(_numbers, own["stats"], *drawn)
        kept.append(own.with_columns(stats=pl.Series(list(stats), dtype=pl.String)))
        plan.pop("folder", None)
        content = json.dumps(plan, separators=(",", ":"), ensure_ascii=False) + "\n"
        write_rendered(target / folder / "plan.json", content.encode())
    # Labels become ranks, which still tell whether two runs had the same ends.
    ends = pl.col("sources", "target").rank("dense").cast(pl.String)
    causes = pl.col("status").replace_strict(_CAUSES, default=pl.col("message"))
    frame = pl.concat(kept).with_columns(ends, message=causes, notes=pl.lit(None, pl.String))
    frame = frame.sort("experiment", "grid", "point", "seed", "cell")
    write_rendered(target / "runs" / "compact" / "rows.parquet", files.sealed(frame))
    return write_report(target, None)


def _numbers(stats: str, summary: Any, measures: dict[str, Any] | None) -> str:
    """Of a row's stats, only counts stay: an itinerary, say, would quote the data."""
    kept = {key: it for key, it in json.loads(stats).items() if isinstance(it, int | float)}
    kept |= measures or {}
    return json.dumps(kept if summary is None else kept | {"summary": json.dumps(summary)})


if __name__ == "__main__":
    try:
        if len(sys.argv) != 3:
            raise RrxError("give the folder of a store, and a new folder for its copy")
        print(f"Report: {compact(Path(sys.argv[1]), Path(sys.argv[2]))}")
    except RrxError as error:
        sys.exit(f"rrx: error: {error}")
