"""Real-world graphs, with and without vertex localisation."""

from collections.abc import Iterator, Mapping
from functools import partial

from rrx.experiments import published
from rrx.experiments.claims import UNTESTED, Ruling
from rrx.experiments.judging.criteria import bounded, budget
from rrx.experiments.judging.quantities import Pick
from rrx.experiments.judging.rulings import located
from rrx.experiments.motifs import _items
from rrx.experiments.rendering.comparison import Column, Quotient, comparison
from rrx.experiments.rendering.sizes import by_size, differences, loaded, statistics_claim
from rrx.experiments.rendering.study import Study
from rrx.experiments.rendering.wording import Entry
from rrx.experiments.runs import MEMORY, Run, Runs
from rrx.experiments.table import Table

ROWS = published.table("motifs", 7)
SIZES = {"n": ("n", "n"), "edges": ("m", "edges"), "τ": ("t", "tau")}  # published, and of a run
OTHER_DATA = "madrid_metro"
LOCALISED = {"algorithm.extraction": ["localization", None]}
PLAIN = Column("No vloc (s)", "no_vloc_s", {"algorithm.extraction": "self_reduction"})
VLOC = Column("vloc (s)", "vloc_s", LOCALISED)
COLUMNS: list[Column | Quotient] = [
    *(Column(name, theirs, key=ours) for name, (theirs, ours) in SIZES.items()),
    PLAIN,
    VLOC,
    Quotient("Speedup", "speedup", PLAIN, VLOC),
    Column("Memory (GB)", "memory_gb", LOCALISED, key=MEMORY),
]
PAPER = Pick("paper", {"algorithm": "paper"}, _items.SAME_GRAPH)


def _differences(row: Mapping[str, str], run: Run) -> list[str]:
    return differences({name: (row[theirs], run[ours]) for name, (theirs, ours) in SIZES.items()})


def _compared(row: Mapping[str, str], run: Run) -> Ruling:
    if row["name"] == OTHER_DATA:
        return Ruling(UNTESTED, "nothing", "Missing data: the paper's edge list is not public.")
    return by_size(_differences(row, run))


PUBLISHED = Runs(
    published.run(
        row[field],
        {"dataset": row["name"], "k": 5, "algorithm.extraction": extraction}
        | {MEMORY: float(row["memory_gb"]) or 0.005},  # printed as 0.00
    )
    for row in ROWS
    for field, extraction in (("no_vloc_s", "self_reduction"), ("vloc_s", "localization"))
)
_SLOWER = PAPER.narrowed({**PLAIN.where, "k": 5}, "without localisation at k = 5")

CLAIMS = located(
    "§10.7, Table 7",
    [
        bounded(
            "Vertex localisation helps on real graphs.",
            _SLOWER / PAPER.narrowed(LOCALISED, "with it"),
            least=1.2,
            over="dataset",
            scope="typical",
            points=3,
        ),
        budget(
            "At k = 5, a motif is extracted in under 90 seconds and 12 GB on each data set.",
            _SLOWER,
            seconds=90,
            gigabytes=12,
            over="dataset",
            points=3,
            cores=4,
            binding="elections",
        ),
        *(
            statistics_claim(
                row,
                "n, τ and the edges, with one planted path of 5 vertices, are equal.",
                partial(_compared, row),
            )
            for row in ROWS
        ),
    ],
)


def _sizes(study: Study) -> Iterator[list[Entry]]:
    for row in ROWS:
        run, gap = loaded(study, row["name"])
        pairs = [(int(row[theirs]), run[ours] if run else None) for theirs, ours in SIZES.values()]
        differing = gap if run is None else "; ".join(_differences(row, run)) or "none"
        yield [row["dataset"], *(value for pair in pairs for value in pair), differing]


def exhibits(study: Study) -> Iterator[Table]:
    citation = published.citation("motifs", 7)
    yield comparison(
        "table7",
        "Table 7: real-world graphs, published at k = 5",
        "Data set",
        _items.real(_items.own_as_best(study.runs), ROWS, 5),
        COLUMNS,
        published.WORKSTATION,
        [
            citation,
            "Each value is the maximum over random colours and motifs. Memory measured here "
            f"leaves out the Python interpreter. Only graphs of the published size decide a claim. "
            f"{_items.EDGES_NOTE}",
            _items.METRO_NOTE,
        ],
    )
    heads = [f"{name}, {source}" for name in SIZES for source in ("published", "here")]
    header = ["Data set", *heads, "Differences"]
    notes = [citation, _items.EDGES_NOTE, _items.METRO_NOTE]
    yield Table("sizes", "Table 7: where the sizes differ", header, list(_sizes(study)), notes)
