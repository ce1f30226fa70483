"""Graphs that share out badly among threads, and the thread counts to try them on."""

import numpy as np

import rrx
from rrx import questions
from rrx.algorithms.engine.plan import Plan
from rrx.resources import Resources

THREADS = [1, 2, 3, 13, 24, 64]
CROWDS = ["early", "late", "bursts"]


def crowded(crowd, seed=0, n=40, span=400, arcs=2400, travel=False):
    """Half of the arcs fall in a twentieth of the time, and a few hubs have most of them."""
    rng = np.random.default_rng([seed, CROWDS.index(crowd)])
    busy = {
        "early": np.arange(span // 20),
        "late": span - 1 - np.arange(span // 20),
        "bursts": rng.choice(span, 3),
    }[crowd]
    times = np.append(rng.integers(span, size=arcs // 2), rng.choice(busy, arcs // 2))
    tails, heads = (n * rng.random((2, len(times))) ** 2).astype(np.int64)
    durations = rng.choice([0, 0, 1, 2], len(times)) if travel else None
    return rrx.Graph.from_ids(range(n), tails, heads, times, durations, directed=True)


def on(threads):
    return {"threads": threads, "oversubscribe": True}


def plan_of(graph, threads, problem="reach", **keys):
    query = next(questions.queries(graph, problem, keys, 0))
    return Plan(graph, query, Resources.granted(**on(threads)))
