"""A rooted spanning forest, and disjoint paths in it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise

from rrx.native.common.meter import Meter

PYTHON_STEP = 100  # steps of a kernel that take as long as one here

Edge = tuple[int, int]
# By the set of colours served: the fewest vertices, and which path serves each colour.
Packings = dict[int, tuple[int, tuple[tuple[int, int], ...]]]


class Forest:
    """A spanning forest, grown breadth first. A vertex with no edge is a root."""

    def __init__(self, edges: Iterable[Edge]) -> None:
        self.neighbours: dict[int, list[int]] = defaultdict(list)
        for one, other in edges:
            self.neighbours[one].append(other)
            self.neighbours[other].append(one)
        self.parent: dict[int, int] = {}
        self.depth: dict[int, int] = defaultdict(int)
        seen = set()
        for root in self.neighbours:
            queue = [] if root in seen else [root]
            seen.add(root)
            for vertex in queue:
                for child in self.neighbours[vertex]:
                    if child not in seen:
                        seen.add(child)
                        self.parent[child], self.depth[child] = vertex, self.depth[vertex] + 1
                        queue.append(child)

    def cycles(self, most: int) -> list[list[Edge]]:
        """The cycles that the edges outside the forest close."""
        cycles: list[list[Edge]] = []
        for one, others in self.neighbours.items():
            for other in others:
                is_spanned = self.parent.get(one) == other or self.parent.get(other) == one
                if one < other and not is_spanned and len(cycles) < most:
                    left, right = [one], [other]
                    while left[-1] != right[-1]:
                        deeper = left if self.depth[left[-1]] > self.depth[right[-1]] else right
                        deeper.append(self.parent[deeper[-1]])
                    cycles.append([(one, other), *pairwise(left), *pairwise(right)])
        return cycles

    def disjoint_paths(
        self, families: Sequence[Sequence[Sequence[int]]], meter: Meter
    ) -> list[int] | None:
        """An index into each family of paths, such that they are disjoint and shortest in all.

        This is a multicoloured independent set in the paths' intersection graph, which is chordal
        and has this forest as its clique tree. The best packing below a vertex either leaves the
        vertex out or has a path whose top it is. Merging two costs 3^colours.
        """
        topped = defaultdict(list)
        packed: Packings = {0: (0, ())}
        covered: set[int] = set()
        for color, family in enumerate(families):
            if empty := [index for index, path in enumerate(family) if not path]:
                packed = _merged(packed, {1 << color: (0, ((color, empty[0]),))}, meter)
                continue
            for index, path in enumerate(family):
                topped[min(path, key=self.depth.__getitem__)].append((color, index))
                covered.update(path)
        below: dict[int, Packings] = {}  # only of the vertices with a packing below them
        children: dict[int, list[int]] = defaultdict(list)
        for vertex in sorted(covered, key=self.depth.__getitem__, reverse=True):
            meter.spend(PYTHON_STEP)
            best: Packings = {0: (0, ())}
            for child in children[vertex]:
                best = _merged(best, below[child], meter)
            for color, index in topped[vertex]:
                inside = set(families[color][index])
                meter.spend(PYTHON_STEP * len(inside))
                own: Packings = {1 << color: (len(inside), ((color, index),))}
                for child in (it for on in inside for it in children[on] if it not in inside):
                    own = _merged(own, below[child], meter)
                best |= {it: own[it] for it in own if it not in best or own[it] < best[it]}
            if len(best) > 1 and self.parent.get(vertex) in covered:
                below[vertex] = best
                children[self.parent[vertex]].append(vertex)
            elif len(best) > 1:
                packed = _merged(packed, best, meter)
        whole = packed.get((1 << len(families)) - 1)
        return None if whole is None else [index for _, index in sorted(whole[1])]


def _merged(left: Packings, right: Packings, meter: Meter) -> Packings:
    meter.spend(PYTHON_STEP * len(left) * len(right))
    merged: Packings = {}
    for colors, (size, paths) in left.items():
        for others, (more, further) in right.items():
            both = colors | others
            if not colors & others and (both not in merged or size + more < merged[both][0]):
                merged[both] = size + more, paths + further
    return merged
