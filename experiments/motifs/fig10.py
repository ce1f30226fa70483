"""Scalability on regular graphs."""

from rrx.experiments.claims import Claim, Ruling
from rrx.experiments.judging.criteria import bounded, growth, variation
from rrx.experiments.judging.quantities import Pick
from rrx.experiments.judging.rulings import located, main, needing, ruling, untested
from rrx.experiments.motifs import table4
from rrx.experiments.rendering.study import Study
from rrx.experiments.runs import TIME, Runs

DECISION = Pick("the decision", {"algorithm": "paper", "algorithm.extraction": "none"})
EXTRACTION = Pick("extraction", {"algorithm": "paper", "algorithm.extraction": "self_reduction"})
EDGES = {"grid": "edges"}
MILLION = {"grid": ["edges", "largest"], "dataset.n": 10**5, "k": 8}

# Table 4 has the same setting as the first panel.
PUBLISHED = Runs({**run, **EDGES} for run in table4.PUBLISHED.where(grid="sparse", threads=4))


def _one_or_none(study: Study) -> Ruling:
    runs, agreements = study.runs.where(grid="solutions"), []
    for instance in runs.where(status="ok").by("seed").values():
        bare, planted = (instance.where({"dataset.plant": count}) for count in (0, 1))
        is_complete = all({"paper", "dfs"} <= {*it.values("algorithm")} for it in (bare, planted))
        if is_complete and bare.where(algorithm="dfs", found=False):
            agreements += [
                bare.values("found") == [False],
                planted.values("found") == [True] and len(planted.values("answer_digest")) == 1,
            ]
    if not agreements:
        return untested(runs)
    measured = f"right on {sum(agreements)} of {len(agreements)} instances, half of each kind"
    return ruling(all(agreements), measured, "An answer differs from that of exhaustive search.")


CLAIMS = located(
    "§10.2, Figure 10",
    [
        main(
            growth(
                "The time to decide a motif is linear in the number of edges.",
                *(DECISION.narrowed(EDGES), "edges", 0.8, 1.2),
                over="dataset.n",
            )
        ),
        growth(
            "Time doubles with the size of the motif.",
            *(DECISION.narrowed({"grid": "size"}), "k", 1.7, 2.7),
        ),
        # The paper puts this down to the processor, and not to the number of products.
        growth(
            "With as many edges, a denser graph takes less time.",
            *(DECISION.narrowed({"grid": "degree"}), "dataset.degree", None, -0.05),
            of=TIME,
        ),
        variation("Decision time varies little between instances.", DECISION.narrowed(EDGES)),
        variation(
            "Extraction time varies more than decision time.",
            EXTRACTION.narrowed(EDGES),
            DECISION.narrowed(EDGES),
        ),
        *(
            needing(
                "runs of minutes",
                bounded(
                    finding, pick.narrowed(MILLION, "at n = 100,000 and k = 8"), most=most, cores=4
                ),
            )
            for finding, pick, most in (
                ("A million edges at k = 8 are decided in under two minutes.", DECISION, 2 * 60),
                (
                    "In a million edges at k = 8, a path is found in 16 minutes.",
                    EXTRACTION,
                    16 * 60,
                ),
            )
        ),
        Claim(
            "The algorithm is right on instances with one solution and with none.",
            "On every graph in which exhaustive search finds no match, paper finds none. With one "
            "match planted in that graph, both find the same optimum.",
            _one_or_none,
            timed=False,
            where="§10.2",
        ),
    ],
)
