"""This module answers a query with a published sieve, for both `paper` and `casteigts`.

It shrinks the graph if asked to, runs the oracle, and extracts a path by the chosen method.
"""

from collections.abc import Callable

from rrx.algorithms.published import variants
from rrx.algorithms.published.fine_grained import FineGrainedOracle
from rrx.algorithms.published.network import TableLayout
from rrx.algorithms.published.preprocessing import preprocessed, preprocessing_miss_probability
from rrx.algorithms.support import OUTPUTS, PATTERNS, Support
from rrx.graph import Graph
from rrx.query import Query
from rrx.solution import Solution

# Its tables do not hold the time that a path has waited.
SUPPORT = Support(OUTPUTS, ("arrival", "hops"), PATTERNS)


def solve(
    graph: Graph,
    query: Query,
    oracle: FineGrainedOracle,
    wire: Callable[[Graph, Query], TableLayout],
    extraction: str,
    preprocess: str,
) -> Solution:
    """Answers the query. `wire` builds the network, the layout of the sieve's table."""

    def ends(graph: Graph, query: Query) -> Solution:
        return Solution(oracle.reached(wire(graph, query), query))

    variants.check_extraction(query, extraction)
    resources = oracle.resources
    graph, query = preprocessed(graph, query, resources, preprocess)
    if query.output != "path":
        solution = ends(graph, query)
    elif extraction == "fine_grained":
        solution = Solution(path=oracle.path(wire(graph, query), query))
    else:
        solution = variants.solve_path(
            graph, query, resources, ends, extraction=extraction, preprocess="none"
        )
    solution.miss_probability = preprocessing_miss_probability(query, preprocess)
    return oracle.accounted(solution)
