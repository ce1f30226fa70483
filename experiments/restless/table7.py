"""The statistics of the data sets."""

from collections.abc import Iterator, Mapping
from functools import partial

from rrx.experiments import criteria, published
from rrx.experiments.claims import Claim, Outcome
from rrx.experiments.rendering.sizes import differences, loaded, statistics_claim
from rrx.experiments.rendering.study import Study
from rrx.experiments.rendering.wording import Entry, Printed, number
from rrx.experiments.runs import Run
from rrx.experiments.table import Table

PUBLISHED = published.table("restless", 7)
COLUMNS = {
    "n": "n",
    "m": "m",
    "tau": "τ",
    "avg_degree": "Mean degree",
    "static_m": "Static edges",
    "static_avg_degree": "Static mean degree",
    "diameter": "Diameter",
    "fen": "FEN",
}
COUNTS = {key: head for key, head in COLUMNS.items() if "degree" not in key}


def _differences(row: Mapping[str, str], run: Run) -> list[str]:
    found = differences({head: (row[key], run[f"stats.{key}"]) for key, head in COUNTS.items()})
    if row["fvn"] and not run["stats.fvn_lower"] <= int(row["fvn"]) <= run["stats.fvn_upper"]:
        found.append(f"FVN: {_fvn(run)}, not {int(row['fvn']):,}")
    return found


def _fvn(run: Run) -> str:
    return " to ".join(dict.fromkeys(number(run[f"stats.fvn_{end}"]) for end in ("lower", "upper")))


def _far_above_diameter(study: Study) -> Outcome:
    answers: dict[str, bool | None] = {}
    for run in study.runs.where(status="ok"):
        low, high = (min(run["stats.fen"], run[f"stats.fvn_{end}"]) for end in ("lower", "upper"))
        bar = 10 * run["stats.diameter"]
        answers[run["dataset"]] = True if low >= bar else False if high < bar else None
    so = [name for name, answer in answers.items() if answer]
    measured = f"so on {len(so)} of {len(answers)} data sets: {', '.join(so) or 'none'}"
    if len(answers) < 3:
        return Outcome(None, f"too few data sets: {measured}")
    return Outcome(criteria.at_least(len(answers) // 2 + 1, list(answers.values())), measured)


CLAIMS = [
    Claim(
        "On most data sets the feedback numbers are orders of magnitude above the diameter.",
        "FEN and FVN are both at least 10 times the diameter on more than half of the data sets "
        "that were run (3 or more).",
        _far_above_diameter,
        timed=False,
    ),
    *(
        statistics_claim(
            row,
            "n, m, τ, static edges, diameter and FEN are equal, and the published FVN is within "
            "our bounds.",
            partial(_differences, row),
        )
        for row in PUBLISHED
    ),
]


def _rows(study: Study) -> Iterator[list[Entry]]:
    for row in PUBLISHED:
        values = [Printed(row[key] or "–") for key in (*COLUMNS, "fvn")]
        yield [row["dataset"], "published", *values, None]
        run, gap = loaded(study, row["name"], status="ok")
        if run is None:
            yield [row["dataset"], "here", *[None] * len(values), gap]
            continue
        measured = [run[f"stats.{key}"] for key in COLUMNS]
        differing = "; ".join(_differences(row, run)) or "none"
        yield [row["dataset"], "here", *measured, _fvn(run), differing]


def exhibits(study: Study) -> list[Table]:
    header = ["Data set", "Source", *COLUMNS.values(), "FVN", "Differences"]
    notes = [
        published.citation("restless", 7),
        "m counts arcs. The mean degree is m / (n τ), and the static one is static edges over n. "
        "FEN, the feedback edge number, is edges − vertices + components. FVN, the feedback "
        "vertex number, is a range where the solver ran out of time.",
    ]
    title = "Table 7: statistics of the data sets"
    return [Table("table7", title, header, list(_rows(study)), notes, grouped=True)]
