"""These are reductions and bounds for a smallest feedback vertex set of a multigraph.

A *feedback vertex set* is a set of vertices without which the graph has no cycle.
"""

import heapq
from collections import deque
from collections.abc import Iterable
from itertools import islice

from scipy.cluster.hierarchy import DisjointSet

from rrx.native.common.watch import Watch

# Each vertex's neighbours, with the number of edges to each: 1, or 2 for more.
Multigraph = dict[int, dict[int, int]]

_CLIQUE_CHOICES = 64


def without(graph: Multigraph, removed: set[int]) -> Multigraph:
    return {
        vertex: {other: edges for other, edges in around.items() if other not in removed}
        for vertex, around in graph.items()
        if vertex not in removed
    }


def reduce(graph: Multigraph, suspects: Iterable[int]) -> list[int]:
    """Shrinks `graph` to least degree 3, and returns vertices that some least set holds.

    A vertex with one neighbour or two single edges is never needed, as a neighbour lies on all
    its cycles. Only `suspects`, and what their removal touches, are looked at.
    """
    forced = []
    pending = list(suspects)
    while pending:
        vertex = pending.pop()
        around = graph.get(vertex)
        if around is None or len(around) > 2 or sum(around.values()) > 2:
            continue
        pending += _remove(graph, vertex)
        if len(around) == 2:
            one, other = around
            graph[one][other] = graph[other][one] = min(2, graph[one].get(other, 0) + 1)
        elif sum(around.values()) == 2:
            (partner,) = around
            forced.append(partner)
            pending += _remove(graph, partner)
    return forced


def greedy_set(graph: Multigraph, begun: set[int], watch: Watch) -> set[int]:
    """A minimal feedback vertex set: `begun`, then highest degree first, less what is spare."""
    rest = without(graph, begun)
    chosen = [*sorted(begun, key=lambda vertex: -len(graph[vertex])), *reduce(rest, rest)]
    heap = [(-sum(around.values()), vertex) for vertex, around in rest.items()]
    heapq.heapify(heap)
    while rest:
        watch.check()
        priority, vertex = heapq.heappop(heap)
        if vertex not in rest:
            continue
        if (current := -sum(rest[vertex].values())) > priority:
            heapq.heappush(heap, (current, vertex))
        else:
            chosen += [vertex, *reduce(rest, _remove(rest, vertex))]
    return _minimal(graph, chosen, watch)


def packing_bound(graph: Multigraph, watch: Watch) -> int:
    """A lower bound from disjoint parts: cliques, which keep two vertices at most, then degrees."""
    rest = without(graph, set())
    bound = 0
    for vertex in sorted(graph, key=lambda vertex: len(graph[vertex])):
        watch.check()
        if vertex in rest and len(clique := maximal_clique(rest, [vertex])) > 2:
            touched = [other for member in clique for other in _remove(rest, member)]
            bound += len(clique) - 2 + len(reduce(rest, touched))
    return max(bound + _degree_bound(rest), _degree_bound(graph))


def maximal_clique(graph: Multigraph, begun: list[int]) -> list[int]:
    clique = list(begun)
    common = set(graph[begun[0]]).intersection(*(graph[vertex] for vertex in begun[1:]))
    while common:
        sample = islice(common, _CLIQUE_CHOICES)
        clique.append(max(sample, key=lambda vertex: len(graph[vertex].keys() & common)))
        common = graph[clique[-1]].keys() & common
    return clique


def short_cycle(graph: Multigraph, root: int) -> list[int]:
    """The first cycle that a breadth-first search from `root` closes, or none."""
    parent = {root: root}
    queue = deque([root])
    while queue:
        vertex = queue.popleft()
        for other, edges in graph[vertex].items():
            if edges > 1:
                return [vertex, other]
            if other not in parent:
                parent[other] = vertex
                queue.append(other)
            elif other != parent[vertex]:
                left, right = [vertex], [other]
                for branch in (left, right):
                    while branch[-1] != root:
                        branch.append(parent[branch[-1]])
                fork = next(above for above in left if above in right)
                return [fork, *set(left).symmetric_difference(right)]
    return []


def _remove(graph: Multigraph, vertex: int) -> list[int]:
    around = graph.pop(vertex)
    for other in around:
        del graph[other][vertex]
    return list(around)


def _degree_bound(graph: Multigraph) -> int:
    """Returns a lower bound on the size of a feedback vertex set, from the degrees alone.

    A forest has fewer edges than vertices, and a vertex takes at most its degree with it.
    """
    degrees = sorted(sum(around.values()) for around in graph.values() if around)
    excess, bound = sum(degrees) // 2 - len(degrees) + 1, 0
    while degrees and excess > 0:
        excess -= degrees.pop() - 1
        bound += 1
    return bound


def _minimal(graph: Multigraph, chosen: list[int], watch: Watch) -> set[int]:
    """Puts back, last first, each chosen vertex that closes no cycle."""
    needed = set(chosen)
    forest = DisjointSet(graph)
    for vertex in [*(graph.keys() - needed), *reversed(chosen)]:
        watch.check()
        links = [other for other in graph[vertex] if other not in needed]
        if vertex in needed:
            trees = {forest[other] for other in links}
            if len(trees) < sum(graph[vertex][other] for other in links):
                continue
            needed.remove(vertex)
        for other in links:
            forest.merge(vertex, other)
    return needed
