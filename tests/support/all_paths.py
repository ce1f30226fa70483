"""Every path, cycle and walk of a small graph, from the definitions, and random questions."""

import math
import random
from collections import defaultdict
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction

import polars as pl

import rrx
from rrx.native.common.thresholds import shrink


@contextmanager
def shrunk_if(condition):
    """With tiny thresholds, the search marks the arcs even of a small graph."""
    shrink(bool(condition))
    try:
        yield
    finally:
        shrink(False)


@dataclass
class Case:
    n: int
    edges: list  # of (tail, head, time, duration), in no order
    directed: bool
    min_wait: list | None
    max_wait: list | None
    keys: dict

    def graph(self):
        """Each edge has its place in `edges` as the attribute `row`."""
        waits = {name: getattr(self, name) for name in ("min_wait", "max_wait")}
        return rrx.Graph.from_ids(
            range(self.n),
            *zip(*self.edges, strict=True),
            directed=self.directed,
            attributes=pl.DataFrame({"row": range(len(self.edges))}),
            **{name: pl.Series(each).to_numpy() for name, each in waits.items() if each},
        )


def random_case(problem, seed):
    """It may have travel times, equal times, loops, repeated rows and each vertex's own waits."""
    rng = random.Random(f"{problem} {seed}")
    n, directed, travel = rng.randint(3, 8), rng.random() < 0.5, rng.random() < 0.4
    last = rng.choice([3, 10, 20])
    edges = []
    for _ in range(rng.randint(4, 20 if directed else 11)):
        ends, time = (rng.randrange(n), rng.randrange(n)), rng.randint(-2, last)
        for _ in range(rng.choice([1, 1, 2, 3])):
            edges.append((*ends, time + rng.randrange(3), rng.choice([0, 0, 1, 4]) * travel))
    rng.shuffle(edges)
    own = rng.random() < 0.3
    min_wait = [rng.choice([0, 0, 1, 2]) for _ in range(n)] if own else None
    max_wait = [rng.choice([0, 2, 4, 9]) for _ in range(n)] if own else None
    sources, start = rng.sample(range(n), rng.randint(1, 3)), rng.randint(-3, 3)
    is_paths, is_cycles = problem.endswith("paths"), problem.endswith("cycles")
    chances = {
        "source": (1 if is_paths else 0.2, sources),
        "target": (0.4 * is_paths, rng.randrange(n)),
        "k": (0.4, rng.randint(1, 5)),
        "span": (0.5 * (is_paths or is_cycles), rng.randint(0, last)),
        "delta": (0.5 - 0.4 * own, rng.choice([0, 1, 2, 3, 6])),
        "min_wait": (0.1, rng.choice([1, 2])),
        "start": (0.2, start),
        "after": (0.1, start),
        "end": (0.2, last - rng.randint(0, last - 3)),
        "strict": (0.4, True),
        "separators": (0.15, [rng.randrange(n)]),
    }
    keys = {key: value for key, (odds, value) in chances.items() if rng.random() < odds}
    if [keys.get("target")] == sources:
        del keys["target"]
    if "start" in keys:
        keys.pop("after", None)
        if "source" in keys and rng.random() < 0.5:
            keys["start"] = {source: rng.randint(-3, 3) for source in sources}
    return Case(n, edges, directed, min_wait, max_wait, keys)


def _extensions(case, strict):
    """The function that gives the arcs with which a walk can go on, and the first arcs."""
    keys, banned = case.keys, case.keys.get("separators", ())
    leaving = defaultdict(list)
    for row, (u, v, time, duration) in enumerate(case.edges):
        if u != v and u not in banned and v not in banned:
            for tail, head in [(u, v)] if case.directed else [(u, v), (v, u)]:
                if time + duration <= keys.get("end", math.inf):
                    leaving[tail].append((tail, head, time, time + duration, row))

    def may_wait(vertex, wait):
        least = keys.get("min_wait", case.min_wait[vertex] if case.min_wait else 0)
        most = keys.get("delta", case.max_wait[vertex] if case.max_wait else math.inf)
        return least <= wait <= most

    def may_begin(vertex, time):
        start = keys.get("start")
        start = start[vertex] if isinstance(start, dict) else start
        is_ill = start is None or may_wait(vertex, time - start)
        return is_ill and time >= keys.get("after", time)

    def following(last):
        _, vertex, departure, arrival, _ = last
        later = [arc for arc in leaving[vertex] if not strict or arc[2] > departure]
        return [arc for arc in later if may_wait(vertex, arc[2] - arrival)]

    sources = keys.get("source", range(case.n))
    return following, [arc for v in sources for arc in leaving[v] if may_begin(v, arc[2])]


def all_paths(case, closed=False):
    """Each is a tuple of (source, target, time, arrival, row)."""
    keys, found = case.keys, []
    following, first = _extensions(case, closed or keys.get("strict"))
    stack = [(arc,) for arc in first]
    while stack:
        path = stack.pop()
        vertices = [path[0][0], *(arc[1] for arc in path)]
        if len(set(vertices)) > keys.get("k", case.n):
            continue
        if path[-1][3] - path[0][2] > keys.get("span", math.inf):
            continue
        if vertices[-1] in vertices[:-1]:
            found += [path] * (closed and vertices[-1] == vertices[0])
            continue
        found += [path] * (not closed and vertices[-1] == keys.get("target", vertices[-1]))
        stack += [(*path, arc) for arc in following(path[-1])]
    return found


def shortest_walks(case):
    """At least those with the fewest hops, none of which has an arc that fewer hops reach too."""
    following, first = _extensions(case, case.keys.get("strict"))
    found, level, seen = [], [(arc,) for arc in first], set()
    while level and len(level[0]) < case.keys.get("k", math.inf):
        found += level
        seen |= {(walk[0][0], walk[-1]) for walk in level}
        longer = [(*walk, arc) for walk in level for arc in following(walk[-1])]
        level = [walk for walk in longer if (walk[0][0], walk[-1]) not in seen]
    return found


def betweenness_of(case, paths):
    by_pair, values = defaultdict(list), [Fraction()] * case.n
    for path in paths:
        by_pair[path[0][0], path[-1][1]].append(path)
    for pair, between in by_pair.items():
        fewest = min(map(len, between))
        shortest = [path for path in between if len(path) == fewest and pair[0] != pair[1]]
        for path in shortest:
            for vertex in {arc[1] for arc in path} - {*pair}:
                values[vertex] += Fraction(1, len(shortest))
    return values


def repeated_chain(hops, repeats, closed=False):
    """It has one route of so many hops, with `repeats**hops` paths."""
    tails = [tail for tail in range(hops) for _ in range(repeats)]
    heads = [(tail + 1) % hops if closed else tail + 1 for tail in tails]
    return rrx.Graph.from_ids(range(hops + 1), tails, heads, tails)


def all_meet_often(n=30):
    """It has more routes than any search can finish."""
    rows = [(u, v, time) for u in range(n) for v in range(u) for time in range(n)]
    return rrx.Graph.from_ids(range(n), *zip(*rows, strict=True), directed=False)
