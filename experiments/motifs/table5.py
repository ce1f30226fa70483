"""Preprocessing and vertex localisation."""

from functools import partial

from rrx.experiments import published
from rrx.experiments.judging.criteria import bounded, variation
from rrx.experiments.judging.quantities import Pick, Ratio
from rrx.experiments.judging.rulings import located, main
from rrx.experiments.motifs import _items
from rrx.experiments.rendering.comparison import Column, Quotient, comparison
from rrx.experiments.rendering.study import Study
from rrx.experiments.runs import Runs, Where
from rrx.experiments.table import Table

PROBLEMS = {"path_motif": "PathMotif", "colorful_path": "ColorfulPath"}


def _variant(head: str, field: str, extraction: object, preprocess: object) -> Column:
    where = {"algorithm.extraction": extraction, "algorithm.preprocess": preprocess}
    return Column(f"{head} (s)", field, where, "mean")


PLAIN = _variant("Algebraic", "algebraic_s", "self_reduction", "none")
PRE = _variant("pre", "pre_s", "self_reduction", "static")
VLOC = _variant("vloc", "vloc_s", "localization", "none")
BOTH = _variant("pre + vloc", "pre_vloc_s", ["localization", None], ["static", None])
_HELPS = {
    PLAIN.published: "plain extraction",
    PRE.published: "preprocessing",
    VLOC.published: "localisation",
    BOTH.published: "preprocessing and localisation",
}
COLUMNS: list[Column | Quotient] = [PLAIN]
for number, column in enumerate((PRE, VLOC, BOTH), 1):
    COLUMNS += [column, Quotient(f"Speedup {number}", f"speedup{number}", PLAIN, column)]


def _pick(problem: str, column: Column) -> Pick:
    label = f"{PROBLEMS[problem]} with {_HELPS[column.published]}"
    return Pick(label, {**column.where, "algorithm": "paper", "problem": problem})


def _speedup(problem: str, faster: Column, where: Where | None = None, words: str = "") -> Ratio:
    plain, fast = (_pick(problem, it).narrowed(where or {}) for it in (PLAIN, faster))
    return plain / fast.narrowed({}, words)


def _rows(problem: str) -> list[dict[str, str]]:
    name = PROBLEMS[problem].upper()
    return [row for row in published.table("motifs", 5) if row["problem"] == name]


PUBLISHED = Runs(
    _items.published_run(
        *(row, column.published, 8, 20),
        {key: it[0] if isinstance(it, list) else it for key, it in column.where.items()}
        | {"grid": problem, "problem": problem},
    )
    for problem in PROBLEMS
    for row in _rows(problem)
    for column in (PLAIN, PRE, VLOC, BOTH)
)
_largest = partial(bounded, least=1.5, scope="largest")
_LARGE = {"k": 8, "dataset.n": lambda n: n >= 10**4}

CLAIMS = located(
    "§10.5, Table 5",
    [
        _largest("Preprocessing helps PathMotif.", _speedup("path_motif", PRE)),
        *(
            _largest(f"Vertex localisation helps {title}.", _speedup(name, VLOC))
            for name, title in PROBLEMS.items()
        ),
        _largest(
            "Preprocessing and localisation help PathMotif much more than ColorfulPath.",
            _speedup("path_motif", BOTH) / _speedup("colorful_path", BOTH),
        ),
        main(
            bounded(
                "Preprocessing and localisation make PathMotif up to 14 times as fast.",
                _speedup("path_motif", BOTH, _LARGE, "at k = 8 and n ≥ 10,000"),
                least=10,
                scope="best",
            )
        ),
        bounded(
            "Preprocessing and localisation make ColorfulPath up to 3.6 times as fast.",
            _speedup("colorful_path", BOTH, {"k": 8}, "at k = 8"),
            least=3.6 / 1.5,
            most=3.6 * 1.5,
            scope="best",
            points=2,
        ),
        variation(
            "After preprocessing, PathMotif varies more between instances than ColorfulPath.",
            _pick("path_motif", BOTH),
            _pick("colorful_path", BOTH),
        ),
    ],
)


def exhibits(study: Study) -> list[Table]:
    items = []
    for problem, label in PROBLEMS.items():
        runs = _items.own_as_best(study.runs.where(problem=problem))
        items += _items.generated(label, runs, _rows(problem), k=8, degree=20)
    notes = [
        published.citation("motifs", 5),
        "Mean times to extract an optimal path. 'pre' is the static sieve, and 'vloc' vertex "
        "localisation; sieve and auto stand in the column of the best variant.",
        _items.EDGES_NOTE,
    ]
    title = "Table 5: preprocessing and vertex localisation"
    return [comparison("table5", title, "Problem", items, COLUMNS, published.WORKSTATION, notes)]
