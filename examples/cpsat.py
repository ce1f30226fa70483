"""A plug-in that answers `reach` with OR-Tools' CP-SAT, which `pip install ortools` brings.

Each vertex gets a model with one Boolean for each arc of a restless walk from a source to it.

    rrx check algorithm=cpsat.py
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from typing import NamedTuple

from ortools.sat.python import cp_model

import rrx


class Arc(NamedTuple):
    """An arc of the graph. Arcs sort by their time."""

    time: int
    arrival: int
    tail: int
    head: int


def refusal(graph: rrx.Graph, query: rrx.Query) -> str | None:
    if query.output != "reach" or query.walks:
        return "it answers only reach"
    if query.exactly_k or query.objective != "arrival":
        return "it takes no exact length, motif or other objective"
    if query.starts().sum() != 1:
        return "it takes one source"
    return None


def prepare(graph: rrx.Graph) -> None:
    graph.derived(arcs_by_tail)  # all queries share it, so it is timed as loading


def solve(graph: rrx.Graph, query: rrx.Query, resources: rrx.Resources) -> rrx.Solution:
    walks = Walks(graph, query, resources)
    rows = []
    for target in sorted({arc.head for arc in walks.hops}):
        if path := best_path(walks, target, resources):
            rows.append((target, max(arc.arrival for arc in path), len(path)))
    return rrx.Solution(reached=rrx.Reached.from_rows(rows))


def arcs_by_tail(graph: rrx.Graph) -> list[list[Arc]]:
    """For each vertex, the arcs that leave it, in order of time and without loops or repeats."""
    leaving: list[set[Arc]] = [set() for _ in range(graph.n)]
    for tail, head, time, arrival in zip(*(each.tolist() for each in graph.arcs()), strict=True):
        if head != tail:
            leaving[tail].add(Arc(time, arrival, tail, head))
    return [sorted(arcs) for arcs in leaving]


class Walks:
    """The arcs of the restless walks from the source, with the fewest `hops` to the end of each."""

    def __init__(self, graph: rrx.Graph, query: rrx.Query, resources: rrx.Resources) -> None:
        self.source, self.max_hops = int(query.starts().argmax()), query.max_hops
        ends, leaving = query.ends().tolist(), graph.derived(arcs_by_tail)
        layer = [arc for arc in leaving[self.source] if ends[arc.head]]
        self.hops = dict.fromkeys(layer, 1)
        self.before: dict[Arc, list[Arc]] = defaultdict(list)  # the arcs that may precede each
        for arc in layer:  # which grows meanwhile, in order of hops
            resources.watch.check()
            if self.hops[arc] == self.max_hops:
                break
            earliest = max(arc.arrival + int(query.min_wait[arc.head]), arc.time + query.strict)
            latest = arc.arrival + int(query.max_wait[arc.head])
            arcs = leaving[arc.head]
            first = bisect_left(arcs, earliest, key=lambda each: each.time)
            for onward in arcs[first : bisect_right(arcs, latest, key=lambda each: each.time)]:
                if ends[onward.head] and onward.head != arc.tail:
                    self.before[onward].append(arc)
                    if onward not in self.hops:
                        self.hops[onward] = self.hops[arc] + 1
                        layer.append(onward)

    def towards(self, target: int) -> list[Arc]:
        """The arcs of the walks that end at `target` and are short enough."""
        arcs = [arc for arc in self.hops if arc.head == target]
        still = dict.fromkeys(arcs, 0)  # the fewest hops after each
        for arc in arcs:  # which grows meanwhile
            for earlier in self.before[arc]:
                fits = self.hops[earlier] + still[arc] < self.max_hops
                if fits and earlier not in still and earlier.tail != target:
                    still[earlier] = still[arc] + 1
                    arcs.append(earlier)
        return arcs


def best_path(walks: Walks, target: int, resources: rrx.Resources) -> list[Arc]:
    """The arcs of the earliest path to `target` with the fewest hops; none if there is no path."""
    model = cp_model.CpModel()
    used = {arc: model.new_bool_var("") for arc in walks.towards(target)}
    entering = defaultdict(list)
    for arc, chosen in used.items():
        resources.watch.check()
        entering[arc.head].append(chosen)
        if arc.tail != walks.source:
            model.add_bool_or([~chosen, *(used[it] for it in walks.before[arc] if it in used)])
    for arcs in entering.values():
        model.add_at_most_one(arcs)
    model.add_exactly_one(entering[target])
    model.add(sum(used.values()) <= walks.max_hops)
    # Arcs of one instant could otherwise form a cycle that no source feeds.
    place = {vertex: model.new_int_var(0, walks.max_hops, "") for vertex in entering}
    for arc, chosen in used.items():
        if arc.tail in place and arc.time == arc.arrival:
            model.add(place[arc.head] > place[arc.tail]).only_enforce_if(chosen)
    # Times may fill 64 bits, so the objective has their ranks.
    last = [arc for arc in used if arc.head == target]
    rank = {time: at for at, time in enumerate(sorted({arc.arrival for arc in last}))}
    lateness = sum(rank[arc.arrival] * used[arc] for arc in last)
    model.minimize((walks.max_hops + 1) * lateness + sum(used.values()))

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = resources.threads
    solver.parameters.random_seed = resources.seed % 2**31
    solver.parameters.max_time_in_seconds = max(resources.watch.remaining(), 0)
    status = solver.solve(model)
    if status == cp_model.INFEASIBLE:
        return []
    if status in (cp_model.FEASIBLE, cp_model.UNKNOWN):
        raise TimeoutError("CP-SAT reached the time limit")
    if status != cp_model.OPTIMAL:
        raise ValueError(f"CP-SAT ended with {solver.status_name(status)}")
    return [arc for arc, chosen in used.items() if solver.value(chosen)]
