"""A graph's edges keep all their columns through every selection, and no value is changed."""

import copy
import pickle
import random

import numpy as np
import polars as pl
import pytest
from hypothesis import given
from properties import seeds

import rrx
from rrx.graph import Arcs, Graph


def random_edges(rng):
    return [
        (rng.randrange(4), rng.randrange(4), rng.randrange(5), rng.choice([0, 0, 2]), f"e{number}")
        for number in range(rng.randint(1, 15))
    ]


def graph_of(edges, **fields):
    *columns, names = zip(*edges, strict=True)
    return Graph.from_ids(range(4), *columns, attributes=pl.DataFrame({"name": names}), **fields)


def edges_of(graph):
    durations = np.zeros_like(graph.times) if graph.durations is None else graph.durations
    columns = (graph.tails, graph.heads, graph.times, durations, graph.attributes["name"])
    return list(zip(*columns, strict=True))


def by_time(edges):
    return sorted(edges, key=lambda edge: edge[2])


@given(seed=seeds)
def test_take_selects_whole_edges(seed):
    rng = random.Random(seed)
    edges = by_time(given_edges := random_edges(rng))
    graph, size = graph_of(given_edges), len(edges)
    assert edges_of(graph) == edges
    ids = np.array(rng.choices(range(size), k=rng.randint(0, size)), np.int64)
    mask = np.isin(np.arange(size), ids)
    stretch = slice(rng.randint(0, size), rng.randint(0, size), rng.choice([1, 1, 2, -1]))
    for rows in (ids, np.sort(ids), mask, stretch):
        expected = by_time(edges[at] for at in np.arange(size)[rows])
        assert edges_of(graph.take(rows)) == expected
    moved = [(tail, head, -time, *rest) for tail, head, time, *rest in edges]
    assert edges_of(graph.take(times=-graph.times)) == by_time(moved)


@given(seed=seeds)
def test_an_arc_finds_its_first_edge(seed):
    rng = random.Random(seed)
    edges, directed = by_time(random_edges(rng)), rng.random() < 0.5
    arcs = [(u, v, t, t + d) for u, v, t, d, _ in random_edges(rng) + edges]

    def first(tail, head, time, arrival):
        ends = {(tail, head), (tail, head) if directed else (head, tail)}
        fits = [edge[:2] in ends and edge[2:4] == (time, arrival - time) for edge in edges]
        return fits.index(True) if any(fits) else -1

    found = graph_of(edges, directed=directed).edge_ids(Arcs.from_rows(arcs))
    assert found.tolist() == [first(*arc) for arc in arcs]


def test_an_edge_without_optional_columns_takes_eight_bytes():
    graph = rrx.generate("regular", n=1000, degree=20).take(slice(100, None))
    arrays = [value for value in vars(graph).values() if isinstance(value, np.ndarray)]
    assert sum(each.itemsize for each in arrays if len(each) == len(graph.tails)) == 8
    assert graph.attributes is None


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"times": [1.9, 2]}, "times must be whole numbers of 64 bits, not 1.9"),
        ({"times": np.array([1.0, np.nan])}, "not nan"),
        ({"times": np.array([1, 2**63], np.uint64)}, "not 9223372036854775808"),
        ({"times": [1, 2**70]}, "times must be whole"),
        ({"durations": [0.5, 1]}, "durations must be whole"),
        ({"tails": np.array([0, 2**32])}, "tails must be whole numbers of 32 bits"),
        ({"heads": [1.5, 1]}, "heads must be whole"),
        ({"tails": [0, 1, 1], "times": [2, 1]}, "3 tails, but 2 times"),
        ({"durations": [0, 0, 0]}, "3 durations, but 2 times"),
        ({"times": [[1, 2]]}, "one value for each edge"),
    ],
)
def test_from_ids_changes_no_value(columns, cause):
    with pytest.raises(rrx.RrxError, match=cause):
        Graph.from_ids("abc", **({"tails": [0, 1], "heads": [1, 2], "times": [1, 2]} | columns))


def test_from_ids_takes_whole_floats():
    graph = Graph.from_ids(["a", "b"], [0.0, 1], np.array([1.0, 0.0]), [2**60 + 1, 3.0])
    assert graph.times.tolist() == [3, 2**60 + 1]


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda graph: pickle.loads(pickle.dumps(graph))])
def test_a_graph_can_be_copied_after_it_was_solved_on(clone):
    graph = rrx.generate("regular", n=50, degree=10)
    asked = [
        ("reach", "auto", "source"),
        ("reach", "dfs", "source"),
        ("reached_by", "auto", "target"),
    ]

    def rows(graph):
        return [rrx.solve(graph, *names, k=4, **{end: 1}).frame.rows() for *names, end in asked]

    before = rows(graph)
    assert all(before)
    assert rows(clone(graph)) == before
