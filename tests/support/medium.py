"""Graphs too large for brute force, on which algorithms are held against each other."""

import random

import numpy as np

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


def relay(seed, n=16, span=36, **keys):
    """A small crowd in constant contact, which runs out of vertices before the last three join."""
    rng, crowd = random.Random(seed), range(1, n - 3)
    edges = [(0, 1, 0, 0), (0, 2, 0, 0)]
    edges += [(*rng.sample(crowd, 2), time, 0) for time in range(span) for _ in range(6)]
    edges += [(rng.choice(crowd), n - 1 - time % 3, time, 0) for time in range(span // 2, span)]
    return Instance(n, edges, directed=False, keys={"source": 0, "delta": 2, "k": None} | keys)


class Refuses:
    """A depth-first search that always runs out of steps."""

    def __init__(self, *arguments):
        pass

    def use_colors(self, colors):
        pass

    def run(self, group_starts, events, *arguments):
        return np.zeros(len(events), np.uint8)
