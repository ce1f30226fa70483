import random
from dataclasses import replace

import pytest
from counted import random_question, still_reached, talks
from hard import FAMILIES, rows_by_subsets
from hypothesis import given, settings
from properties import seeds

import rrx
from rrx.checking.instances import graph_of
from rrx.counting import isolation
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


@pytest.mark.slow
@pytest.mark.parametrize("family", FAMILIES)
@settings(max_examples=3)
@given(seed=seeds)
def test_hard_instances_get_the_counts_and_the_first_choice_of_the_programme(family, seed):
    instance = family(seed)

    def left(separators):
        keys = instance.keys | {"separators": separators}
        return len(rows_by_subsets(replace(instance, keys=keys)))

    answer = rrx.solve(graph_of(instance), "isolate", budget=2, **instance.keys)
    (first, one), (second, two) = answer.frame.rows()
    assert (answer.stats["reached_before"], one, two) == (
        left([]),
        left([first]),
        left([first, second]),
    )
    assert one == min(left([vertex]) for vertex in range(1, instance.n))


@pytest.mark.slow(sanitized=True)
@pytest.mark.parametrize("sources", [[1], [1, 2, 3]], ids=len)
@settings(max_examples=8)
@given(seed=seeds)
def test_group_tests_keep_the_best_single_vertex(sources, seed):
    rng = random.Random(seed)
    graph = rrx.generate("regular", seed, n=80, degree=rng.choice([6, 10, 20]), tau=30)
    keys = {"source": sources, "delta": rng.choice([4, 8, None]), "k": rng.choice([5, 8, None])}
    answer = rrx.solve(graph, "isolate", budget=1, **keys)
    others = range(len(sources) + 1, 81)
    left = [len(rrx.solve(graph, separators=[v], **keys).frame) for v in others]
    assert answer.frame["reached"].to_list() == [min(left)] * bool(answer.stats["reached_before"])


@pytest.mark.parametrize("delta", [10, None])
def test_group_tests_spare_most_counts_and_choose_no_worse(delta, monkeypatch):
    graph, keys = rrx.generate("regular", n=250, degree=20), {"source": 5, "delta": delta, "k": 12}
    grouped = rrx.solve(graph, "isolate", budget=2, **keys)
    monkeypatch.setattr(isolation, "group_tests", lambda *_: None)
    singly = rrx.solve(graph, "isolate", budget=2, **keys)
    assert grouped.frame.row(0) == singly.frame.row(0)
    assert grouped.frame["reached"][1] <= singly.frame["reached"][1]
    passes = grouped.stats["candidates_counted"] + grouped.stats["group_tests"]
    assert 2 * passes < singly.stats["candidates_counted"]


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
