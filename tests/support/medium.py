"""Graphs too large for brute force, on which algorithms are held against each other."""

import random

from rrx.checking.brute_force import Instance


def contacts(seed, n=14, edges=70, span=14, **keys):
    """Dense enough that walks often arrive before any path does."""
    rng = random.Random(seed)
    travel = rng.choice([[0], [0], [0, 1, 2]])
    arcs = [
        (rng.randrange(n), rng.randrange(n), rng.randrange(span), rng.choice(travel))
        for _ in range(edges)
    ]
    return Instance(n, arcs, directed=False, keys={"source": 0, "delta": 1, "k": None} | keys)


def trap(size, exits=1):
    """Walks reach the vertices from `size + 2` on, but no path does.

    They hang on vertex 1, which a walk can reach late enough only by passing it early and then
    crossing a clique of `size`, over which a plain search takes exponential time. The source's
    second arc is a dead end, which hides that every path begins with vertex 1.
    """
    clique = range(2, size + 2)
    edges = [(0, 2, 0, 0), (0, 1, 0, 0)] + [(1, v, 1, 0) for v in clique]
    edges += [(u, v, time, 0) for u in clique for v in clique for time in (2, 3) if u != v]
    edges += [(v, 1, 4, 0) for v in clique] + [(1, size + 2 + i, 5, 0) for i in range(exits)]
    return Instance(size + 2 + exits, edges, keys={"source": 0, "delta": 1})
