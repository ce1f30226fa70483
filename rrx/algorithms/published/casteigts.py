"""Multilinear detection on the Δ-(s,z)-expansion, one target at a time.

Casteigts, Himmel, Molter and Zschoche, "Finding temporal paths under waiting time constraints",
§4. All copies of a vertex share one variable, so a multilinear monomial is a restless path.
"""

from dataclasses import replace

import numpy as np

from rrx.algorithms.published import dense_sieve, evaluation, network, variants
from rrx.algorithms.published.fine_grained import FineGrainedOracle
from rrx.graph import Graph
from rrx.query import Query
from rrx.resources import Resources
from rrx.solution import Reached, Solution

SUPPORT = replace(dense_sieve.SUPPORT, problems=("path", "reach"))
refusal = evaluation.too_many_dimensions


def solve(
    graph: Graph,
    query: Query,
    resources: Resources,
    *,
    extraction: variants.Extraction = "fine_grained",
) -> Solution:
    def wire(graph: Graph, query: Query) -> network.TableLayout:
        return _between_ends(network.expansion(graph, query, resources), query)

    variants.check_extraction(query, extraction)
    oracle = FineGrainedOracle(resources)
    if query.output == "path":
        return dense_sieve.solve(graph, query, oracle, wire, extraction, "none")
    expansion = network.expansion(graph, query, resources)
    rows: list[tuple[int, int, int]] = []
    for target in expansion.vertices[query.ends()[expansion.vertices]].tolist():
        own = replace(query, output="path", target=target)
        reached = oracle.reached(_between_ends(expansion, own), own)
        rows += zip(reached.vertices, reached.arrivals, reached.hops, strict=True)
    return oracle.accounted(Solution(Reached.from_rows(rows)))


def _between_ends(expansion: network.TableLayout, query: Query) -> network.TableLayout:
    """The network without the arcs out of the target, and those into a single source."""
    assert query.target is not None
    vertices, wires = expansion.vertices, expansion.wires
    kept = np.not_equal(vertices, query.target)[wires.tails]
    if query.sources is not None and len(query.sources) == 1:
        kept &= np.not_equal(vertices, query.sources[0])[wires.heads]
    return expansion.where(kept)
