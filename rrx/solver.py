"""Asks a question by its name, as a config does."""

from collections.abc import Mapping
from typing import Any

from rrx import questions
from rrx.answer import Answer
from rrx.graph import Graph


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
    """Answers the question that `problem` names.

    Each problem also has a typed function, such as `rrx.reach`. Unlike those, and like a config,
    this limits `reach`, `path` and `oracle` to 10 vertices unless `k` is given, and takes a source
    or target that is not given from the data, or draws it.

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
    question, keys = questions.resolve(problem, keys)
    limits: dict[str, Any] = {"seed": seed, "threads": threads, "oversubscribe": oversubscribe}
    limits |= {"isa": isa, "memory_gib": memory_gib, "time_limit": time_limit}
    return question.ask(graph, keys, algorithm, options, **limits)
