"""The result tables of two papers, one CSV file each. An empty field is a dash in the paper.

restless-*: Thejaswi, Lauri and Gionis, "Restless reachability problems in temporal graphs".
motifs-*: Thejaswi, Gionis and Lauri, "Finding path motifs in large temporal graphs using
algebraic fingerprints". Its m counts an undirected edge once.
"""

import csv
from importlib.resources import files

PAPERS = {
    "restless": 'Thejaswi, Lauri and Gionis, "Restless reachability problems in temporal graphs"',
    "motifs": 'Thejaswi, Gionis and Lauri, "Finding path motifs in large temporal graphs using '
    'algebraic fingerprints"',
}
WORKSTATION = "Core i5-4570, 4 cores"
COMPUTENODE = "2 × Xeon 2680 v3, 24 cores"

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
