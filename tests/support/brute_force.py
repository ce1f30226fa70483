"""The problems, solved from their definitions on plain lists. Shares no code with rrx."""

from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise, product

RESTLESS = ("reach", "path", "oracle")


@dataclass
class Instance:
    """Vertices are 0..n-1; an edge is (source, target, time, duration)."""

    n: int
    edges: list
    directed: bool = True
    min_wait: list | None = None
    max_wait: list | None = None
    colors: list | None = None  # a list of colours for each vertex
    problem: str = "reach"
    keys: dict = field(default_factory=dict)

    def arcs(self):
        arcs = {(u, v, t, t + d) for u, v, t, d in self.edges}
        return arcs if self.directed else arcs | {(v, u, t, a) for u, v, t, a in arcs}

    def sources(self):
        source = self.keys.get("source")
        return [source] if isinstance(source, int) else source


def vertices_of(path):
    return [path[0][0], *(arc[1] for arc in path)]


def waiting_of(path):
    return sum(after[2] - before[3] for before, after in pairwise(path))


def cost_of(instance, path):
    arrival, hops = path[-1][3], len(path)
    objective = instance.keys.get("objective", "arrival")
    costs = {
        "arrival": (arrival, hops),
        "hops": (hops, arrival),
        "waiting": (waiting_of(path), arrival, hops),
    }
    return costs[objective]


def may_follow(instance, before, after):
    stop, wait = before[1], after[2] - before[3]
    longest = instance.keys.get("delta")
    if longest is None:
        longest = instance.max_wait[stop] if instance.max_wait else wait
    strict = instance.keys.get("strict", instance.problem not in (*RESTLESS, "walk"))
    shortest = instance.min_wait[stop] if instance.min_wait else 0
    return after[0] == stop and shortest <= wait <= longest and (after[2] > before[2] or not strict)


def temporal_paths(instance):
    """Every path from a source that keeps the waiting rule and touches no separator."""
    banned = set(instance.keys.get("separators") or ())
    arcs = [arc for arc in instance.arcs() if arc[0] != arc[1] and not banned & set(arc[:2])]
    sources = instance.sources()
    stack = [(arc,) for arc in arcs if sources is None or arc[0] in sources]
    while stack:
        path = stack.pop()
        yield path
        seen = vertices_of(path)
        stack += [
            (*path, arc)
            for arc in arcs
            if arc[1] not in seen and may_follow(instance, path[-1], arc)
        ]


def solves(instance, path, wildcards=0):
    problem, keys, vertices = instance.problem, instance.keys, vertices_of(path)
    if keys.get("target") not in (None, vertices[-1]):
        return False
    if "times" in keys and [arc[2] for arc in path] != keys["times"]:
        return False
    colors = [instance.colors[v] for v in vertices] if instance.colors else None
    motif = keys.get("motif")
    if problem == "colorful_path":
        motif = sorted({color for own in instance.colors for color in own})
    if motif is not None:
        if len(vertices) != len(motif) + wildcards:
            return False
        if problem.startswith("vc_"):
            return all(color in own for color, own in zip(motif, colors, strict=True))
        wanted = Counter(motif + ["*"] * wildcards)
        return any(Counter(pick) == wanted for pick in product(*([*own, "*"] for own in colors)))
    if "times" in keys:
        return True
    k = keys.get("k", 10)
    if problem in RESTLESS and not keys.get("exact"):
        return k is None or len(vertices) <= k
    if len(vertices) != k:
        return False
    if problem in ("rainbow_path", "sd_colorful_path"):
        counted = colors if problem == "rainbow_path" else colors[1:-1]
        return any(len(set(pick)) == len(pick) for pick in product(*counted))
    return True


def solutions(instance):
    """The paths that solve the problem with the fewest wildcards."""
    paths = list(temporal_paths(instance))
    for wildcards in range(instance.keys.get("wildcards", 0) + 1):
        if solving := [path for path in paths if solves(instance, path, wildcards)]:
            return solving
    return []


def rows(instance):
    """The sorted answer of `reach` or `oracle`."""
    paths = [path for path in solutions(instance) if path[-1][1] not in instance.sources()]
    if instance.problem == "oracle":
        return sorted({(path[-1][1], path[-1][3], len(path)) for path in paths})
    by_cost = sorted(paths, key=lambda path: cost_of(instance, path), reverse=True)
    best = {path[-1][1]: path for path in by_cost}
    waits = instance.keys.get("objective") == "waiting"
    return sorted(
        (vertex, path[-1][3], len(path), *([waiting_of(path)] if waits else []))
        for vertex, path in best.items()
    )
