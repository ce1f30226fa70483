"""Instances that reach the late stages of the search, and an exact programme over subsets.

In each, vertex 0 is the source, arcs take no time, and a path must leave a vertex at the next tick.
"""

import itertools
import random
from collections import defaultdict

from rrx.checking.brute_force import Instance

KEYS = {"source": 0, "min_wait": 1, "delta": 1, "k": None}


def pigeonhole(seed):
    """A group must pass something on about as often as it has members, with exits on the way."""
    rng = random.Random(f"pigeonhole {seed}")
    size = rng.randint(7, 10)
    group, steps = range(1, size + 1), size + rng.randint(0, 2)
    edges = [(0, v, 0) for v in group]
    pairs = list(itertools.permutations(group, 2))
    edges += [(*pair, time) for time in range(1, steps) for pair in pairs if rng.random() < 0.45]
    edges += [(v, size + 1 + late, steps - late) for late in range(3) for v in group]
    return _instance(size + 4, edges)


def hamiltonian(seed):
    """The last vertex is reached just if a sparse random graph has a Hamiltonian path."""
    rng = random.Random(f"hamiltonian {seed}")
    size = rng.randint(9, 12)
    pairs = [rng.sample(range(1, size + 1), 2) for _ in range(2 * size)]
    pairs += [pair[::-1] for pair in pairs]
    edges = [(0, v, 0) for v in range(1, size + 1)]
    edges += [(*pair, time) for time in range(1, size) for pair in pairs]
    return _instance(size + 2, edges + [(v, size + 1, size) for v in range(1, size + 1)])


def parallel_routes(seed):
    """Three routes have enough members between them, while each alone may have too few."""
    rng = random.Random(f"routes {seed}")
    steps, edges = rng.randint(6, 8), []
    for first in (2, 10, 18):
        route = range(first, first + steps - (rng.random() < 0.8))
        edges += [(0, v, 0) for v in route] + [(v, 1, steps) for v in route]
        pairs = list(itertools.permutations(route, 2))
        edges += [(*pair, time) for time in range(1, steps) for pair in pairs if rng.random() < 0.5]
    return _instance(26, edges)


FAMILIES = (pigeonhole, hamiltonian, parallel_routes)


def _instance(n, edges):
    return Instance(n, [(*edge, 0) for edge in edges], keys=dict(KEYS))


def rows_by_subsets(instance):
    """The rows of `reach` for any objective but `duration`, by a programme over sets of vertices.

    A state is a path's last vertex, its arrival and its set of vertices, with the least waiting.
    It takes one source, a `min_wait`, a `delta` and `separators`.
    """
    keys, onward = instance.keys, defaultdict(list)
    for tail, head, time, arrival in instance.arcs():
        if head not in (keys.get("separators") or ()):
            onward[tail].append((head, time, arrival))
    source, best = keys["source"], {}
    level = {(head, arrival, 1 << source | 1 << head): 0 for head, _, arrival in onward[source]}
    for hops in range(1, instance.n):
        following = {}
        for (vertex, since, used), waited in level.items():
            first = {"hops": hops, "waiting": waited}.get(keys.get("objective"), since)
            best[vertex] = min(best.get(vertex, (first, since, hops)), (first, since, hops))
            for head, time, arrival in onward[vertex]:
                if not used >> head & 1 and keys["min_wait"] <= time - since <= keys["delta"]:
                    state, total = (head, arrival, used | 1 << head), waited + time - since
                    following[state] = min(following.get(state, total), total)
        level = following
    best.pop(source, None)
    waits = keys.get("objective") == "waiting"
    return sorted((v, since, hops, *[first] * waits) for v, (first, since, hops) in best.items())
