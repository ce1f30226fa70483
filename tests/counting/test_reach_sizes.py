import random
from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from counted import random_question, sizes, talks
from hypothesis import given, settings
from properties import seeds

import rrx
from rrx.checking.brute_force import rows
from rrx.checking.instances import graph_of, random_instance
from rrx.graph import Graph
from rrx.native.common.thresholds import shrink
from rrx.resources import Resources

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def check(instance, algorithm="auto", **arguments):
    answer = rrx.solve(graph_of(instance), "reach_sizes", algorithm, **instance.keys, **arguments)
    assert answer.frame.columns == ["vertex", "reached"]
    assert answer.frame.rows() == sizes(instance, walks=arguments.get("walks", False))
    assert answer.exact
    assert not answer.timed_out
    assert answer.found == any(answer.frame["reached"])
    return answer


@pytest.mark.slow(sanitized=True)
@pytest.mark.parametrize("crowded", [False, True])
@pytest.mark.parametrize("algorithm", ["auto", "dfs"])
@given(seed=seeds)
def test_sizes_are_those_of_the_definition(algorithm, crowded, seed):
    check(random_question(seed, crowded), algorithm)


@given(seed=seeds)
def test_walks_may_repeat_vertices(seed):
    check(random_question(seed, seed % 2), walks=True)


@pytest.mark.slow(sanitized=True)
@pytest.mark.threads
@pytest.mark.usefixtures("shrunk")
@pytest.mark.parametrize("threads", [1, 3, 64])
@given(seed=seeds)
def test_small_batches_and_budgets_on_any_number_of_threads(threads, seed):
    walks = seed % 5 == 0
    check(
        random_question(seed + threads, seed % 3), threads=threads, oversubscribe=True, walks=walks
    )


@pytest.mark.slow(sanitized=True)
@pytest.mark.parametrize("shrinks", [False, True])
@settings(max_examples=max(settings().max_examples // 4, 1))
@given(seed=seeds)
def test_long_talks_agree_with_a_loop_over_reach(shrinks, seed):
    """Too large for brute force, and hard enough for nogoods, pruning and the hand-over."""
    rng = random.Random(seed)
    graph = talks(rng, rng.randint(8, 24), 70, 60)
    keys = {"delta": rng.randint(2, 5), "k": rng.choice([None, None, 5, 8, 17])}
    looped = [len(rrx.solve(graph, source=each, **keys).frame) for each in graph.labels]
    shrink(shrinks)
    try:
        assert rrx.solve(graph, "reach_sizes", **keys).frame["reached"].to_list() == looped
    finally:
        shrink(False)


@pytest.mark.threads
@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"k": 300, "source": [0, 1, 250, 400]},
        {"k": 256},
        {"k": 257, "walks": True, "source": [0, 1, 2, 300]},
    ],
)
def test_more_sources_than_lanes_and_more_hops_than_a_byte(keys):
    n = 530
    order = np.random.default_rng(0).permutation(n - 1)
    line = Graph.from_ids(range(n), order, order + 1, order // 100)
    answer = rrx.solve(line, "reach_sizes", threads=5, oversubscribe=True, **keys)
    most = keys.get("k", n) - 1
    assert answer.frame["reached"].to_list() == [
        min(n - 1 - v, most) for v in keys.get("source", range(n))
    ]


def test_a_path_deeper_than_the_search_is_handed_over():
    n = 70
    line = Graph.from_ids(range(n), np.arange(n - 1), np.arange(1, n), np.arange(n - 1))
    answer = rrx.solve(line, "reach_sizes", delta=1)
    assert answer.frame["reached"].to_list() == list(range(n))[::-1]
    assert answer.stats["single_queries"] == n - 63


def test_with_little_memory_each_source_has_a_query_of_its_own(monkeypatch):
    graph = talks(random.Random(0), 12, 40, 40)
    together = rrx.solve(graph, "reach_sizes", delta=3)
    monkeypatch.setattr(Resources, "free_memory", lambda _self: 2**22)
    alone = rrx.solve(graph, "reach_sizes", delta=3)
    assert alone.frame.equals(together.frame)
    assert (together.stats["single_queries"], alone.stats["single_queries"]) == (0, graph.n)


@pytest.mark.parametrize("algorithm", ["auto", "dfs"])
@pytest.mark.parametrize("seconds", [1e-9, 3e-4, 2e-3])
@settings(max_examples=10)
@given(seed=seeds)
def test_at_a_time_limit_the_truth_lies_between_the_bounds(algorithm, seconds, seed):
    instance = random_question(seed, crowded=True)
    answer = rrx.solve(
        graph_of(instance), "reach_sizes", algorithm, time_limit=seconds, **instance.keys
    )
    assert ("at_most" in answer.frame.columns) == answer.timed_out == (not answer.exact)
    for row, (_, truth) in zip(answer.frame.rows(), sizes(instance), strict=True):
        assert row[1] <= truth <= row[-1]


def test_a_hard_source_does_not_take_the_time_of_the_others(tmp_path):
    (tmp_path / "stuck.py").write_text(
        "import rrx\n"
        "def solve(graph, query, resources):\n"
        "    while query.sources[0] == 0:\n"
        "        resources.watch.check()\n"
        "    return rrx.Solution()\n"
    )
    graph = Graph.from_ids(range(3), [0], [1], [0])
    answer = rrx.solve(graph, "reach_sizes", str(tmp_path / "stuck.py"), time_limit=0.6)
    assert answer.frame.rows() == [(0, 0, 2), (1, 0, 0), (2, 0, 0)]


@pytest.mark.slow(sanitized=True)
@given(seed=seeds)
def test_cut_by_k_is_false_only_if_k_changes_nothing(seed):
    instance = random_question(seed, seed % 2)
    instance.keys["k"] = 2 + seed % 4
    answer = check(instance)
    del instance.keys["k"]
    assert answer.cut_by_k or answer.frame.rows() == sizes(instance)
    assert not answer.cut_by_k or answer.frame.rows() != sizes(instance, walks=True)


@settings(max_examples=20)
@given(seed=seeds)
def test_exact_k_and_motifs_count_the_rows_of_reach(seed):
    instance = random_instance("reach", seed)
    keys = {key: it for key, it in instance.keys.items() if key not in ("source", "objective")}
    keys |= {} if "motif" in keys else {"exact": True, "k": 3}
    expected = [
        (source, len(rows(replace(instance, keys=keys | {"source": source}))))
        for source in range(instance.n)
    ]
    assert rrx.solve(graph_of(instance), "reach_sizes", **keys).frame.rows() == expected


@pytest.mark.parametrize(
    ("problem", "keys", "named"),
    [
        ("reach_sizes", {"direction": "up"}, "direction"),
        ("reach_sizes", {"target": 1}, "takes no target"),
        ("reach_sizes", {"objective": "hops"}, "takes no objective"),
        ("reach_sizes", {"budget": 1}, "takes no budget"),
        ("reach_sizes", {"walks": True, "exact": True, "k": 3}, "walks"),
        ("reach", {"direction": "backward"}, "takes no direction"),
        ("isolate", {}, "needs a budget"),
        ("isolate", {"budget": -1}, "budget"),
        ("isolate", {"budget": 1, "exact": True}, "takes no exact"),
    ],
)
def test_a_bad_key_is_named(problem, keys, named):
    with pytest.raises(rrx.RrxError, match=named):
        rrx.solve(Graph.from_ids(range(3), [0], [1], [0]), problem, **keys)


@pytest.mark.parametrize(("direction", "column"), [("forward", "out"), ("backward", "in")])
def test_livestock_has_the_contact_chains_of_epicontacttrace(data_dir, direction, column):
    graph = rrx.read_graph(data_dir / "livestock/transfers.csv.gz")
    known = pl.read_csv(data_dir / "livestock/network_summary.csv.gz")
    keys = {"start": "2005-08-02", "end": "2005-10-31", "direction": direction}
    counted = dict(rrx.solve(graph, "reach_sizes", **keys).frame.rows())
    assert counted == dict(known.select("root", f"{column}goingContactChain").rows())
