"""Preprocessing and vertex localisation."""

from rrx.experiments import criteria, published
from rrx.experiments.claims import Claim, Outcome
from rrx.experiments.criteria import Pick
from rrx.experiments.motifs import _items
from rrx.experiments.rendering.comparison import Column, Quotient, comparison
from rrx.experiments.rendering.study import Study
from rrx.experiments.table import Table

PROBLEMS = {"path_motif": "PathMotif", "colorful_path": "ColorfulPath"}


def _variant(head: str, field: str, extraction: object, preprocess: object) -> Column:
    where = {"algorithm.extraction": extraction, "algorithm.preprocess": preprocess}
    return Column(f"{head} (s)", field, where, "mean")


PLAIN = _variant("Algebraic", "algebraic_s", "self_reduction", "none")
PRE = _variant("pre", "pre_s", "self_reduction", "static")
VLOC = _variant("vloc", "vloc_s", "localization", "none")
BOTH = _variant("pre + vloc", "pre_vloc_s", ["localization", None], ["static", None])
COLUMNS: list[Column | Quotient] = [PLAIN]
for number, column in enumerate((PRE, VLOC, BOTH), 1):
    COLUMNS += [column, Quotient(f"Speedup {number}", f"speedup{number}", PLAIN, column)]


def _picks(problem: str, faster: Column) -> tuple[Pick, Pick]:
    own = {"algorithm": "paper", "problem": problem}
    return (
        Pick(f"plain extraction for {PROBLEMS[problem]}", {**PLAIN.where, **own}, "mean"),
        Pick(faster.head.removesuffix(" (s)"), {**faster.where, **own}, "mean"),
    )


def _motif_gains_more(study: Study) -> Outcome:
    motif, colorful = (criteria.ratios(study, *_picks(it, BOTH), "dataset.n") for it in PROBLEMS)
    quotients = {at: motif[at] / colorful[at] for at in motif if at in colorful}
    return criteria.verdict_on(quotients, 1.5, None, "largest", 1)


_PLAIN_MOTIF, _BOTH_MOTIF = _picks("path_motif", BOTH)
_LARGE = {"k": 8, "dataset.n": lambda n: n >= 10**4}

CLAIMS = [
    criteria.ratio(
        "Preprocessing helps PathMotif.", *_picks("path_motif", PRE), least=1.5, scope="largest"
    ),
    *(
        criteria.ratio(
            f"Vertex localisation helps {title}.", *_picks(name, VLOC), least=1.5, scope="largest"
        )
        for name, title in PROBLEMS.items()
    ),
    Claim(
        "Together they help PathMotif much more than ColorfulPath.",
        "The speedup of pre + vloc for PathMotif divided by that for ColorfulPath is at least 1.5 "
        "at the largest n that was run.",
        _motif_gains_more,
    ),
    criteria.ratio(
        "Together they make PathMotif up to fourteen times as fast on large graphs.",
        _PLAIN_MOTIF.narrowed(_LARGE, "at k = 8 and n ≥ 10,000"),
        _BOTH_MOTIF.narrowed(_LARGE),
        least=10,
        scope="some",
    ),
    criteria.ratio(
        "After preprocessing, PathMotif varies more between instances than ColorfulPath.",
        _BOTH_MOTIF.narrowed({}, "for PathMotif"),
        _picks("colorful_path", BOTH)[1].narrowed({}, "for ColorfulPath"),
        least=1.1,
        scope="most",
        points=2,
        of="spread",
    ),
]


def exhibits(study: Study) -> list[Table]:
    items = []
    for problem, label in PROBLEMS.items():
        rows = [row for row in published.table("motifs", 5) if row["problem"] == label.upper()]
        items += _items.generated(label, study.runs.where(problem=problem), rows, k=8, degree=20)
    notes = [
        published.citation("motifs", 5),
        "Mean times to extract an optimal path. 'pre' is the static sieve, and 'vloc' vertex "
        f"localisation; auto stands in the column of the best variant. {_items.EDGES_NOTE}",
    ]
    title = "Table 5: preprocessing and vertex localisation"
    return [comparison("table5", title, "Problem", items, COLUMNS, published.WORKSTATION, notes)]
