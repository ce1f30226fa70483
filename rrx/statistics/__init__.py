"""Statistics of a temporal graph and of its underlying graph."""

from rrx.errors import positive_number
from rrx.graph import Graph
from rrx.resources import Resources
from rrx.statistics.underlying import adjacency
from rrx.statistics.widths import arc_width, vertex_width

SOLVER_SECONDS = 10
_BYTES_PER_EDGE = 80


def describe(
    graph: Graph, resources: Resources, *, solver_seconds: float = SOLVER_SECONDS
) -> dict[str, int | float]:
    """The columns of the restless paper's Table 7, and the two widths.

    The feedback vertex number lies from `fvn_lower` to `fvn_upper`. The solver that narrows
    them gets `solver_seconds`, or what the time limit leaves.
    """
    # scipy is slow to import, and an algorithm that asks only for a width does not need it.
    from scipy.sparse.csgraph import connected_components

    from rrx.statistics.diameter import diameter
    from rrx.statistics.feedback import feedback_vertex_bounds

    seconds = 0.0 if solver_seconds == 0 else positive_number("solver_seconds", solver_seconds)
    resources.require_memory(_BYTES_PER_EDGE * (len(graph.tails) + graph.n), "the statistics")
    widths = {"vertex_width": vertex_width(graph), "arc_width": arc_width(graph)}
    resources.watch.check()
    static = adjacency(graph)
    static_m = static.nnz // 2
    components, _ = connected_components(static, directed=False)
    longest = diameter(static, resources.watch)
    fvn_lower, fvn_upper = feedback_vertex_bounds(static, resources, seconds)
    tau = int(graph.slot_times[-1]) - int(graph.slot_times[0]) + 1 if graph.m else 0
    return {
        "n": graph.n,
        "m": graph.m,
        "tau": tau,
        "avg_degree": graph.m / max(graph.n * tau, 1),
        "static_m": static_m,
        "static_avg_degree": static_m / max(graph.n, 1),
        "diameter": longest,
        "fen": static_m - graph.n + int(components),
        "fvn_lower": fvn_lower,
        "fvn_upper": fvn_upper,
        **widths,
    }
