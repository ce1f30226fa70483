"""The statistics of the data sets."""

from collections.abc import Iterator, Mapping
from functools import partial

from rrx.experiments import published
from rrx.experiments.claims import FAILS, Claim, Ruling
from rrx.experiments.judging import intervals
from rrx.experiments.judging.rulings import located, ruling
from rrx.experiments.rendering.sizes import by_size, differences, loaded, statistics_claim
from rrx.experiments.rendering.study import Study
from rrx.experiments.rendering.wording import Entry, Phrase, Printed, number
from rrx.experiments.runs import Run
from rrx.experiments.table import Table

ROWS = published.table("restless", 7)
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
_SIZES = ("n", "m", "tau", "static_m")


def _differences(row: Mapping[str, str], run: Run) -> list[str]:
    found = differences({head: (row[key], run[f"stats.{key}"]) for key, head in COUNTS.items()})
    if row["fvn"] and not run["stats.fvn_lower"] <= int(row["fvn"]) <= run["stats.fvn_upper"]:
        found.append(f"FVN: {_fvn(run)}, not {int(row['fvn']):,}")
    return found


def _fvn(run: Run) -> str:
    low, high = run["stats.fvn_lower"], run["stats.fvn_upper"]
    return Phrase(" to ".join(dict.fromkeys(map(number, (low, high)))), low, {"at most": high})


def _compared(row: Mapping[str, str], run: Run) -> Ruling:
    sizes = differences({COUNTS[key]: (row[key], run[f"stats.{key}"]) for key in _SIZES})
    if sizes or not (found := _differences(row, run)):
        return by_size(sizes and _differences(row, run))
    if all(it.startswith("FEN") for it in found):
        cause = "The published feedback edge number is not edges − vertices + components."
        return Ruling(FAILS, "; ".join(found), cause)
    cause = "A graph of the very same size has other parameters."
    if row["fvn"] and run["stats.fvn_upper"] < int(row["fvn"]):
        cause = "There is a smaller feedback vertex set than the published minimum."
    return Ruling(FAILS, "; ".join(found), cause)


def _is_far_above(fen: float, fvn: tuple[float, float], diameter: float) -> bool | None:
    low, high = (min(fen, end) for end in fvn)
    return True if low >= 10 * diameter else False if high < 10 * diameter else None


def _far_above_diameter(study: Study) -> Ruling:
    """The claim is about the published table, so that has the data sets that are not at hand."""
    printed = {
        row["name"]: _is_far_above(
            int(row["fen"]),
            (int(row["fvn"] or 0), float(row["fvn"] or "inf")),
            int(row["diameter"]),
        )
        for row in ROWS
    }
    here = {
        run["dataset"]: _is_far_above(
            run["stats.fen"],
            (run["stats.fvn_lower"], run["stats.fvn_upper"]),
            run["stats.diameter"],
        )
        for run in study.runs.where(status="ok", dataset=list(printed))
    }
    answers = list((printed | {name: it for name, it in here.items() if it is not None}).values())
    most = len(printed) - list(printed.values()).count(False)
    in_table = f"on at most {most} of the {len(printed)} data sets"
    return ruling(
        intervals.at_least(len(answers) // 2 + 1, answers),
        f"so on {list(here.values()).count(True)} of the {len(here)} data sets measured here, and "
        f"in the published table {in_table}",
        f"In the paper's own Table 7, both are even ten times the diameter {in_table}.",
    )


CLAIMS = [
    Claim(
        "On most data sets the feedback numbers are orders of magnitude above the diameter.",
        "FEN and FVN are both at least 10 times the diameter on more than half of the 40 data "
        "sets. Where rrx has no value, the published one counts.",
        _far_above_diameter,
        timed=False,
        where="Appendix E, Table 7",
    ),
    *located(
        "Appendix D, Table 7",
        (
            statistics_claim(
                row,
                "On a graph with the published n, m, τ and static edges, the diameter and FEN are "
                "equal, and the published FVN is within our bounds.",
                partial(_compared, row),
                status="ok",
            )
            for row in ROWS
        ),
    ),
]


def _rows(study: Study) -> Iterator[list[Entry]]:
    for row in ROWS:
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
