"""Exhaustive search and random walks, beyond the contract of every algorithm."""

import itertools

import pytest
from hypothesis import given, settings
from properties import assert_correct, seeds

import rrx
from rrx.algorithms.published.search import out_arcs
from rrx.checking import brute_force
from rrx.checking.brute_force import Instance
from rrx.checking.instances import PATH_PROBLEMS, graph_of, random_instance, solve
from rrx.resources import Resources
from rrx.runner.measurements import measure

CLIQUE = [(u, v, 0, 0) for u, v in itertools.permutations(range(30), 2)]


def any_instance(seed):
    return random_instance(PATH_PROBLEMS[seed % len(PATH_PROBLEMS)], seed)


@pytest.mark.slow(sanitized=True)
@settings(max_examples=settings.default.max_examples * 3)
@given(seed=seeds)
def test_threads_and_pruning_change_no_path(seed):
    instance = any_instance(seed)
    answer = solve(instance, "dfs", threads=1, options={"prune": False})
    assert_correct(instance, answer)
    assert solve(instance, "dfs", threads=2).frame.equals(answer.frame)


def test_a_chain_deeper_than_any_call_stack():
    n = 300_000
    graph = rrx.Graph.from_ids(range(n), range(n - 1), range(1, n), range(n - 1))
    answer = rrx.solve(graph, "reach", "dfs", source=0, k=None, delta=1)
    assert answer.frame.row(-1) == (n - 1, n - 2, n - 1)


def test_no_arc_of_a_star_is_lost_between_rounds_or_as_the_set_of_events_grows(shrunk):
    leaves = range(1, 5000)
    graph = graph_of(Instance(5000, [(0, leaf, 7, 0) for leaf in leaves]))
    answer = rrx.solve(graph, "oracle", "dfs", source=0, k=2, threads=1)
    assert answer.frame.rows() == [(leaf, 7, 1) for leaf in leaves]


def test_the_index_drops_loops_and_repeats():
    edges = [(0, 1, 5, 0), (0, 2, 5, 0), (0, 1, 5, 0), (0, 0, 5, 0), (0, 1, 6, 0), (2, 1, 6, 0)]
    index = out_arcs(graph_of(Instance(3, edges)))
    assert index.starts.tolist() == [0, 3, 3, 4]
    assert list(zip(index.heads, index.times, strict=True)) == [(1, 5), (2, 5), (1, 6), (1, 6)]


@pytest.mark.parametrize(
    ("algorithm", "options"), [("dfs", {}), ("random_walk", {"walks": 10**15}), ("paper", {})]
)
def test_the_time_limit_stops_it(algorithm, options):
    instance = Instance(30, CLIQUE, keys={"source": 0, "k": 30, "exact": True})
    with pytest.raises(TimeoutError):
        solve(instance, algorithm, time_limit=0.1, options=options)


@given(seed=seeds)
def test_random_walks_find_only_real_paths_on_any_thread_count(seed):
    instance = random_instance("oracle", seed)
    one, two = (
        solve(instance, "random_walk", seed=seed, threads=threads, options={"walks": 600})
        for threads in (1, 2)
    )
    assert one.frame.equals(two.frame)
    assert set(one.frame.rows()) <= set(brute_force.rows(instance))


def test_enough_random_walks_find_everything_and_still_say_inexact():
    edges = [(0, 1, 1, 0), (1, 2, 2, 0), (2, 3, 3, 0), (3, 1, 4, 0), (1, 4, 5, 0), (1, 3, 3, 0)]
    instance = Instance(5, edges, problem="oracle", keys={"source": 0, "delta": 2})
    answer = solve(instance, "random_walk", options={"walks": 100})
    assert answer.frame.rows() == brute_force.rows(instance)
    assert not answer.exact
    assert len(solve(instance, "random_walk", options={"walks": 1}).frame) < len(answer.frame)


@given(seed=seeds)
def test_walks_that_draw_a_time_find_every_path_of_a_small_graph_and_no_other(seed):
    instance = random_instance("reach", seed)
    instance.keys |= {"k": 3, "motif": None, "wildcards": 0}
    answer = solve(instance, "random_walk", options={"walks": 30_000, "draw": "time"})
    assert answer.frame.equals(solve(instance, "dfs").frame)


def test_a_walk_that_draws_a_time_ends_where_that_time_has_no_arc():
    elsewhere = [(5, 6, time, 0) for time in range(1000)]
    chain = [(vertex, vertex + 1, vertex, 0) for vertex in range(4)]
    instance = Instance(7, chain + elsewhere, keys={"source": 0})
    reached = {
        draw: len(solve(instance, "random_walk", options={"walks": 10**4, "draw": draw}).frame)
        for draw in ("arc", "time")
    }
    assert reached == {"arc": 4, "time": 1}


@pytest.mark.slow(sanitized=True)
@pytest.mark.parametrize(("n", "degree", "error"), [(30, 4, 0), (300, 20, 0.03)])
@pytest.mark.parametrize(
    ("problem", "keys"), [("reach", {"k": 6, "delta": 40}), ("colorful_path", {"k": 5})]
)
def test_the_size_of_a_search_is_estimated(n, degree, error, problem, keys):
    graph = rrx.generate("powerlaw", n=n, degree=degree, colors=5)
    steps = rrx.solve(graph, problem, "dfs", options={"prune": False}, **keys).stats["steps"]
    estimate = measure("search_size", graph, Resources.granted(), of=problem, **keys)
    assert estimate["estimated_steps"] == pytest.approx(steps, rel=error)
