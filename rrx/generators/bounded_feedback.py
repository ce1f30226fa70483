"""Random undirected graphs with a given feedback edge number: a tree and that many more edges."""

import numpy as np

from rrx.draws import Draws
from rrx.errors import whole_number
from rrx.generators._known import MAX_TIME, check_room, first_to_last, random_tree
from rrx.graph import Graph


def generate(
    seed: int,
    *,
    n: int = 100,
    feedback_edges: int = 8,
    contacts: int = 20,
    tau: int = 100,
    delta: int = 10,
) -> Graph:
    n, contacts = whole_number("dataset.n", n, 2), whole_number("dataset.contacts", contacts, 1)
    extra = whole_number("dataset.feedback_edges", feedback_edges, 0, (n - 1) * (n - 2) // 2)
    tau = whole_number("dataset.tau", tau, 1, MAX_TIME)
    check_room(n, 2 * (n - 1 + extra) * contacts)
    draws = Draws(seed, "bounded feedback")
    edges = dict.fromkeys(map(tuple, random_tree(n, draws).tolist()))
    while len(edges) < n - 1 + extra:
        one, other = sorted((draws.word() % n, draws.word() % n))
        if one < other:
            edges[one, other] = None
    tails, heads = np.array(list(edges)).repeat(contacts, axis=0).T
    times = draws.below(tau, len(tails)) + 1
    return first_to_last(range(1, n + 1), tails, heads, times, delta=delta, directed=False)
