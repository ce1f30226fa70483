"""`reach_sizes` and `isolate` from their definitions, and random questions for them."""

import random

from rrx.checking.instances import random_graph
from rrx.graph import Graph


def random_question(seed, crowded=False):
    """An instance whose keys suit both problems. A crowded one has many walks that are no paths."""
    rng = random.Random(f"counting {seed}")
    instance = random_graph(rng)
    if crowded:
        instance.n, instance.directed = rng.randint(6, 11), rng.random() < 0.3
        instance.min_wait = instance.max_wait = None
        talks = [(*rng.sample(range(instance.n), 2), rng.randrange(16)) for _ in range(14)]
        instance.edges = [
            (u, v, t + step, 0) for u, v, t in talks for step in range(rng.choice([1, 1, 2, 4]))
        ]
    first = min(edge[2] for edge in instance.edges)
    start = first + rng.randint(-2, 4)
    chances = {
        "k": (0.5, rng.randint(1, 7)),
        "delta": (1 if crowded else 0.6, rng.choice([0, 1, 1, 2, 3])),
        "min_wait": (0.15, rng.choice([0, 1, 2])),
        "start": (0.3, start),
        "end": (0.3, start + rng.randint(0, 12)),
        "strict": (0.3, True),
        "separators": (0.2, [rng.randrange(instance.n)]),
        "source": (0.3, rng.sample(range(instance.n), rng.randint(1, 3))),
        "direction": (0.4, "backward"),
    }
    instance.keys = {key: value for key, (odds, value) in chances.items() if rng.random() < odds}
    return instance


def reached_from(instance, end, separators=(), walks=False):
    """The vertices that a path joins to `end`, in the direction of the keys."""
    keys = instance.keys
    backward, banned = (
        keys.get("direction") == "backward",
        {*keys.get("separators", ()), *separators},
    )
    start, last = keys.get("start"), keys.get("end")

    def may_wait(vertex, wait):
        least = keys.get("min_wait", instance.min_wait[vertex] if instance.min_wait else 0)
        most = keys.get("delta", instance.max_wait[vertex] if instance.max_wait else wait)
        return least <= wait <= most

    def follows(before, after):
        later = after[2] > before[2] or not keys.get("strict")
        return before[1] == after[0] and later and may_wait(after[0], after[2] - before[3])

    arcs = [
        (u, v, t, a)
        for u, v, t, a in instance.arcs()
        if u != v and not banned & {u, v}
        if (start is None or t >= start) and (last is None or a <= last)
    ]
    if backward:
        firsts = [a for a in arcs if a[1] == end and (last is None or may_wait(end, last - a[3]))]
        onward = {a: [b for b in arcs if follows(b, a)] for a in arcs}
    else:
        firsts = [a for a in arcs if a[0] == end and (start is None or may_wait(end, a[2] - start))]
        onward = {a: [b for b in arcs if follows(a, b)] for a in arcs}
    far, found = 0 if backward else 1, set()
    states = {(arc, frozenset(() if walks else [end])) for arc in firsts}
    for _ in range(keys.get("k", len(arcs) + 1) - 1):
        states = {(arc, seen) for arc, seen in states if arc[far] not in seen}
        found |= {arc[far] for arc, _ in states}
        states = {
            (after, seen if walks else seen | {arc[far]})
            for arc, seen in states
            for after in onward[arc]
        }
    return found - {end}


def sizes(instance, separators=(), walks=False):
    """The rows of `reach_sizes`."""
    ends = sorted(instance.keys.get("source", range(instance.n)))
    return [(end, len(reached_from(instance, end, separators, walks))) for end in ends]


def still_reached(instance, separators):
    """The column `reached` of `isolate`, with these vertices isolated."""
    if "source" not in instance.keys:
        return sum(size for _, size in sizes(instance, separators)) / instance.n
    ends = instance.keys["source"]
    return len(set().union(*(reached_from(instance, end, separators) for end in ends)) - {*ends})


def talks(rng, n, count, span):
    """Undirected contacts that last a few steps, so that walks go to and fro."""
    pairs = [(*rng.sample(range(n), 2), rng.randrange(span)) for _ in range(count)]
    edges = [(u, v, t + step) for u, v, t in pairs for step in range(rng.choice([1, 2, 4, 8]))]
    return Graph.from_ids(range(n), *zip(*edges, strict=True), directed=False)
