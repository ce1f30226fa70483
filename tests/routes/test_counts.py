"""`count_paths` and `count_cycles`."""

from collections import Counter
from decimal import Decimal
from math import comb

import numpy as np
import polars as pl
import pytest
from all_paths import all_meet_often, all_paths, random_case, repeated_chain, shrunk_if
from crowded import on
from hypothesis import given
from properties import seeds

import rrx
from rrx.errors import MemoryLimitError
from rrx.native import cpu
from rrx.resources import Resources


def rows_by_brute_force(problem, case):
    if problem == "count_cycles":
        return sorted(Counter(map(len, all_paths(case, closed=True))).items())
    counts = Counter((path[-1][1], len(path)) for path in all_paths(case))
    return sorted((*key, count) for key, count in counts.items())


@pytest.mark.parametrize("problem", ["count_paths", "count_cycles"])
@given(seed=seeds)
def test_counts_equal_brute_force(problem, seed):
    case = random_case(problem, seed)
    with shrunk_if(seed % 3):
        answer = getattr(rrx, problem)(case.graph(), **case.keys, threads=1)
    assert answer.frame.rows() == rows_by_brute_force(problem, case), case
    assert answer.exact
    assert answer.found == bool(len(answer.frame))


@pytest.mark.threads
@pytest.mark.skipif(not cpu.HAS_OPENMP, reason="built without OpenMP")
@pytest.mark.parametrize("problem", ["count_paths", "count_cycles"])
@pytest.mark.parametrize("threads", [2, 13])
def test_counts_on_many_threads(problem, threads, shrunk):
    for seed in range(15):
        case = random_case(problem, seed)
        answer = rrx.solve(case.graph(), problem, **case.keys, **on(threads))
        assert answer.frame.rows() == rows_by_brute_force(problem, case), case


@pytest.mark.parametrize("keys", [{}, {"delta": 8}, {"delta": 20, "min_wait": 3, "span": 40}])
def test_the_marks_of_a_target_lose_no_path_where_windows_overlap(keys):
    random = np.random.default_rng(0)
    graph = rrx.Graph.from_ids(range(7), *random.integers(0, [[7], [7], [200], [3]], (4, 900)))
    unmarked = rrx.count_paths(graph, 0, **keys).frame
    for target in range(1, 7):
        marked = rrx.count_paths(graph, 0, target, **keys).frame
        assert marked.rows() == unmarked.filter(vertex=target).rows() != []


@pytest.mark.parametrize(
    ("hops", "dtype"), [(39, pl.Int64), (41, pl.Decimal(38, 0)), (90, pl.String), (400, pl.String)]
)
def test_counts_never_wrap(hops, dtype):
    counts = rrx.count_paths(repeated_chain(hops, 3), 0).frame["count"]
    assert counts.dtype == dtype
    assert [*map(int, counts)] == [3**each for each in range(1, hops + 1)]
    ((_, cycles),) = rrx.count_cycles(repeated_chain(hops, 3, closed=True)).frame.rows()
    assert int(cycles) == 3**hops


def test_the_sum_of_a_column_never_wraps():
    assert rrx.count_paths(repeated_chain(62, 2), 0).frame["count"].sum() == 2**63 - 2
    graph = repeated_chain(62, 2)
    assert rrx.count_paths(graph, [0, 1]).frame["count"].sum() == 2**63 + 2**62 - 4


def test_large_counts_within_sliding_windows():
    """Each hop waits 0, 1 or 2, so sums of many words are subtracted as well as added."""
    hops, times = 150, 200
    rows = [(hop, hop + 1, time) for hop in range(hops) for time in range(times)]
    graph = rrx.Graph.from_ids(range(hops + 1), *zip(*rows, strict=True))
    ways = [1] * times
    for _ in range(hops - 1):
        ways = [sum(ways[max(time - 2, 0) : time + 1]) for time in range(times)]
    assert int(rrx.count_paths(graph, 0, hops, delta=2).frame["count"][0]) == sum(ways) > 2**200
    assert int(rrx.count_paths(graph, 0, hops).frame["count"][0]) == comb(times + hops - 1, hops)


def test_a_count_beyond_pythons_limit_on_digits():
    answer = rrx.count_paths(repeated_chain(4400, 10), 0, 4400)
    assert Decimal(answer.frame["count"][0]) == 10**4400
    assert "about 1.000e+4400 paths of 4,400 hops" in str(answer)


def test_times_at_the_ends_of_their_range():
    first, last = 2 - 2**62, 2**62 - 2
    graph = rrx.Graph.from_ids(range(2), [0, 1, 1], [1, 0, 0], [first, last - 1, last])
    assert rrx.count_cycles(graph).frame.rows() == [(2, 2)]
    assert rrx.count_cycles(graph, span=2**70).frame.rows() == [(2, 2)]
    assert rrx.count_cycles(graph, span=last - first - 1).frame.rows() == [(2, 1)]


def test_a_span_is_written_as_the_times_are():
    times = ["2024-03-01 09:00", "2024-03-01 10:00", "2024-03-01 10:01"]
    graph = rrx.read_graph({"source": ["a", "b", "b"], "target": ["b", "a", "a"], "time": times})
    assert rrx.count_cycles(graph, span="1h").frame.rows() == [(2, 1)]
    between_ticks = rrx.count_cycles(graph, span="1h", start="2024-03-01 08:00:00.0000005")
    assert between_ticks.frame.rows() == [(2, 1)]


@pytest.mark.parametrize(
    ("problem", "keys", "cause"),
    [
        ("count_cycles", {"span": -1}, "span"),
        ("count_cycles", {"strict": False}, "strict=false"),
        ("count_cycles", {"target": 1}, "takes no target"),
        ("count_paths", {"limit": 5}, "takes no limit"),
        ("count_paths", {"algorithm": "dfs"}, "These can: auto"),
        ("betweenness", {"span": 5}, "takes no span"),
        ("cycles", {"limit": -1}, "limit"),
        ("cycles", {"routes": "yes"}, "routes"),
    ],
)
def test_a_wrong_key_is_named(problem, keys, cause):
    with pytest.raises(rrx.RrxError, match=cause):
        rrx.solve(repeated_chain(3, 1), problem, **keys)


@pytest.mark.parametrize("problem", ["count_paths", "count_cycles"])
def test_a_time_limit_leaves_lower_bounds(problem):
    graph = all_meet_often()
    answer = rrx.solve(graph, problem, source=0, time_limit=0.1)
    assert answer.timed_out
    assert not answer.exact
    assert "Answer: at least" in str(answer)
    assert "the counts are lower bounds" in str(answer)
    whole = {row[:-1]: row[-1] for row in rrx.solve(graph, problem, source=0, k=4).frame.rows()}
    short = [row for row in answer.frame.rows() if row[:-1] in whole]
    assert short
    assert all(0 < int(row[-1]) <= whole[row[:-1]] for row in short)


def test_a_search_that_outgrows_the_memory_says_so(monkeypatch):
    graph = repeated_chain(3000, 8)  # its sums take 15 MB
    monkeypatch.setattr(Resources, "free_memory", lambda _: 2**23)
    with pytest.raises(MemoryLimitError, match="a lower k needs less"):
        rrx.count_paths(graph, 0, 3000)
    assert rrx.count_paths(graph, 0, k=3).frame.rows() == [(1, 1, 8), (2, 2, 64)]


@pytest.mark.parametrize("problem", ["count_paths", "count_cycles", "paths", "cycles"])
def test_no_edges_have_no_paths(problem):
    graph = repeated_chain(2, 1).take(slice(0))
    answer = rrx.solve(graph, problem, source=0)
    assert answer.exact
    assert not answer.found
    assert "there is no" in str(answer)


@pytest.mark.slow
def test_known_counts(data_dir, answers_dir):
    known = pl.read_csv(answers_dir / "counts.csv", infer_schema_length=None)
    asked = ["file", "problem", "source", "delta", "k", "span"]
    for (file, problem, *values), rows in known.group_by(asked):
        keys = dict(zip(asked[2:], values, strict=True))
        answer = rrx.solve(rrx.read_graph(data_dir / file), problem, strict=True, **keys)
        totals = answer.frame.group_by("hops").agg(pl.sum("count")).sort("hops")
        assert totals.rows() == rows.select("hops", "count").rows(), (file, keys)
