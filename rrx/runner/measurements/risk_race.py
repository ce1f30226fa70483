"""Times `risk` against Raphtory's `temporal_SEIR`, side by side, and compares their estimates."""

import time
import warnings
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import numpy as np

from rrx.errors import QueryWarning, RrxError, whole_number
from rrx.graph import Graph
from rrx.questions.risk import risk
from rrx.resources import Resources

KEYS = ("source", "transmission", "draws", "baseline_draws")


def race(
    graph: Graph,
    resources: Resources,
    source: Any = None,
    transmission: Any = None,
    draws: int = 10_000,
    baseline_draws: int = 1000,
) -> dict[str, Any]:
    """The draws a second of both, as a row's stats.

    Both simulate the one model that they share: the source is infectious from the beginning, every
    other vertex from the tick after its infection, and nobody recovers. rrx is timed from the graph
    to the answer. Raphtory is timed only within its calls, not while it builds its graph or while
    its outbreaks are counted.

    Returns:
        `draws_per_s`, `baseline_draws_per_s`, the mean size of an outbreak by each (`infected` and
        `baseline_infected`), and `largest_z`: the largest difference between their two shares for
        a vertex, in standard errors. Or else `skipped`.
    """
    baseline_draws = whole_number("baseline_draws", baseline_draws, 1)
    own_rules = graph.durations, graph.min_wait, graph.max_wait
    if any(each is not None for each in own_rules) or graph.defaults.separators:
        raise RrxError("Raphtory takes no travel times, waits or separators, which this data has")
    if isinstance(transmission, str):
        raise RrxError("Raphtory takes one number as transmission, not an attribute")
    if not find_spec("raphtory"):
        return {"skipped": "raphtory is not installed"}
    keys: dict[str, Any] = {"strict": True, "threads": resources.threads, "seed": resources.seed}
    with warnings.catch_warnings(action="ignore", category=QueryWarning):
        began = time.perf_counter()
        answer = risk(graph, source, transmission, draws=draws, **keys)
        seconds = time.perf_counter() - began
    ids = {label: vertex for vertex, label in enumerate(graph.labels)}
    own = np.zeros(graph.n)
    own[[ids[label] for label in answer.frame["vertex"]]] = answer.frame["probability"]
    sources = [ids[label] for label in answer.sources]
    theirs, their_seconds = _by_raphtory(graph, sources, transmission, baseline_draws, resources)
    pooled = (own * draws + theirs * baseline_draws) / (draws + baseline_draws)
    errors = np.sqrt(pooled * (1 - pooled) * (1 / draws + 1 / baseline_draws))
    return {
        "draws_per_s": draws / seconds,
        "baseline_draws_per_s": baseline_draws / their_seconds,
        "infected": own.sum(),
        "baseline_infected": theirs.sum(),
        "largest_z": (abs(own - theirs)[errors > 0] / errors[errors > 0]).max(initial=0),
    }


def _by_raphtory(
    graph: Graph, sources: list[int], transmission: float, draws: int, resources: Resources
) -> tuple[Any, float]:
    """The share of the draws that infect each vertex but the sources, and their seconds."""
    network, arcs = import_module("raphtory").Graph(), graph.arcs()
    simulate = import_module("raphtory.algorithms").temporal_SEIR
    for arc in zip(arcs.times.tolist(), arcs.tails.tolist(), arcs.heads.tolist(), strict=True):
        network.add_edge(*arc)
    before, counts, seconds = int(graph.slot_times[0]) - 1, np.zeros(graph.n), 0.0
    for draw in range(draws):
        resources.watch.check()
        seed = (resources.seed * draws + draw) % 2**64
        began = time.perf_counter()
        outbreak = simulate(network, sources, transmission, before, rng_seed=seed)
        seconds += time.perf_counter() - began
        counts[[node.id for node in outbreak.nodes()]] += 1
    counts[sources] = 0
    return counts / draws, seconds
