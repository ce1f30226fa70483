"""Each method for long paths decides alone, with the quick search and the sieve turned off."""

import dataclasses
import itertools
import random
from collections import Counter
from contextlib import contextmanager

import numpy as np
import polars as pl
import pytest
from crowded import THREADS, on
from hypothesis import given
from medium import contacts, relay
from properties import assert_correct, seeds

import rrx
from rrx.algorithms.engine import driver, plan
from rrx.algorithms.engine.long_paths import branches, extension, goal_graph, goals, scheduler
from rrx.checking import brute_force
from rrx.checking.instances import random_instance, solve
from rrx.native.common.thresholds import shrink

METHODS = ["all", "search", "multipliers", "repair", "branches", "extension"]


def next_method(state, method):
    can_repair = state._cone is not None and state._cone.walk is not None
    if method == "repair" and can_repair and state.spent["repair"] < 4 * state.spent["branches"]:
        return "repair"
    return "search" if method == "search" else "branches"


@contextmanager
def deciding_by(method, small=True):
    """`multipliers` is branch and price that searches only where it finds no split."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(driver.Decider, "sieve_after", lambda self, wasted, batch, incumbents: batch)
        patch.setattr(driver.Driver, "_is_worth_handing_over", lambda self: self._may_hand_over)
        patch.setattr(plan.Plan, "shortcuts_are_paths", lambda self: False)
        if method != "all":
            patch.setattr(scheduler.PeriodicTasks, "beam", lambda *arguments: [])
            patch.setattr(goals.GoalState, "next_method", lambda self: next_method(self, method))
        if method not in ("all", "extension"):
            patch.setattr(scheduler.Extension, "is_due", lambda *arguments: False)
        if method == "extension":
            patch.setattr(extension, "_SHARE_PER_GOAL", 1)
        if method == "search":
            # Its efforts grow with those of the branches, which never run here.
            patch.setattr(goals.GoalState, "_due", lambda self, method: self.spent[method])
            patch.setattr(
                goal_graph, "usable_links", lambda network, _: np.ones(len(network.links), bool)
            )
        if method in ("multipliers", "repair"):
            searched = branches.BranchSolver._searched
            patch.setattr(
                branches.BranchSolver,
                "_searched",
                lambda self, bounded, patience: patience > 1 and searched(self, bounded, patience),
            )
        shrink(small)
        try:
            yield
        finally:
            shrink(False)


def restless_instance(problem, seed):
    instances = (random_instance(problem, seed + step) for step in itertools.count())
    return next(each for each in instances if not each.keys.get("exact", True))


def tight_instance(seed, **keys):
    """Nearly all vertices are needed, so that multipliers matter."""
    rng = random.Random(seed)
    instance = relay(seed, **keys) if seed % 3 else contacts(seed, edges=50, **keys)
    if rng.random() < 0.2:
        instance.max_wait = [rng.randint(1, 3) for _ in range(instance.n)]
        del instance.keys["delta"]
    if rng.random() < 0.2:
        instance.keys |= {"source": [0, 1]} | rng.choice([{}, {"start": 0}])
    if rng.random() < 0.3:
        instance.keys |= rng.choice([{"strict": True}, {"separators": [2]}, {"min_wait": 1}])
    return instance


@pytest.mark.slow(sanitized=True)
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("problem", ["reach", "path"])
@given(seed=seeds)
def test_against_brute_force(method, problem, seed):
    instance = restless_instance(problem, seed)
    with deciding_by(method, small=seed % 2):
        assert_correct(instance, solve(instance, "auto", threads=1))


@pytest.mark.slow(sanitized=True)
@pytest.mark.parametrize("method", METHODS)
@given(seed=seeds)
def test_tight_graphs_against_exhaustive_search(method, seed):
    keys = [{}, {}, {"k": 7}, {"objective": "hops"}, {"objective": "waiting"}][seed // 6 % 5]
    instance = tight_instance(seed, **keys)
    with deciding_by(method, small=seed % 2):
        answer = solve(instance, "auto", threads=1)
    assert answer.frame.equals(solve(instance, "dfs").frame)
    assert answer.miss_probability == 0
    assert answer.chains["vertex"].n_unique() == len(answer.frame)


@pytest.mark.slow(sanitized=True)
def test_the_tight_graphs_need_both_kinds_of_split_and_the_repair(monkeypatch):
    """Or else the tests above would say nothing of them."""
    used = Counter()

    def counted(owner, name, succeeded):
        original = getattr(owner, name)

        def method(*arguments):
            result = original(*arguments)
            used[name] += succeeded(result)
            return result

        monkeypatch.setattr(owner, name, method)

    counted(branches.Splitter, "_by_corridor", lambda halves: halves is not None)
    counted(branches.Splitter, "_by_visit", lambda halves: halves is not None)
    counted(goals.GoalState, "_repair", lambda result: result.path is not None)
    for seed in range(5, 65):  # the one before takes seconds
        with deciding_by("repair"):
            solve(tight_instance(seed), "auto", threads=1)
        if (least := min(used[name] for name in ("_by_corridor", "_by_visit", "_repair"))) >= 3:
            break
    assert least >= 3, used


def test_extending_known_paths_settles_some_tight_graphs(monkeypatch):
    """Or else the tests above would say nothing of it."""
    offer, rewarded = extension.Extension.offer, []

    def counted(self, path):
        rewarded.append(self._earned == extension._REWARD)
        offer(self, path)

    monkeypatch.setattr(extension.Extension, "offer", counted)
    for seed in range(5, 15):
        with deciding_by("extension"):
            solve(tight_instance(seed), "auto", threads=1)
    assert sum(rewarded) >= 5


@pytest.mark.slow(sanitized=True)
@pytest.mark.threads
@pytest.mark.parametrize("threads", THREADS[1:])
def test_threads_change_no_row(threads):
    for seed in range(threads, threads + 4):
        instance = tight_instance(seed)
        with deciding_by("all"):
            answer = solve(instance, "auto", **on(threads))
        assert answer.frame.equals(solve(instance, "dfs").frame)


@pytest.mark.slow(sanitized=True)
@pytest.mark.parametrize("route", ["auto", "sieve", "long paths"])
@pytest.mark.parametrize("settle", ["arrival", "reached"])
@given(seed=seeds)
def test_settle_proves_what_it_names_and_each_row_is_that_of_a_path(settle, route, seed):
    instance = contacts(seed, n=8, edges=24, span=8)
    best = brute_force.rows(instance)
    asked = dataclasses.replace(instance, keys=instance.keys | {"settle": settle})
    if route == "long paths":
        with deciding_by("all"):
            answer = solve(asked, "auto")
    else:
        answer = solve(asked, route)
    proved = 2 if settle == "arrival" else 1
    assert answer.exact
    assert [row[:proved] for row in answer.frame.rows()] == [row[:proved] for row in best]
    assert set(answer.frame.rows()) <= set(brute_force.possible_rows(instance))
    traced = answer.chains.group_by("vertex").agg(pl.col("arrival").last(), pl.len()).sort("vertex")
    assert traced.rows() == answer.frame.rows()


def test_settle_refuses_to_leave_another_objective_unproved():
    with pytest.raises(rrx.RrxError, match="settle=reached would leave objective=hops"):
        solve(contacts(0, settle="reached", objective="hops"), "auto")


@pytest.mark.slow(sanitized=True)
@given(seed=seeds)
def test_bounds_hold_wherever_the_time_runs_out(seed):
    instance = tight_instance(seed)
    truth = {vertex: row for vertex, *row in solve(instance, "dfs").frame.rows()}
    calls, finish = iter(range(seed % 20, -(10**6), -1)), scheduler.Scheduler._finish

    def finish_until_time_is_up(*arguments):
        if next(calls) == 0:
            raise TimeoutError
        return finish(*arguments)

    with deciding_by("all"), pytest.MonkeyPatch.context() as patch:
        patch.setattr(scheduler.Scheduler, "_finish", finish_until_time_is_up)
        rows = solve(instance, "auto", threads=1).frame.to_dicts()
    assert set(truth) <= {row["vertex"] for row in rows}
    for row in rows:
        best = truth.get(row["vertex"], [np.inf])
        if row.get("undecided"):
            assert (
                row["lower_bound"] <= best[0] <= (np.inf if row["hops"] is None else row["arrival"])
            )
        else:
            assert [row["arrival"], row["hops"]] == best


def test_without_room_for_the_network_the_search_goes_on(monkeypatch):
    instance, refusals = relay(1), []

    def no_room(*arguments):
        refusals.append(arguments)
        raise MemoryError

    monkeypatch.setattr(goal_graph, "Unfolding", no_room)
    monkeypatch.setattr(driver.Driver, "_is_worth_handing_over", lambda self: self._may_hand_over)
    assert solve(instance, "auto").frame.equals(solve(instance, "dfs").frame)
    assert len(refusals) == len(driver._MEMORY_SHARES)


def test_a_crowd_too_small_for_its_task_is_refuted_by_multipliers():
    """Forty vertices cannot take a step at each of 41 times, which no search could find out."""
    crowd = range(1, 41)
    edges = [(u, v, time) for time in range(1, 42) for u in crowd for v in crowd if u < v]
    edges += [(0, v, 0) for v in crowd] + [(v, 41, 40) for v in crowd]
    edges += [(v, 42, 42) for v in crowd]
    graph = rrx.Graph.from_ids(range(43), *np.array(edges).T, directed=False)
    answer = rrx.solve(graph, source=0, delta=1, k=None, separators=[41], time_limit=60)
    assert answer.exact
    assert 42 not in answer.frame["vertex"]
    just_enough = rrx.solve(graph, "path", source=0, target=41, delta=1, k=None, time_limit=60)
    assert (len(just_enough.frame), just_enough.exact) == (41, True)


def test_known_bounds_on_real_data(data_dir, answers_dir):
    known = pl.read_csv(answers_dir / "long-paths.csv.gz").filter(
        pl.col("file").str.contains("LH10")
    )
    graph = rrx.read_graph(data_dir / known["file"][0])
    for (delta, source), bounds in known.group_by("delta", "source"):
        answer = rrx.solve(graph, source=source, delta=delta, k=None, settle="arrival")
        rows = bounds.join(answer.frame, on="vertex", how="full")
        assert answer.exact
        assert rows["vertex"].null_count() == 0
        assert (rows["at_least"] <= rows["arrival"]).all()
        assert (rows["arrival"].fill_null(2**62) <= rows["at_most"]).all()


def test_without_room_for_a_cone_the_learning_search_goes_on(monkeypatch):
    monkeypatch.setattr(goals, "_TASK_CONES", 2**60)
    monkeypatch.setattr(branches.BranchSolver, "solve", None)
    for instance in map(relay, range(3)):
        with deciding_by("all", small=False):
            assert solve(instance, "auto").frame.equals(solve(instance, "dfs").frame)
