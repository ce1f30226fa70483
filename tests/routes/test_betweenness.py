"""`betweenness`."""

import numpy as np
import polars as pl
import pytest
from all_paths import all_paths, betweenness_of, random_case, repeated_chain, shortest_walks
from crowded import on
from hypothesis import given
from properties import seeds

import rrx
from rrx.native import cpu


def assert_equals_brute_force(seed, walks=False):
    case = random_case("betweenness", seed)
    answer = rrx.betweenness(case.graph(), **case.keys, walks=walks, threads=1)
    expected = betweenness_of(case, shortest_walks(case) if walks else all_paths(case))
    assert answer.exact
    assert answer.frame["vertex"].to_list() == [*range(case.n)]
    assert answer.frame["betweenness"].to_list() == pytest.approx(expected, rel=1e-12), case


@pytest.mark.parametrize("walks", [False, True])
@given(seed=seeds)
def test_betweenness_equals_brute_force(seed, walks):
    assert_equals_brute_force(seed, walks)


def sparse(seed, n=14, edges=70):
    """With `delta=2` it has targets whose shortest walks are no paths."""
    random = np.random.default_rng(seed)
    columns = random.integers(0, [[n], [n], [edges // 4]], (3, edges))
    return rrx.Graph.from_ids(range(n), *columns, directed=False)


@pytest.mark.slow(sanitized=True)
def test_hard_targets_get_their_hops_from_reach(shrunk):
    queries = 0
    for seed in range(6):
        graph = sparse(seed)
        answer = rrx.betweenness(graph, delta=2, strict=True, threads=1)
        listed = rrx.paths(graph, range(graph.n), delta=2, strict=True, limit=None).frame
        paths = listed.rows_by_key("path").values()
        expected = betweenness_of(graph, paths)
        assert answer.frame["betweenness"].to_list() == pytest.approx(expected, rel=1e-12)
        queries += answer.stats["reach_queries"]
    assert queries > 10


@pytest.mark.threads
@pytest.mark.skipif(not cpu.HAS_OPENMP, reason="built without OpenMP")
@pytest.mark.parametrize("threads", [2, 13])
def test_every_bit_is_the_same_on_many_threads(threads, shrunk):
    graph = sparse(0, n=20, edges=200)
    alone, together = (rrx.betweenness(graph, delta=1, k=6, **on(each)) for each in (1, threads))
    assert together.frame.equals(alone.frame)
    assert alone.frame["betweenness"].n_unique() > 10


def test_counts_beyond_the_largest_float_still_give_shares():
    """From the end of the chain, vertex 402 is reached once by 401 and three times by 403."""
    chain = repeated_chain(400, 8)
    tails = [*chain.tails, 400, 401, 400, 403, 403, 403]
    heads = [*chain.heads, 401, 402, 403, 402, 402, 402]
    graph = rrx.Graph.from_ids(range(404), tails, heads, tails)
    values = rrx.betweenness(graph, 0).frame["betweenness"].to_list()
    assert values[399:] == [4, 3, 0.25, 0, 0.75]


def test_a_time_limit_leaves_lower_bounds():
    """Each source in a lattice of 14 layers has far too many routes to the last layers."""
    layers = [range(8 * layer, 8 * layer + 8) for layer in range(14)]
    rows = [(u, v, at) for at in range(13) for u in layers[at] for v in layers[at + 1]]
    graph = rrx.Graph.from_ids(range(112), *zip(*rows, strict=True))
    answer = rrx.betweenness(graph, time_limit=0.1)
    values = answer.frame["betweenness"].to_numpy()
    truth = np.repeat([8 * layer * (13 - layer) for layer in range(14)], 8)
    assert answer.timed_out
    assert "the values are lower bounds" in str(answer)
    assert 0 < values.sum() < truth.sum()
    assert (values <= truth).all()


@pytest.mark.slow
def test_known_betweenness(data_dir, answers_dir):
    known = pl.read_csv(answers_dir / "betweenness.csv")
    for (file, delta, k), rows in known.group_by("file", "delta", "k"):
        answer = rrx.betweenness(rrx.read_graph(data_dir / file), delta=delta, k=k, strict=True)
        expected = dict(rows.select("vertex", "betweenness").rows())
        assert dict(answer.frame.rows()) == pytest.approx(expected, abs=1e-6)
