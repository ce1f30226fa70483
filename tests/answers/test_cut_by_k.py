"""`cut_by_k` is false only if lifting `k` changes nothing, and mostly is false then."""

from dataclasses import replace

import counted
import pytest
import timed
from hypothesis import given
from properties import seeds

import rrx
from rrx.checking.instances import solve

LIMITED = ("reach", "reached_by", "path", "oracle", "walk")
LINE = rrx.read_graph({"source": range(12), "target": range(1, 13), "time": range(12)})


def limited(problem, seed):
    """An instance with a small k, and whether that k changes its answer."""
    instance = timed.timed_instance(problem, seed)
    dropped = ("motif", "wildcards", "exact", *["strict"] * (problem == "reached_by"))
    keys = {key: value for key, value in instance.keys.items() if key not in dropped}
    instance.keys = keys | {"k": 2 + seed % 5 // 2}
    return instance, timed.best(instance) != timed.best(replace(instance, keys=keys | {"k": None}))


@pytest.mark.slow(sanitized=True)
@pytest.mark.parametrize("problem", LIMITED)
@given(seed=seeds)
def test_it_is_true_whenever_k_changes_the_answer(problem, seed):
    instance, changes = limited(problem, seed)
    algorithm = "dfs" if seed % 3 == 0 and problem != "walk" else "auto"
    assert solve(instance, algorithm, threads=1).cut_by_k or not changes, instance


@pytest.mark.slow(sanitized=True)
@pytest.mark.parametrize("problem", ["reach", "reached_by", "path", "walk"])
def test_it_is_mostly_false_when_k_changes_nothing(problem):
    cases = [limited(problem, seed) for seed in range(60)]
    alarms = [solve(each, "auto", threads=1).cut_by_k for each, changes in cases if not changes]
    assert len(alarms) < len(cases)
    assert sum(alarms) <= len(alarms) / 5


@pytest.mark.slow(sanitized=True)
@given(seed=seeds)
def test_of_reach_sizes(seed):
    instance = counted.random_question(seed)
    instance.problem, instance.keys["k"] = "reach_sizes", 2 + seed % 3
    cut, sizes = solve(instance, "auto", threads=1).cut_by_k, counted.sizes(instance)
    del instance.keys["k"]
    assert cut == (sizes != counted.sizes(instance, walks=True)), instance
    assert cut or sizes == counted.sizes(instance), instance


def test_the_default_k_is_named_with_what_lifts_it():
    answer = rrx.solve(LINE, "path", source=0, target=12)
    assert (answer.found, answer.exact, answer.cut_by_k) == (False, True, True)
    assert "there is no path of at most 10 vertices" in str(answer)
    assert "k=10 may have cut this answer; k=None lifts the limit" in str(answer)
    for keys in ({"target": 9}, {"target": 12, "k": None}, {"target": 12, "end": 5}):
        answer = rrx.solve(LINE, "path", source=0, **keys)
        assert answer.cut_by_k is False
        assert "cut" not in str(answer)


def test_a_direct_ride_on_the_madrid_metro(data_dir):
    metro = rrx.read_graph(data_dir / "madrid/google_transit_M4.zip")
    ride = {"source": "par_4_1", "target": "par_4_12", "start": "08:00"}
    assert not (short := rrx.solve(metro, "path", **ride)).found
    assert short.cut_by_k
    assert len(rrx.solve(metro, "path", k=None, **ride).frame) == 11
