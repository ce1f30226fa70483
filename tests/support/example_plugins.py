"""The text of a right solver and of a generator, for tests to write into files and to spoil."""

from pathlib import Path

SOLVER = """\
import rrx


def refusal(graph, query):
    plain = query.palette is None and query.order is None and not query.exact
    if query.problem != "reach" or query.objective != "arrival" or not plain:
        return "only plain reach"


def solve(graph, query, resources, *, late=0):
    arcs = list(zip(*(column.tolist() for column in graph.arcs())))
    ends, best = query.ends(), {}
    stack = [([u, v], t, a) for u, v, t, a in arcs if query.starts()[u] and u != v]
    while stack:
        path, time, arrival = stack.pop()
        stop, hops = path[-1], len(path) - 1
        if query.blocked[stop] or hops > query.max_hops:
            continue
        if ends[stop]:
            best[stop] = min(best.get(stop, (arrival, hops)), (arrival, hops))
        for u, v, t, a in arcs:
            if u != stop or v in path or (query.strict and t <= time):
                continue
            if query.min_wait[u] <= t - arrival <= int(query.max_wait[u]) + late:
                stack.append(([*path, v], t, a))
    return rrx.Solution(rrx.Reached.from_rows([(v, *cost) for v, cost in best.items()]))
"""
GENERATOR = """\
import rrx


def generate(seed, *, n=6, gap=2):
    vertices = list(range(n))
    return rrx.Graph.from_ids(vertices, vertices[:-1], vertices[1:], range(0, gap * (n - 1), gap))
"""


def write(name, text, *edits):
    """`edits` are pairs of a text that is there and the one to replace it."""
    for old, new in edits:
        assert old in text
        text = text.replace(old, new)
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text)
    return name


def solver_that(body, head=""):
    """`head` is line 2, and `body` line 4."""
    return f"import os, sys, rrx\n{head}\ndef solve(graph, query, resources):\n    {body}\n"
