"""What each null model keeps, and what it changes."""

from collections import Counter, defaultdict

import numpy as np
import pytest

import rrx
from rrx import datasets
from rrx.draws import Draws
from rrx.errors import RrxError

MODELS = ["times", "links", "gaps"]
U, V, T = (Draws(0, name).below(bound, 300) for name, bound in (("u", 8), ("v", 8), ("t", 500)))
EDGES = {"u": U, "v": V, "t": T - 100, "id": np.arange(300), "delay": np.arange(300) % 7}
KEYS = {"attributes": "id", "duration": "delay", "time_column": "t"}


@pytest.fixture(params=[True, False], ids=["directed", "undirected"])
def graph(request):
    return rrx.read_graph(EDGES, directed=request.param, **KEYS)


def timelines(graph, column="time"):
    found = defaultdict(list)
    for u, v, value in graph.edges.select("source", "target", column).rows():
        found[(u, v) if graph.directed else (min(u, v), max(u, v))].append(value)
    return {pair: sorted(values) for pair, values in found.items()}


def test_times_keeps_the_times_and_each_pairs_edges(graph):
    drawn = graph.shuffled("times")
    assert drawn.times.tolist() == graph.times.tolist()
    assert timelines(drawn, "id") == timelines(graph, "id")
    assert sorted(timelines(drawn).values()) != sorted(timelines(graph).values())


def test_links_keeps_the_static_graph_and_the_timelines(graph):
    drawn = graph.shuffled("links")
    before, after = timelines(graph), timelines(drawn)
    assert after.keys() == before.keys()
    assert sorted(after.values()) == sorted(before.values())
    assert sorted(timelines(drawn, "id").values()) == sorted(timelines(graph, "id").values())
    moved = {pair for pair in before if after[pair] != before[pair]}
    assert len(moved) > len(before) / 2
    assert all(u != v for u, v in moved)


def test_gaps_keeps_each_pairs_first_time_and_gaps(graph):
    def kept(lines):
        return {pair: (times[0], sorted(np.diff(times))) for pair, times in lines.items()}

    drawn = graph.shuffled("gaps")
    assert kept(timelines(drawn)) == kept(timelines(graph))
    assert timelines(drawn, "id") == timelines(graph, "id")
    assert drawn.times.tolist() != graph.times.tolist()


@pytest.mark.parametrize("model", MODELS)
def test_the_seed_decides_and_an_edge_keeps_its_travel_time(graph, model):
    edges = graph.shuffled(model, seed=3).edges
    assert (edges["arrival"] - edges["time"] == edges["id"] % 7).all()
    assert not edges.equals(graph.shuffled(model, seed=4).edges)
    again = rrx.read_graph(EDGES, directed=graph.directed, shuffle=model, seed=3, **KEYS)
    assert edges.equals(again.edges)
    assert datasets.is_seeded({"kind": "file", "shuffle": model})


@pytest.mark.parametrize("model", MODELS)
def test_every_outcome_is_about_as_likely(model):
    rows = (
        [(1, 2, 0), (1, 2, 1), (1, 2, 3), (1, 2, 7)]
        if model == "gaps"
        else [(1, 2, 0), (2, 3, 1), (3, 4, 2)]
    )
    graph = rrx.read_graph(rows)
    counts = Counter(str(graph.shuffled(model, seed).arcs()) for seed in range(300))
    assert len(counts) == 6
    assert min(counts.values()) > 25


def test_an_unknown_model_is_refused(graph):
    with pytest.raises(RrxError, match="links"):
        graph.shuffled("link")
