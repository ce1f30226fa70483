"""The algorithm `sieve`: the engine with the algebraic sieve alone, and no search for paths."""

from rrx.algorithms.engine.index import events_of
from rrx.algorithms.engine.solve import Engine, nothing_decided
from rrx.algorithms.published import variants
from rrx.algorithms.published.preprocessing import (
    Preprocess,
    preprocessed,
    preprocessing_miss_probability,
)
from rrx.algorithms.support import OUTPUTS, PATTERNS, TIMES, Support
from rrx.graph import Graph
from rrx.query import Query
from rrx.resources import Resources
from rrx.solution import Solution
from rrx.transforms import windows

SUPPORT = Support(OUTPUTS, ("arrival", "hops", "waiting"), (*PATTERNS, *TIMES, "wanted"))


def prepare(graph: Graph, resources: Resources) -> None:
    events_of(graph, resources)


def solve(
    graph: Graph,
    query: Query,
    resources: Resources,
    *,
    extraction: variants.Extraction = "fine_grained",
    preprocess: Preprocess = "none",
) -> Solution:
    variants.check_extraction(query, extraction)
    engine = Engine(resources, search=False, decide_only=extraction == "none")

    def untimed(graph: Graph, query: Query) -> Solution:
        keys = {"extraction": extraction, "preprocess": preprocess}
        return variants.solve_path(graph, query, resources, engine.ends, **keys)

    try:
        if extraction in ("self_reduction", "localization"):
            return windows.solve(graph, query, untimed)  # their searches know no start
        graph, query = preprocessed(graph, query, resources, preprocess)
    except TimeoutError:
        return nothing_decided(graph, query)
    solution = engine.solve(graph, query) if graph.m else Solution()
    solution.miss_probability += preprocessing_miss_probability(query, preprocess)
    return solution
