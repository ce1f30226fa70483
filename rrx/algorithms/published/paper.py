"""The sieve as published: dense tables, and one product for each arc and waiting step."""

from typing import Literal, get_args

from rrx.algorithms.published import dense_sieve, evaluation, network
from rrx.algorithms.published.fine_grained import FineGrainedOracle
from rrx.algorithms.published.preprocessing import Preprocess
from rrx.algorithms.published.variants import Extraction
from rrx.errors import flag, one_of
from rrx.graph import Graph
from rrx.query import Query
from rrx.resources import Resources
from rrx.solution import Solution

Layout = Literal["genf2", "genf1"]

SUPPORT = dense_sieve.SUPPORT
refusal = evaluation.too_many_dimensions


def solve(
    graph: Graph,
    query: Query,
    resources: Resources,
    *,
    extraction: Extraction = "fine_grained",
    preprocess: Preprocess = "none",
    layout: Layout = "genf2",
    early_end: bool = True,
) -> Solution:
    keep_tables = one_of("layout", layout, get_args(Layout)) == "genf1"

    def wire(graph: Graph, query: Query) -> network.TableLayout:
        if query.times is not None:  # each hop has one time, so the tables need no time axis
            return network.expansion(graph, query, resources)
        return network.dense(graph, query, resources, query.max_hops if keep_tables else 2)

    oracle = FineGrainedOracle(resources, keep_tables, flag("early_end", early_end))
    return dense_sieve.solve(graph, query, oracle, wire, extraction, preprocess)
