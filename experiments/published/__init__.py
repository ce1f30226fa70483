"""The result tables of two papers, one CSV file each. An empty field is a dash in the paper.

restless-*: Thejaswi, Lauri and Gionis, "Restless reachability problems in temporal graphs".
motifs-*: Thejaswi, Gionis and Lauri, "Finding path motifs in large temporal graphs using
algebraic fingerprints". Its m counts an undirected edge once.
"""

import csv
from collections.abc import Callable, Mapping
from importlib.resources import files
from typing import Any

from rrx.experiments.runs import OPERATIONS, TIME, Run

PAPERS = {
    "restless": 'Thejaswi, Lauri and Gionis, "Restless reachability problems in temporal graphs"',
    "motifs": 'Thejaswi, Gionis and Lauri, "Finding path motifs in large temporal graphs using '
    'algebraic fingerprints"',
}
WORKSTATION = "Core i5-4570, 4 cores"
COMPUTENODE = "2 × Xeon 2680 v3, 24 cores"

_DASH_S = 7200  # the time limit behind a dash in the motif paper's Table 6
_PLANTED_EDGES = 5  # by which a planted path of 10 vertices exceeds one of 5
_OTHER_NAMES = {
    ("motifs", "emails_eu_core"): "email_eu_core",
    ("motifs", "epinions"): "epinions_ranked",
}


def table(paper: str, number: int) -> list[dict[str, str]]:
    """Values as printed. A row of a data set also has its `name` in conf/dataset."""
    text = files(__name__).joinpath(f"{paper}-table{number}.csv").read_text(encoding="utf-8")
    rows = list(csv.DictReader(text.splitlines()))
    for row in rows:
        if "dataset" in row:
            name = row["dataset"].lower().replace(" ", "_")
            row["name"] = _OTHER_NAMES.get((paper, name), name)
    return rows


def citation(paper: str, number: int) -> str:
    return f"Published values: Table {number} of {PAPERS[paper]}."


def run(seconds: str, settings: Mapping[str, Any]) -> Run:
    """A printed time as a run of the paper's algorithm, for figures and to test criteria on."""
    time = float(seconds or _DASH_S)
    usual = {"published": True, "algorithm": "paper", "seed": 0, "found": True, "time_limit": time}
    return usual | {
        "status": "ok" if seconds else "timeout",
        TIME: time,
        OPERATIONS: time,
        **settings,
    }


def same_graph(paper: str) -> Callable[[Run], bool]:
    """Whether a run's data set has the published size. Any other was prepared in another way."""
    key = "m" if paper == "restless" else "edges"
    sizes = {row["name"]: (int(row["n"]), int(row["m"])) for row in table(paper, 7)}

    def is_same(run: Run) -> bool:
        n, m = sizes.get(run["dataset"], (0, 0))
        loaded = run.get("n") == n and 0 <= (run.get(key) or 0) - m <= _PLANTED_EDGES
        return bool(run.get("published")) or loaded

    return is_same
