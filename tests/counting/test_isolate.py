import random

import pytest
from counted import random_question, still_reached, talks
from hypothesis import given, settings
from properties import seeds

import rrx
from rrx.checking.instances import graph_of
from rrx.graph import Graph

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def check(instance, algorithm="auto", budget=3, best=True, **arguments):
    keys = instance.keys | arguments
    answer = rrx.solve(graph_of(instance), "isolate", algorithm, budget=budget, **keys)
    chosen, left = answer.frame["vertex"].to_list(), answer.frame["reached"].to_list()
    assert answer.frame.columns == ["vertex", "reached"]
    assert answer.exact
    assert left == [still_reached(instance, chosen[: at + 1]) for at in range(len(chosen))]
    counts = [still_reached(instance, []), *left]
    assert answer.stats["reached_before"] == counts[0]
    assert counts == sorted(set(counts), reverse=True)
    assert len(chosen) == budget or counts[-1] == 0
    free = set(range(instance.n)) - set(instance.keys.get("source", ()))
    assert set(chosen) <= free
    if chosen and best:
        assert left[0] == min(still_reached(instance, [vertex]) for vertex in free)


@pytest.mark.slow(sanitized=True)
@pytest.mark.parametrize("algorithm", ["auto", "dfs"])
@given(seed=seeds)
def test_counts_are_exact_and_the_first_choice_is_the_best(algorithm, seed):
    check(random_question(seed, seed % 2), algorithm)


@pytest.mark.slow(sanitized=True)
@pytest.mark.threads
@pytest.mark.usefixtures("shrunk")
@given(seed=seeds)
def test_counts_stay_exact_where_the_choice_rests_on_short_searches(seed):
    threads = [1, 3, 64][seed % 3]
    check(random_question(seed, crowded=True), best=False, threads=threads, oversubscribe=True)


@settings(max_examples=5)
@given(seed=seeds)
def test_counts_on_long_talks_are_those_of_reach_sizes(seed):
    graph = talks(random.Random(seed), 20, 70, 60)
    chosen = []
    for vertex, reached in rrx.solve(graph, "isolate", budget=4, delta=4).frame.rows():
        chosen.append(vertex)
        left = rrx.solve(graph, "reach_sizes", delta=4, separators=chosen).frame["reached"]
        assert reached == left.sum() / graph.n
    assert len(chosen) == 4


@pytest.mark.parametrize("algorithm", ["auto", "dfs"])
@pytest.mark.parametrize("seconds", [1e-9, 2e-3, 1e-2])
@settings(max_examples=10)
@given(seed=seeds)
def test_at_a_time_limit_the_truth_lies_between_the_bounds(algorithm, seconds, seed):
    instance = random_question(seed, crowded=True)
    keys = instance.keys | {"budget": 3, "time_limit": seconds}
    answer = rrx.solve(graph_of(instance), "isolate", algorithm, **keys)
    assert ("at_most" in answer.frame.columns) == answer.timed_out == (not answer.exact)
    assert ("was cut short" in repr(answer)) == answer.timed_out
    for at, row in enumerate(answer.frame.rows()):
        assert row[1] <= still_reached(instance, answer.frame["vertex"][: at + 1]) <= row[-1]


def test_a_bridge_beats_the_vertex_of_highest_degree():
    # 0 reaches 2, 3 and 4 through 1 alone. 5 meets everyone, but too early.
    edges = [(0, 1, 5), *((1, v, 6) for v in (2, 3, 4)), *((5, v, 0) for v in range(5))]
    graph = Graph.from_ids(range(6), *zip(*edges, strict=True))
    answer = rrx.solve(graph, "isolate", source=0, budget=10**30)
    assert answer.frame.rows() == [(1, 0)]
    assert "heuristic" in repr(answer)


def test_counts_by_a_heuristic_are_not_called_exact():
    graph = Graph.from_ids(range(3), [0, 1], [1, 2], [0, 1])
    answer = rrx.solve(graph, "isolate", "random_walk", budget=1, k=3)
    assert not answer.exact
    assert "are exact" not in repr(answer)


@pytest.mark.parametrize(("candidates", "chosen"), [(None, "b"), (["d", "c"], "c"), ("nurse", "d")])
def test_only_a_candidate_is_chosen(candidates, chosen):
    edges = {"source": [*"abcd"], "target": [*"bcde"], "time": [1, 2, 3, 4]}
    graph = rrx.read_graph(edges, vertices={"vertex": ["d", "e"], "color": ["nurse", "nurse"]})
    answer = rrx.isolate(graph, 3, source="a", candidates=candidates)
    assert answer.frame.rows() == [(chosen, "bcd".index(chosen))]
    with pytest.raises(rrx.RrxError, match="candidate 'nures' is not a vertex"):
        rrx.isolate(graph, 1, candidates=["nures"])
