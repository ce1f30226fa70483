"""The problems, solved from their definitions on plain lists. It imports nothing of rrx."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise, product
from typing import Any

RESTLESS = ("reach", "reached_by", "path", "oracle")
TABLES = ("reach", "reached_by", "oracle", "walk")  # the problems that rows answer, and not a path

Arc = tuple[int, int, int, int]  # tail, head, time, arrival
Path = tuple[Arc, ...]
Row = tuple[int, ...]


@dataclass
class Instance:
    """A small graph and a question about it.

    Vertices are 0..n-1; an edge is (source, target, time, duration).
    """

    n: int
    edges: list[tuple[int, int, int, int]]
    directed: bool = True
    min_wait: list[int] | None = None
    max_wait: list[int] | None = None
    colors: list[list[int]] | None = None  # a list of colours for each vertex
    problem: str = "reach"
    keys: dict[str, Any] = field(default_factory=dict)

    def arcs(self) -> set[Arc]:
        arcs = {(u, v, t, t + d) for u, v, t, d in self.edges}
        return arcs if self.directed else arcs | {(v, u, t, a) for u, v, t, a in arcs}

    def sources(self) -> Any:
        source = self.keys.get("source")
        return [source] if isinstance(source, int) else source


def vertices_of(path: Path) -> list[int]:
    return [path[0][0], *(arc[1] for arc in path)]


def waiting_of(path: Path) -> int:
    return sum(after[2] - before[3] for before, after in pairwise(path))


def cost_of(instance: Instance, path: Path) -> tuple[int, ...]:
    arrival, hops = path[-1][3], len(path)
    objective = instance.keys.get("objective", "arrival")
    costs = {
        "arrival": (arrival, hops),
        "hops": (hops, arrival),
        "waiting": (waiting_of(path), arrival, hops),
        "duration": (arrival - path[0][2], arrival, hops),
    }
    return costs[objective]


def may_wait(instance: Instance, stop: int, wait: int) -> bool:
    longest = instance.keys.get("delta")
    if longest is None:
        longest = instance.max_wait[stop] if instance.max_wait else wait
    shortest = instance.keys.get("min_wait")
    if shortest is None:
        shortest = instance.min_wait[stop] if instance.min_wait else 0
    return shortest <= wait <= longest


def may_follow(instance: Instance, before: Arc, after: Arc) -> bool:
    if after[0] != before[1] or not may_wait(instance, after[0], after[2] - before[3]):
        return False
    strict = instance.keys.get("strict", instance.problem not in (*RESTLESS, "walk"))
    return after[2] > before[2] or not strict


def may_begin(instance: Instance, arc: Arc) -> bool:
    sources, start = instance.sources(), instance.keys.get("start")
    if sources is not None and arc[0] not in sources:
        return False
    if start is None:
        return True
    if instance.problem == "reached_by":
        return bool(arc[2] >= start)
    return may_wait(instance, arc[0], arc[2] - start)


def usable_arcs(instance: Instance) -> list[Arc]:
    banned, end = set(instance.keys.get("separators") or ()), instance.keys.get("end")
    return [
        arc
        for arc in instance.arcs()
        if arc[0] != arc[1] and not banned & set(arc[:2]) and (end is None or arc[3] <= end)
    ]


def temporal_paths(instance: Instance) -> Iterator[Path]:
    """Every path from a source that keeps the waiting rule and touches no separator."""
    arcs = usable_arcs(instance)
    stack: list[Path] = [(arc,) for arc in arcs if may_begin(instance, arc)]
    while stack:
        path = stack.pop()
        yield path
        seen = vertices_of(path)
        stack += [
            (*path, arc)
            for arc in arcs
            if arc[1] not in seen and may_follow(instance, path[-1], arc)
        ]


def walk_rows(instance: Instance) -> set[Row]:
    """Each (vertex, arrival, hops) at which a walk ends. A best one repeats no arc."""
    arcs = usable_arcs(instance)
    ends = {arc for arc in arcs if may_begin(instance, arc)}
    found: set[Row] = set()
    for hops in range(1, instance.keys.get("k") or len(arcs) + 1):
        found |= {(head, arrival, hops) for _, head, _, arrival in ends}
        ends = {arc for arc in arcs if any(may_follow(instance, end, arc) for end in ends)}
    return found


def solves(instance: Instance, path: Path, wildcards: int = 0) -> bool:
    problem, keys, vertices = instance.problem, instance.keys, vertices_of(path)
    if keys.get("target") not in (None, vertices[-1]):
        return False
    if "times" in keys and [arc[2] for arc in path] != keys["times"]:
        return False
    colors = [instance.colors[v] for v in vertices] if instance.colors else []
    motif = keys.get("motif")
    if problem == "colorful_path":
        motif = sorted({color for own in instance.colors or () for color in own})
    if motif is not None:
        if len(vertices) != len(motif) + wildcards:
            return False
        if problem.startswith("vc_"):
            return all(color in own for color, own in zip(motif, colors, strict=True))
        wanted = Counter(motif + ["*"] * wildcards)
        return any(Counter(pick) == wanted for pick in product(*([*own, "*"] for own in colors)))
    if "times" in keys:
        return True
    k: int | None = keys.get("k", None if problem == "reached_by" else 10)
    if problem in RESTLESS and not keys.get("exact"):
        return k is None or len(vertices) <= k
    if len(vertices) != k:
        return False
    if problem in ("rainbow_path", "sd_colorful_path"):
        counted = colors if problem == "rainbow_path" else colors[1:-1]
        return any(len(set(pick)) == len(pick) for pick in product(*counted))
    return True


def solutions(instance: Instance) -> list[Path]:
    """The paths that solve the problem with the fewest wildcards."""
    paths = list(temporal_paths(instance))
    for wildcards in range(instance.keys.get("wildcards", 0) + 1):
        if solving := [path for path in paths if solves(instance, path, wildcards)]:
            return solving
    return []


def possible_rows(instance: Instance) -> set[Row]:
    """The row of every path, best or not: (vertex, arrival, hops), and its waiting or duration.

    For `reached_by` it is (first vertex, departure, hops).
    """
    if instance.problem == "reached_by":
        end = instance.keys.get("end")
        return {
            (path[0][0], path[0][2], len(path))
            for path in solutions(instance)
            if end is None or may_wait(instance, path[-1][1], end - path[-1][3])
        }
    if instance.problem == "walk":
        found = walk_rows(instance)
    else:
        spans = instance.keys.get("objective") in ("waiting", "duration")
        found = {
            (path[-1][1], path[-1][3], len(path), *cost_of(instance, path)[:spans])
            for path in solutions(instance)
        }
    return {row for row in found if row[0] not in instance.sources()}


def rows(instance: Instance) -> list[Row]:
    """The sorted answer of one of TABLES."""
    possible = possible_rows(instance)
    if instance.problem == "oracle":
        return sorted(possible)
    if instance.problem == "reached_by":
        earliest_first = sorted(possible, key=lambda row: (row[1], -row[2]))
        return sorted({row[0]: row for row in earliest_first}.values())
    objective = instance.keys.get("objective", "arrival")
    columns = {"arrival": (1, 2), "hops": (2, 1)}.get(objective, (3, 1, 2))
    worst_first = sorted(possible, key=lambda row: [row[i] for i in columns], reverse=True)
    return sorted({row[0]: row for row in worst_first}.values())
