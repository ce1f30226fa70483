"""From a graph and a problem's keys to a verified answer."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

from rrx import algorithms, problems
from rrx.answer import Answer, answer_of, summary
from rrx.answer.basis import Basis
from rrx.errors import QueryWarning, RrxError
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
    """Answers a problem on a graph.

    Args:
        graph: From `rrx.read_graph` or `rrx.generate`. Queries on one graph share its index.
        problem: Such as `reach`, `reached_by`, `path`, `reach_sizes` or `isolate`.
        algorithm: A name, or the file of a solver of one's own.
        options: The algorithm's own keys.
        seed: Of the algorithm's draws, and of a source or target that is not given.
        threads: By default, and at most, the cores at hand.
        isa: The vector instructions to use.
        memory_gib: The most memory that the process may take.
        time_limit: Seconds after which `auto` and `sieve` return what they know, marked as
            undecided. Other algorithms raise TimeoutError.
        oversubscribe: Grants `threads` even beyond the cores.
        **keys: The problem's, such as `source`, `target`, `start`, `end`, `delta`, `min_wait`,
            `k` and `separators`; docs/problems.md lists them.

    Returns:
        An `Answer`. Each of its `warnings` is also issued as a `UserWarning`.

    Raises:
        RrxError: A key is wrong, or the algorithm cannot take the query.

    Example:
        >>> import rrx
        >>> graph = rrx.read_graph({"source": [1, 2], "target": [2, 3], "time": [10, 15]})
        >>> rrx.solve(graph, "reach", source=1, delta=4).frame.rows()
        [(2, 10, 1)]
        >>> rrx.solve(graph, "reached_by", target=3, delta=5).frame.rows()
        [(1, 10, 2), (2, 15, 1)]
    """
    if not isinstance(graph, Graph):
        raise RrxError(f"solve needs a Graph, not {type(graph).__name__}; see rrx.read_graph")
    if not isinstance(options, Mapping | None):
        raise RrxError(f"options must be a dict of the algorithm's keys, not {options!r}")
    options = dict(options or {})
    # Copied, as `path_to` reads them again after the caller may have changed or used them up.
    keys |= {
        key: as_list(keys[key])
        for key in ("source", "target", "separators", "motif")
        if isinstance(keys.get(key), Iterable) and not isinstance(keys[key], str)
    }
    algorithms.check_options(algorithm, options)
    grant: dict[str, Any] = {"threads": threads, "isa": isa, "memory_gib": memory_gib, "seed": seed}
    grant |= {"time_limit": time_limit, "oversubscribe": oversubscribe}
    resources = Resources.granted(**grant)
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
        ends: dict[str, Any] = {"source": graph.labels[query.sources].to_list(), "target": vertex}
        with warnings.catch_warnings(action="ignore", category=QueryWarning):  # given already
            return solve(given, "path", algorithm, options=options, **grant, **(keys | ends))

    answer = equipped(answer_of(graph, query, solution), algorithm, keys, grant, path_to)
    for message in answer.warnings:
        warnings.warn(message, QueryWarning, stacklevel=2)
    return answer


def equipped(
    answer: Answer,
    algorithm: str,
    keys: Mapping[str, Any],
    grant: Mapping[str, Any],
    path_to: Callable[[Label], Answer] | None = None,
) -> Answer:
    """The answer, able to say what was asked, and to ask more within the resources of `grant`."""
    basis = answer._basis
    assert basis is not None

    def by_auto(query: Query) -> Solution:
        resources = Resources.granted(**grant)
        with resources.watch:
            return solve_query(basis.graph, query, "auto", {}, resources)

    able = Basis(basis.graph, basis.query, basis.solution, by_auto, path_to)
    return replace(answer, _asked=summary.asked(algorithm, keys), _basis=able)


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

        from rrx import counting  # most queries need not wait for its kernels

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
