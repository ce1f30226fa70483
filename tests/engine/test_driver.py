"""Each route through the engine, forced in turn, and what it reports."""

import dataclasses

import numpy as np
import polars as pl
import pytest
from crowded import plan_of
from hypothesis import given
from medium import Refuses, contacts, trap
from properties import assert_correct, seeds

import rrx
from rrx import algorithms
from rrx.algorithms.engine import certificates, driver, revisits
from rrx.algorithms.engine.sieving import algebra
from rrx.checking.brute_force import Instance
from rrx.checking.instances import PATH_PROBLEMS, graph_of, random_instance, solve
from rrx.errors import UnsupportedError
from rrx.generators import generate
from rrx.objectives import OBJECTIVES, Objective
from rrx.resources import Resources, machine


@pytest.mark.slow(sanitized=True)
@pytest.mark.parametrize("problem", PATH_PROBLEMS)
@given(seed=seeds)
def test_the_other_methods_stand_in_for_the_search(problem, seed):
    instance = random_instance(problem, seed)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(certificates, "Search", Refuses)
        patch.setattr(driver, "FIRST_EFFORT", 1)
        patch.setattr(driver, "DEFERRAL_EFFORT", 1)
        patch.setattr(driver, "FREE_PRODUCTS", 0)
        patch.setattr(driver, "CREDIT_PER_ARC", 0)
        patch.setattr(driver, "CREDIT_PER_CANDIDATE", 0)
        patch.setattr(driver, "PRODUCTS_PER_STEP", seed % 2 + 0.01)
        assert_correct(instance, solve(instance, "auto"))


@pytest.mark.slow(sanitized=True)
@pytest.mark.parametrize("problem", PATH_PROBLEMS)
@given(seed=seeds)
def test_sieving_the_endings_first_loses_no_path(problem, seed):
    instance = random_instance(problem, seed)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(algebra, "_THIN", ())
        patch.setattr(algebra, "_TINY", 0)
        patch.setattr(algebra, "_ENDING", 1 + seed % 3)
        assert_correct(instance, solve(instance, "sieve"))


@pytest.mark.slow(sanitized=True)
@pytest.mark.parametrize("algorithm", ["auto", "sieve"])
@pytest.mark.parametrize(
    "keys", [{}, {"k": 7}, {"objective": "hops"}, {"objective": "waiting"}], ids=str
)
@given(seed=seeds)
def test_unmarking_revisits_loses_no_path(algorithm, keys, seed):
    instance = contacts(seed, edges=50, **keys)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(revisits, "PRODUCTS_PER_ARC", 0)
        patch.setattr(certificates, "Search", Refuses)
        patch.setattr(driver, "FIRST_EFFORT", 1)
        answer = solve(instance, algorithm)
    assert answer.frame.equals(solve(instance, "dfs").frame)


def test_a_return_to_a_hub_is_refuted_without_the_longest_cones(monkeypatch):
    instance = trap(25)
    instance.edges += [(v, v + 1, 5, 0) for v in range(27, 32)]
    instance.n, instance.keys = 33, instance.keys | {"k": 18}
    answer = solve(instance, "sieve")
    monkeypatch.setattr(revisits, "PRODUCTS_PER_ARC", np.inf)
    unpruned = solve(instance, "sieve")
    assert answer.frame["vertex"].to_list() == list(range(1, 27))
    assert answer.frame.equals(unpruned.frame)
    assert 10 * answer.stats["products"] < unpruned.stats["products"]


@pytest.mark.parametrize("route", [{"_NEAR_WHOLE": 0}, {"_COSTLY": 0}], ids=["large", "costly"])
def test_a_loop_near_the_end_is_refuted_without_the_whole_cone(monkeypatch, route):
    for name, value in (route | {"_TINY": 0}).items():
        monkeypatch.setattr(algebra, name, value)
    instance = trap(25, exits=0)
    last, u, w, x, v = 26, 27, 28, 29, 30
    instance.n += 4
    instance.edges += [(last, u, 4, 0), (u, w, 5, 0), (w, x, 5, 0), (x, u, 5, 0), (u, v, 6, 0)]
    instance.keys |= {"k": 12}
    monkeypatch.setattr(revisits, "PRODUCTS_PER_ARC", np.inf)
    answer = solve(instance, "sieve")
    monkeypatch.setattr(algebra, "_ENDING", 12)
    whole = solve(instance, "sieve")
    assert answer.frame["vertex"].to_list() == list(range(1, v))
    assert answer.frame.equals(whole.frame)
    assert 10 * answer.stats["products"] < whole.stats["products"]


@pytest.mark.slow(sanitized=True)
@pytest.mark.parametrize(
    "keys",
    [{}, {"k": 6}, {"k": 8, "exact": True}, {"objective": "hops"}, {"objective": "waiting"}],
    ids=str,
)
@given(seed=seeds)
def test_medium_graphs_agree_with_exhaustive_search(keys, seed):
    instance = contacts(seed, edges=50, **keys)
    expected = solve(instance, "dfs").frame
    for algorithm in ("auto", "sieve"):
        assert solve(instance, algorithm).frame.equals(expected)


def test_walks_differ_from_paths_on_the_medium_graphs():
    graphs = [graph_of(contacts(seed, edges=50)) for seed in range(30)]
    keys = {"source": 0, "delta": 1, "k": None}
    differing = [
        not rrx.solve(graph, "walk", **keys).frame.equals(rrx.solve(graph, "reach", **keys).frame)
        for graph in graphs
    ]
    assert sum(differing) >= 10


@pytest.mark.parametrize("k", [10, 30, None])
def test_a_trap_for_the_search_is_refuted(k):
    answer = solve(dataclasses.replace(trap(40), keys={"source": 0, "delta": 1, "k": k}), "auto")
    assert answer.frame["vertex"].to_list() == list(range(1, 42))
    assert answer.exact


def test_auto_turns_to_the_sieve_where_only_that_helps():
    instance = trap(25)
    instance.keys |= {"k": 11, "exact": True}
    answer = solve(instance, "auto")
    assert 27 not in answer.frame["vertex"]
    assert answer.stats["sieved"] >= 1
    assert answer.stats["proved"] + answer.stats["sieved"] == instance.n - 1
    assert 0 < answer.miss_probability <= 2**-50


@pytest.mark.parametrize("exact", [False, True])
def test_a_return_to_the_only_first_contact_costs_nothing(exact):
    instance = trap(25)
    del instance.edges[0]
    instance.keys |= {"k": 11, "exact": exact}
    answer = solve(instance, "sieve", time_limit=5)
    assert 27 not in answer.frame["vertex"]
    assert answer.stats["sieved"] == len(answer.frame)
    walked = rrx.solve(graph_of(instance), "walk", source=0, delta=1, k=11)
    assert 27 in walked.frame["vertex"]


def test_certificates_alone_cannot_miss():
    answer = rrx.solve(generate("powerlaw", n=200, degree=20), source=1, delta=10)
    assert (answer.stats["proved"], answer.stats["sieved"]) == (199, 0)
    assert answer.miss_probability == 0


def test_a_long_chain_needs_no_limit_on_k():
    n = 50_000
    instance = Instance(n, [(v, v + 1, v, 0) for v in range(n - 1)], directed=False)
    graph = graph_of(instance)
    assert rrx.solve(graph, source=0, delta=1, k=None).frame["hops"].to_list() == list(range(1, n))
    far = rrx.solve(graph, "path", source=0, target=2000, delta=1, k=None)
    assert far.frame["target"].to_list() == list(range(1, 2001))


@pytest.mark.slow(sanitized=True)
@pytest.mark.parametrize("algorithm", ["auto", "sieve"])
def test_a_time_limit_leaves_marked_bounds(algorithm):
    instance = trap(40)
    instance.keys |= {"k": 30, "exact": True}
    answer = solve(instance, algorithm, time_limit=0.3)
    assert answer.timed_out
    assert not answer.exact
    (row,) = answer.frame.filter(pl.col("vertex") == 42).to_dicts()
    assert row == {"vertex": 42, "arrival": None, "hops": None, "undecided": True, "lower_bound": 5}
    assert answer.stats["undecided"] == answer.frame["undecided"].sum()


@given(seed=seeds)
def test_bounds_hold_wherever_the_time_runs_out(seed):
    instance = contacts(seed)
    truth = dict(solve(instance, "auto").frame.select("vertex", "arrival").rows())
    calls, settle = iter(range(seed % 4, -100, -1)), driver.Decider.settle

    def settle_until_time_is_up(*arguments):
        if next(calls) == 0:
            raise TimeoutError
        return settle(*arguments)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(driver.Decider, "settle", settle_until_time_is_up)
        rows = solve(instance, "sieve").frame.to_dicts()
    assert set(truth) <= {row["vertex"] for row in rows}
    for row in rows:
        best = truth.get(row["vertex"], np.inf)
        if row.get("undecided"):
            assert row["lower_bound"] <= best <= (row["arrival"] or np.inf)
        else:
            assert row["arrival"] == best


@pytest.mark.skipif(machine.available_threads() < 2, reason="needs two cores")
@pytest.mark.parametrize("algorithm", ["auto", "sieve"])
@pytest.mark.parametrize(
    "keys",
    [{"k": 8}, {"k": 6, "exact": True}, {"problem": "path", "target": 77, "k": 9, "exact": True}],
    ids=str,
)
@pytest.mark.parametrize("travel", [False, True])
def test_threads_change_no_answer(algorithm, keys, travel):
    """The graph is long in time, so that two threads sweep it in chunks."""
    graph = generate("regular", 3, n=600, degree=300, tau=4000)
    if travel:
        graph = dataclasses.replace(graph, durations=np.arange(len(graph.tails)) % 3)
    one, two = (
        rrx.solve(graph, algorithm=algorithm, source=1, delta=20, threads=threads, **keys)
        for threads in (1, 2)
    )
    assert one.found
    assert one.frame.equals(two.frame)


@pytest.mark.skipif(machine.available_threads() < 2, reason="needs two cores")
@pytest.mark.parametrize("exact", [False, True])
def test_threads_may_share_one_timestamp(exact):
    graph = generate("regular", 1, n=40_000, degree=4, tau=3)
    keys = {"source": 1, "delta": 1, "k": 16, "exact": exact}
    one, two = (rrx.solve(graph, threads=threads, **keys).frame for threads in (1, 2))
    assert len(one) > 50
    assert one.equals(two)
    assert one.equals(rrx.solve(graph, algorithm="dfs", **keys).frame)


def test_times_may_be_stretched_at_no_cost():
    graph = generate("powerlaw", n=300, degree=20)
    stretched = dataclasses.replace(graph, slot_times=graph.slot_times * 10**15)
    plain = rrx.solve(graph, algorithm="sieve", source=1, delta=10)
    scaled = rrx.solve(stretched, algorithm="sieve", source=1, delta=10**16)
    assert (scaled.frame["arrival"] == plain.frame["arrival"] * 10**15).all()
    assert scaled.stats["products"] == plain.stats["products"]


def test_ordered_distinct_colours_need_no_algebra():
    n = 200
    instance = Instance(n, [(v, v + 1, v, 0) for v in range(n - 1)], problem="vc_colorful_path")
    instance.colors, instance.keys = [[v] for v in range(n)], {"motif": list(range(n))}
    for algorithm in ("auto", "sieve"):
        answer = solve(instance, algorithm)
        assert (len(answer.frame), answer.stats["products"]) == (n - 1, 0)


def test_auto_hands_a_narrow_graph_to_a_deterministic_algorithm():
    graph = generate("bounded_width", n=3000, width=8, arcs=60_000, tau=30_000)
    answer = rrx.solve(graph, k=None)
    assert answer.stats["route"] == "membership_width"
    assert answer.frame.equals(rrx.solve(graph, "reach", "membership_width", k=None).frame)


@pytest.mark.parametrize("algorithm", ["auto", "sieve"])
def test_an_objective_that_the_engine_does_not_know_is_refused(algorithm, monkeypatch):
    duration = Objective(("duration", "arrival", "hops"), lambda times, ends: ends[-1] - times[0])
    monkeypatch.setitem(OBJECTIVES, "duration", duration)
    graph = graph_of(contacts(0))
    query = dataclasses.replace(plan_of(graph, 1, source=0).query, objective="duration")
    with pytest.raises(UnsupportedError, match="objective=duration"):
        algorithms.load(algorithm).solve(graph, query, Resources.granted())
