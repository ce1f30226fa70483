"""The brute-force instances, sent along the routes of a large graph with little memory."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from crowded import crowded, on
from hypothesis import settings
from medium import contacts
from properties import assert_correct

import rrx
from rrx.algorithms.engine import driver
from rrx.algorithms.engine.sieving import algebra
from rrx.checking.instances import PATH_PROBLEMS, random_instance, solve
from rrx.errors import MemoryLimitError, UnsupportedError
from rrx.native import cpu
from rrx.resources import Resources

EXAMPLES = settings.default.max_examples

pytestmark = pytest.mark.skipif(not cpu.HAS_OPENMP, reason="built without OpenMP")


@pytest.fixture
def taken(monkeypatch, shrunk):
    """Leaves room for the cone of one candidate and for no rows. Counts the routes taken."""
    routes, cone, take = Counter(), algebra.Sieve.cone, driver.Candidates.take

    def cone_of_one(sieve, rules, events, *others):
        routes["split cones"] += len(events) > 1
        return cone(sieve, rules, events, *others) if len(events) == 1 else None

    def counted_take(candidates, width):
        routes["later batches"] += width > 1
        return take(candidates, width)

    monkeypatch.setattr(algebra.Sieve, "cone", cone_of_one)
    monkeypatch.setattr(driver.Candidates, "take", counted_take)
    monkeypatch.setattr(algebra, "_SMALL", 0)
    monkeypatch.setattr(algebra, "_USABLE", 0)
    monkeypatch.setattr(driver, "GROWTH", 2)
    return routes


def with_room_for_halos(instance):
    """Repeats an edge long before and long after the others, among which a border then falls."""
    tail, head, time, duration = instance.edges[0]
    far = [(tail, head, time + shift, duration) for shift in (-1002, -1001, -1000, 1000)]
    return replace(instance, edges=instance.edges + far)


@pytest.mark.slow(sanitized=True)
@pytest.mark.threads
@pytest.mark.parametrize("algorithm", ["auto", "sieve", "paper", "casteigts", "dfs"])
def test_shrunk_thresholds_change_no_answer(algorithm, taken, chunks):
    engine = algorithm in ("auto", "sieve")
    for seed in range(len(PATH_PROBLEMS) * max(EXAMPLES // 10, 3)):
        problem = "path" if algorithm == "casteigts" else PATH_PROBLEMS[seed % len(PATH_PROBLEMS)]
        instance = random_instance(problem, seed)
        instance = with_room_for_halos(instance) if engine else instance
        try:
            answer = solve(instance, algorithm, **on((2, 3, 2, 13, 2)[seed % 5]))
        except UnsupportedError:
            assert algorithm in ("paper", "casteigts")
            continue
        assert_correct(instance, answer)
        taken["answers"] += 1
        taken["passes"] += answer.stats.get("passes", 0) > 1
    assert taken["answers"] >= 10
    assert bool(chunks) == bool(taken["later batches"]) == engine
    assert bool(taken["split cones"] and taken["passes"]) == (algorithm == "sieve")


@pytest.mark.slow(sanitized=True)
@pytest.mark.threads
@pytest.mark.parametrize("algorithm", ["auto", "sieve"])
@pytest.mark.parametrize("exact", [False, True])
def test_brute_force_agrees_across_chunks_and_batches(algorithm, exact, taken, chunks):
    examples = max(EXAMPLES // 5, 4)
    for seed in range(examples):
        instance = with_room_for_halos(contacts(seed, n=9, edges=50, k=5, exact=exact))
        assert_correct(instance, solve(instance, algorithm, **on(2)))
    assert len(chunks) >= examples * 3 // 4
    assert taken["later batches"] or not exact


def test_the_chunks_need_room_for_their_windows(chunks, monkeypatch):
    """One thread needs 5 MB here, and three chunks 4 MB more."""
    n, times = 25_000, np.arange(640_000) // 100
    tails, heads = np.random.default_rng(0).integers(n, size=(2, len(times))) // [[1], [1000]]
    graph = rrx.Graph.from_ids(range(n), tails, heads, times, directed=True)
    keys = {"source": 0, "k": 2, "delta": 1, **on(64)}
    ample = rrx.solve(graph, **keys)
    assert ample.found
    assert len(chunks) == 1
    monkeypatch.setattr(Resources, "free_memory", lambda _: 7 * 10**6)
    assert rrx.solve(graph, **keys).frame.equals(ample.frame)
    assert len(chunks) == 1


@pytest.mark.parametrize("algorithm", ["dfs", "random_walk"])
@pytest.mark.parametrize(("problem", "n", "threads"), [("reach", 1000, 4), ("oracle", 40, 1)])
def test_what_fits_on_one_thread_is_answered_on_many(algorithm, problem, n, threads, monkeypatch):
    graph = crowded("late", n=n, span=40, arcs=3000)
    keys = {"source": 0, "k": 4, "options": {"walks": 50_000} if algorithm != "dfs" else {}}
    ample = rrx.solve(graph, problem, algorithm, **keys, **on(64))
    monkeypatch.setattr(Resources, "free_memory", lambda _: 2**19 if n == 40 else 330_000)
    short = rrx.solve(graph, problem, algorithm, **keys, **on(64))
    assert short.frame.equals(ample.frame)
    assert (ample.stats.get("threads_used"), short.stats["threads_used"]) == (None, threads)


def test_rows_that_fit_on_no_thread_are_refused(monkeypatch):
    monkeypatch.setattr(Resources, "free_memory", lambda _: 140_000)
    with pytest.raises(MemoryLimitError, match="rows do not fit"):
        rrx.solve(crowded("late", arcs=3000), "oracle", "dfs", source=0, k=4, **on(64))
