"""The published sieve: its kernel, its cost, its limits and the known answers."""

import random

import numpy as np
import polars as pl
import pytest
from hypothesis import given
from properties import assert_correct, seeds

import rrx
from rrx.checking.brute_force import Instance
from rrx.checking.instances import random_instance, solve
from rrx.errors import MemoryLimitError, UnsupportedError
from rrx.native.common.watch import Watch
from rrx.native.published.recurrence import LANES, Step, supported_variants


def product(a, b):
    """In GF(2^64), by shift and add."""
    total = 0
    for bit in range(64):
        total ^= a * (b >> bit & 1)
        a = a << 1 ^ (a >> 63) * (2**64 + 0b11011)
    return total


def ids(*values):
    return np.array(values, np.int32)


def dense_instance(n, edges, tau, **keys):
    rng = random.Random(1)
    arcs = [(rng.randrange(n), rng.randrange(n), rng.randrange(tau), 0) for _ in range(edges)]
    return Instance(n, arcs, directed=False, keys={"source": 0} | keys)


@pytest.mark.parametrize("variant", supported_variants())
def test_kernel_multiplies_in_the_field(variant):
    step = Step(ids(0), ids(0), ids(0), ids(2), (1, 1), 1, False, 5)

    def applied(previous, x):
        out = np.empty((1, LANES), np.uint64)
        step.apply(previous, x, out, None, variant, 1, Watch())
        return out[0].tolist()

    ones = np.ones((1, LANES), np.uint64)
    y = applied(np.vstack((ones, 0 * ones)), ones)[0]
    words = np.random.PCG64(0).random_raw((3, LANES))
    words[:, 0] = 2**64 - 1, 0, 2**64 - 1
    expected = [product(x, product(y, a ^ b)) for a, b, x in words.T.tolist()]
    assert y > 1
    assert applied(words[:2], words[2:]) == expected


@given(seed=seeds)
def test_genf1_agrees_with_brute_force(seed):
    instance = random_instance("path_motif", seed)
    instance.keys.pop("objective", None)
    assert_correct(instance, solve(instance, "paper", threads=1, options={"layout": "genf1"}))


@pytest.mark.slow(sanitized=True)
@pytest.mark.parametrize("algorithm", ["paper", "casteigts"])
@pytest.mark.parametrize("keys", [{"delta": 3}, {"strict": True}])
def test_tables_large_enough_to_split_among_threads(algorithm, keys):
    instance = dense_instance(40 if algorithm == "casteigts" else 400, 12_000, 200, k=3, **keys)
    expected = solve(instance, "dfs").frame
    assert len(expected) > 30
    assert solve(instance, algorithm, threads=2).frame.equals(expected)


def test_cost_grows_with_waiting_and_doubles_with_k():
    def products(k, delta):
        instance = dense_instance(30, 600, 100, k=k, delta=delta, exact=True)
        return solve(instance, "paper", threads=1).stats["products"]

    assert products(5, 9) / products(5, 4) == pytest.approx(2, rel=0.1)
    assert products(7, 4) / products(6, 4) == pytest.approx(2 * 5 / 4, rel=0.05)


def test_casteigts_runs_once_for_each_target():
    instance = dense_instance(12, 200, 10, k=4, exact=True)
    assert solve(instance, "paper").stats["oracle_calls"] == 1
    assert solve(instance, "casteigts").stats["oracle_calls"] == 11


def test_miss_probability_is_small_and_not_zero():
    assert 0 < solve(dense_instance(12, 60, 10, k=5), "paper").miss_probability < 2**-50


def test_raw_unix_times_are_refused():
    edges = [(v, v + 1, 1_600_000_000 + v * 10**7, 0) for v in range(99)]
    instance = Instance(100, edges, keys={"source": 0, "k": 3})
    with pytest.raises(MemoryLimitError, match="bin the times"):
        solve(instance, "paper")
    assert_correct(instance, solve(instance, "casteigts"))


def test_genf1_needs_a_table_for_each_length():
    """Two tables of this size fit in what is left, and nine do not."""
    instance = Instance(10, [(v, v + 1, v * 5000, 0) for v in range(9)], problem="temporal_path")
    instance.keys = {"k": 10, "strict": True}
    budget = (rrx.resources.machine.resident_memory() + 150e6) / 2**30
    with pytest.raises(MemoryLimitError):
        solve(instance, "paper", memory_gib=budget, options={"layout": "genf1"})
    with pytest.raises(TimeoutError):
        solve(instance, "paper", memory_gib=budget, time_limit=0.1)


@pytest.mark.parametrize("algorithm", ["paper", "casteigts"])
def test_an_absurd_k_is_refused(algorithm):
    with pytest.raises(UnsupportedError, match="k must be at most 32"):
        solve(dense_instance(50, 100, 10, k=None), algorithm)


def test_distinct_colors_in_order_need_no_dimensions():
    edges = [(v, v + 1, v, 0) for v in range(59)]
    colors, keys = [[v] for v in range(60)], {"motif": list(range(60))}
    instance = Instance(60, edges, colors=colors, problem="vc_colorful_path", keys=keys)
    assert_correct(instance, solve(instance, "paper", threads=1))


@pytest.mark.parametrize("algorithm", ["paper", "dfs"])
def test_known_motif_optimum(algorithm, data_dir):
    graph = rrx.read_graph(data_dir / "authors/motif-n100.g")
    assert rrx.solve(graph, "path_motif", algorithm).frame["arrival"][-1] == 11


def test_known_reach(data_dir, answers_dir):
    graph = rrx.read_graph(data_dir / "sociopatterns/LH10.tar.gz")
    expected = pl.read_csv(answers_dir / "LH10-k5.csv").select("vertex", "arrival", "hops")
    assert rrx.solve(graph, "reach", "paper", k=5).frame.rows() == expected.drop_nulls().rows()


def test_without_its_early_end_every_length_is_run():
    instance = Instance(8, [(0, 1, 1, 0), (2, 3, 1, 0)], keys={"source": 0, "k": 6})
    early, whole = (solve(instance, "paper", options={"early_end": it}) for it in (True, False))
    assert early.frame.equals(whole.frame)
    assert (early.stats["oracle_calls"], whole.stats["oracle_calls"]) == (2, 5)
