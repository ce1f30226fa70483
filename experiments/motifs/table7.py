"""Real-world graphs, with and without vertex localisation."""

from collections.abc import Iterator, Mapping
from functools import partial

from rrx.experiments import criteria, published
from rrx.experiments.claims import Claim, Outcome
from rrx.experiments.criteria import Pick
from rrx.experiments.motifs import _items
from rrx.experiments.rendering.comparison import Column, Quotient, comparison
from rrx.experiments.rendering.sizes import differences, loaded, statistics_claim
from rrx.experiments.rendering.study import Study
from rrx.experiments.rendering.wording import Entry
from rrx.experiments.runs import Run
from rrx.experiments.table import Table

PUBLISHED = published.table("motifs", 7)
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
    Column("Memory (GB)", "memory_gb", LOCALISED, key="peak_gb"),
]
PAPER = Pick("paper", {"algorithm": "paper"}, "max")


def _differences(row: Mapping[str, str], run: Run) -> list[str]:
    return differences({name: (row[theirs], run[ours]) for name, (theirs, ours) in SIZES.items()})


CLAIMS = [
    criteria.ratio(
        "Vertex localisation helps on real graphs.",
        PAPER.narrowed(PLAIN.where, "without localisation"),
        PAPER.narrowed(LOCALISED, "with it"),
        least=1.2,
        over="dataset",
        scope="most",
        points=3,
    ),
    criteria.budget(
        "At k = 5, extraction takes under 90 seconds and 12 GB on each data set.",
        PAPER.narrowed({"k": 5}, "at k = 5"),
        90,
        12,
        over="dataset",
        points=3,
    ),
    *(
        statistics_claim(
            row,
            "n, τ and the edges, with one planted path of 5 vertices, are equal.",
            partial(_differences, row),
            finished_only=False,
        )
        for row in PUBLISHED
        if row["name"] != OTHER_DATA
    ),
    Claim(
        "Madrid metro has the published statistics.",
        "As for the other data sets, on the paper's own edge list.",
        lambda _: Outcome(None, "that list is not public; madrid_metro is a later timetable"),
        timed=False,
    ),
]


def _sizes(study: Study) -> Iterator[list[Entry]]:
    for row in PUBLISHED:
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
        _items.real(study.runs, PUBLISHED, 5),
        COLUMNS,
        published.WORKSTATION,
        [
            citation,
            "Each value is the maximum over random colours and motifs. Memory measured here "
            f"includes the Python interpreter. {_items.EDGES_NOTE}",
            _items.METRO_NOTE,
        ],
    )
    heads = [f"{name}, {source}" for name in SIZES for source in ("published", "here")]
    header = ["Data set", *heads, "Differences"]
    notes = [citation, _items.EDGES_NOTE, _items.METRO_NOTE]
    yield Table("sizes", "Table 7: where the sizes differ", header, list(_sizes(study)), notes)
