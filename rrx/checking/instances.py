"""Random small instances of every problem, and how rrx is asked about one."""

import random
import warnings
from typing import Any

import numpy as np
import polars as pl

from rrx import solver
from rrx.answer import Answer
from rrx.checking import brute_force
from rrx.checking.brute_force import Instance
from rrx.errors import QueryWarning
from rrx.graph import Graph
from rrx.graph.colors import Colors

PATH_PROBLEMS = (
    "reach",
    "path",
    "oracle",
    "temporal_path",
    "path_motif",
    "colorful_path",
    "sd_colorful_path",
    "rainbow_path",
    "ec_temporal_path",
    "ec_path_motif",
    "vc_path_motif",
    "vc_colorful_path",
)


def random_graph(rng: random.Random, colored: bool = False) -> Instance:
    n, span = rng.randint(3, 8), rng.choice([1, 3, 6, 12])
    travel = rng.choice([[0], [0], [0], [1], [0, 0, 1, 3]])
    directed = rng.random() < 0.5
    start = rng.choice([0, 1, -5, 1_700_000_000_000_000_000])
    edges = [
        (rng.randrange(n), rng.randrange(n), start + rng.randrange(span), rng.choice(travel))
        for _ in range(rng.randint(n, (4 if directed else 2) * n + 2))
    ]
    instance = Instance(n, edges, directed)
    if rng.random() < 0.25:
        instance.min_wait = [rng.choice([0, 0, 1, 2]) for _ in range(n)]
    if rng.random() < 0.3:
        instance.max_wait = [rng.randint(0, 4) for _ in range(n)]
    if colored:
        palette = list(range(rng.randint(2, 4)))
        sizes = rng.choice([[1], [1], [0, 1, 1, 1, 2, 2]])
        instance.colors = [rng.sample(palette, rng.choice(sizes)) for _ in range(n)]
        instance.colors[:2] = [[0], [1]]
    return instance


def random_instance(problem: str, seed: int) -> Instance:
    rng = random.Random(f"{problem} {seed}")
    if problem == "walk":
        return _random_walk_instance(rng)
    restless = problem in brute_force.RESTLESS
    has_motif = "motif" in problem or problem == "vc_colorful_path"
    has_motif |= restless and rng.random() < 0.2
    instance = random_graph(rng, has_motif or "colorful" in problem or "rainbow" in problem)
    instance.problem, keys, n = problem, instance.keys, instance.n
    first, second, third = rng.sample(range(n), 3)
    if restless or problem == "sd_colorful_path" or rng.random() < 0.15:
        keys["source"] = [first, third] if rng.random() < 0.2 else first
    if problem in ("path", "sd_colorful_path") or (not restless and rng.random() < 0.15):
        keys["target"] = second
    if rng.random() < 0.6:
        keys["delta"] = rng.choice([0, 1, 1, 2, 3])
    if rng.random() < 0.5:
        keys["strict"] = rng.random() < 0.4
    if rng.random() < 0.15:
        keys["separators"] = [rng.randrange(n)]
    if problem != "oracle" and rng.random() < 0.25:
        keys["objective"] = rng.choice(["hops", "waiting"])
    k = rng.randint(2, 5)
    if has_motif:
        present = [color for own in instance.colors or () for color in own]
        present = sorted(set(present)) if problem == "vc_colorful_path" else present
        keys["motif"] = rng.sample(present, min(k, len(present)))
        k = len(keys["motif"])
    elif restless:
        keys["exact"] = rng.random() < 0.3
        keys["k"] = k if keys["exact"] else rng.choice([k, k + 2, n + 3, None])
    elif problem != "colorful_path":
        keys["k"] = k
    takes_wildcards = problem in ("path_motif", "colorful_path") or (
        problem == "path" and has_motif
    )
    if takes_wildcards and rng.random() < 0.25:
        keys["wildcards"] = rng.randint(1, 2)
    if problem.startswith("ec_"):
        keys["times"] = _departures(rng, instance, k - 1)
    return instance


def _random_walk_instance(rng: random.Random) -> Instance:
    instance = random_graph(rng)
    instance.problem = "walk"
    instance.keys = {
        "source": rng.sample(range(instance.n), rng.choice([1, 1, 2])),
        "k": rng.choice([None, None, 3, 5, instance.n + 2]),
        "delta": rng.choice([None, 0, 1, 1, 2]),
        "strict": rng.random() < 0.3,
        "separators": rng.sample(range(instance.n), rng.random() < 0.2),
    }
    return instance


def _departures(rng: random.Random, instance: Instance, hops: int) -> list[int]:
    """The departures of some path, if there is one, so that yes-instances are common."""
    paths = sorted(path for path in brute_force.temporal_paths(instance) if len(path) == hops)
    if paths and rng.random() < 0.8:
        return [arc[2] for arc in rng.choice(paths)]
    return [instance.edges[0][2] + step for step in range(hops)]


def graph_of(instance: Instance) -> Graph:
    tails, heads, times, durations = np.array(instance.edges, np.int64).reshape(-1, 4).T
    fields: dict[str, Any] = {
        name: np.array(values, np.int64)
        for name in ("min_wait", "max_wait")
        if (values := getattr(instance, name))
    }
    if instance.colors:
        pairs = [(v, color) for v, own in enumerate(instance.colors) for color in own]
        owners, colors = zip(*pairs, strict=True)
        fields["colors"] = Colors.from_pairs(instance.n, owners, pl.Series(colors))
    labels = list(range(instance.n))
    return Graph.from_ids(
        labels, tails, heads, times, durations, directed=instance.directed, **fields
    )


def solve(instance: Instance, algorithm: str, **arguments: Any) -> Answer:
    with warnings.catch_warnings(action="ignore", category=QueryWarning):
        return solver.solve(
            graph_of(instance), instance.problem, algorithm, **instance.keys, **arguments
        )
