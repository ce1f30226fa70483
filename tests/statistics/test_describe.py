import random
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from properties import seeds

from rrx.errors import MemoryLimitError, RrxError
from rrx.graph import Graph
from rrx.resources import Resources
from rrx.runner import measurements
from rrx.statistics import describe
from rrx.statistics.diameter import diameter
from rrx.statistics.underlying import adjacency


def temporal(static):
    static = nx.convert_node_labels_to_integers(static)
    tails, heads = np.array(static.edges, int).reshape(-1, 2).T
    return Graph.from_ids(range(len(static)), tails, heads, np.zeros(len(tails)))


def longest_shortest_path(static):
    return max(max(lengths.values()) for _, lengths in nx.all_pairs_shortest_path_length(static))


def least_feedback_set(static):
    for size in range(len(static)):
        for removed in combinations(static, size):
            if nx.is_forest(static.subgraph(set(static) - set(removed))):
                return size


def most_active(arcs, touched):
    spans = {}
    for tail, head, time, arrival in arcs:
        for thing in touched(tail, head):
            spans.setdefault(thing, []).extend((time, arrival))
    return max(
        sum(min(span) <= time <= max(span) for span in spans.values()) for time in range(-5, 30)
    )


@given(seeds)
def test_every_statistic_follows_its_definition(seed):
    rng = random.Random(seed)
    n, directed = rng.randint(1, 9), rng.random() < 0.5
    travel = rng.choice([[0], [0, 1, 4]])
    edges = [
        (rng.randrange(n), rng.randrange(n), rng.randint(-5, 20), rng.choice(travel))
        for _ in range(rng.randint(1, 5 * n))
    ]
    graph = Graph.from_ids(range(n), *zip(*edges, strict=True), directed=directed)
    arcs = [(u, v, time, time + takes) for u, v, time, takes in edges if u != v]
    arcs += [] if directed else [(v, u, *times) for u, v, *times in arcs]
    static = nx.empty_graph(n)
    static.add_edges_from(arc[:2] for arc in arcs)
    m = len(edges) * (1 if directed else 2)
    tau = max(edge[2] for edge in edges) - min(edge[2] for edge in edges) + 1
    fvn = least_feedback_set(static)
    assert describe(graph, Resources.granted()) == {
        "n": n,
        "m": m,
        "tau": tau,
        "avg_degree": m / (n * tau),
        "static_m": static.size(),
        "static_avg_degree": static.size() / n,
        "diameter": longest_shortest_path(static),
        "fen": len(nx.cycle_basis(static)),
        "fvn_lower": fvn,
        "fvn_upper": fvn,
        "vertex_width": most_active(arcs, lambda tail, head: (tail, head)),
        "arc_width": most_active(arcs, lambda tail, head: [(tail, head)]),
    }
    unsolved = describe(graph, Resources.granted(), solver_seconds=0)
    assert unsolved["fvn_lower"] <= fvn <= unsolved["fvn_upper"]


@pytest.mark.slow(sanitized=True)
@pytest.mark.parametrize(
    ("static", "fvn"),
    [
        (nx.hypercube_graph(4), 6),
        (nx.complete_bipartite_graph(4, 7), 3),
        (nx.grid_2d_graph(5, 5), 6),
        (nx.complete_multipartite_graph(*[2] * 8), 13),  # too dense for the edges' shares
    ],
)
def test_known_feedback_vertex_numbers(static, fvn):
    found = describe(temporal(static), Resources.granted(), solver_seconds=60)
    assert (found["fvn_lower"], found["fvn_upper"]) == (fvn, fvn)


def test_a_time_limit_leaves_bounds():
    graph = temporal(nx.random_regular_graph(8, 300, seed=1))
    found = describe(graph, Resources.granted(), solver_seconds=0.3)
    assert 100 < found["fvn_lower"] < found["fvn_upper"] < 200


@pytest.mark.slow(sanitized=True)
@pytest.mark.parametrize("levels", [0, 12], ids=["bounds alone", "then bits"])
@given(seeds)
def test_diameter_of_sparse_graphs_with_many_components(monkeypatch, levels, seed):
    monkeypatch.setattr("rrx.statistics.diameter._LEVELS_PER_SEARCH", levels)
    rng = random.Random(seed)
    n = rng.randint(20, 150)
    static = nx.gnm_random_graph(n, rng.randint(n // 2, 2 * n), seed)
    watch = Resources.granted().watch
    assert diameter(adjacency(temporal(static)), watch) == longest_shortest_path(static)


@pytest.mark.parametrize("static", [nx.cycle_graph(201), nx.random_regular_graph(3, 300, seed=2)])
def test_diameter_where_bounds_do_not_help(static):
    assert diameter(adjacency(temporal(static)), Resources.granted().watch) == nx.diameter(static)


@pytest.mark.parametrize("n", [0, 3])
def test_a_graph_without_edges(n):
    found = describe(temporal(nx.empty_graph(n)), Resources.granted())
    assert found.pop("n") == n
    assert set(found.values()) == {0}


def test_limits_and_bad_keys_are_reported():
    graph = temporal(nx.petersen_graph())
    assert measurements.measure("statistics", graph, Resources.granted())["fvn_upper"] == 3
    with pytest.raises(TimeoutError):
        describe(graph, Resources.granted(time_limit=1e-9))
    with pytest.raises(MemoryLimitError):
        describe(graph, Resources.granted(memory_gib=1e-6))
    with pytest.raises(RrxError, match="solver_seconds"):
        describe(graph, Resources.granted(), solver_seconds=-1)
    with pytest.raises(RrxError, match="takes no k"):
        measurements.measure("statistics", graph, Resources.granted(), k=3)
