"""From a graph and a problem's keys to a verified answer."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from rrx import algorithms, counting, problems
from rrx.answer import Answer, answer_of
from rrx.errors import RrxError
from rrx.graph import Graph, Label
from rrx.graph.lookup import as_list
from rrx.problems import windows
from rrx.problems.mirror import mirrored
from rrx.query import Query
from rrx.resources import Resources
from rrx.solution import Solution, after


def solve(
    graph: Graph,
    problem: str = "reach",
    algorithm: str = "auto",
    *,
    options: Mapping[str, Any] | None = None,
    seed: int = 0,
    threads: int | None = None,
    isa: str = "auto",
    memory_gib: float | None = None,
    time_limit: float | None = None,
    oversubscribe: bool = False,
    **keys: Any,
) -> Answer:
    """Answers `problem` with its `keys`; `options` are the keys of the algorithm.

    When `time_limit` seconds have passed, `auto` and `sieve` return what they know, marked as
    undecided; other algorithms raise TimeoutError.
    """
    if not isinstance(graph, Graph):
        raise RrxError(f"solve needs a Graph, not {type(graph).__name__}; see rrx.read_graph")
    if not isinstance(options, Mapping | None):
        raise RrxError(f"options must be a dict of the algorithm's keys, not {options!r}")
    options = dict(options or {})
    # Copied, as `path_to` reads them again after the caller may have changed or used them up.
    keys |= {
        key: as_list(keys[key]) for key in ("separators", "motif") if keys.get(key) is not None
    }
    algorithms.check_options(algorithm, options)
    resources = Resources.granted(threads, isa, memory_gib, time_limit, seed, oversubscribe)
    given, graph = graph, problems.fine_enough(graph, problem, keys)
    solutions = []
    with resources.watch:
        for query in problems.queries(graph, problem, keys, resources.seed):
            solutions.append(solve_query(graph, query, algorithm, options, resources))
            if solutions[-1].found or solutions[-1].undecided is not None:
                break
    solution = after(solutions[:-1], solutions[-1])
    if keys.get("wildcards") and solution.found:
        solution.stats["wildcards"] = len(solutions) - 1

    def path_to(vertex: Label) -> Answer:
        assert query.sources is not None
        ends = {"source": graph.labels[query.sources].to_list(), "target": vertex}
        limits = {"threads": threads, "memory_gib": memory_gib, "time_limit": time_limit}
        arguments: dict[str, Any] = keys | ends | limits | {"oversubscribe": oversubscribe}
        return solve(given, "path", algorithm, options=options, seed=seed, isa=isa, **arguments)

    answer = answer_of(graph, query, solution)
    return replace(answer, _path_to=path_to) if problem == "reach" else answer


def solve_query(
    graph: Graph, query: Query, algorithm: str, options: Mapping[str, Any], resources: Resources
) -> Solution:
    """Any query by any algorithm, which gets it forward, and without times unless it takes them."""
    if query.backward:
        image = mirrored(graph, query)
        return image.solution(solve_query(image.graph, image.query, algorithm, options, resources))
    if query.output == "counts":

        def reach(one: Query, share: Resources) -> Solution:
            return solve_query(graph, one, algorithm, options, share)

        return counting.solve(graph, query, resources, reach, together=algorithm == "auto")
    module = algorithms.load(algorithm)

    def run(graph: Graph, query: Query) -> Solution:
        algorithms.check_takes(algorithm, graph, query)
        if problems.is_trivial(graph, query):
            return Solution()
        return module.solve(graph, query, resources, **options)

    if getattr(module, "TAKES_TIMES", False):
        return run(graph, query)
    return windows.solve(graph, query, run)
