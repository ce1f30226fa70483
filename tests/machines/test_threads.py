"""Each parallel kernel gives on any number of threads what it gives on one."""

import ctypes
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from crowded import CROWDS, THREADS, crowded, on, plan_of

import rrx
from rrx.algorithms.engine.driver import Driver
from rrx.algorithms.engine.incumbents import Batch
from rrx.algorithms.engine.sieving.algebra import Sieve
from rrx.native import cpu
from rrx.native.engine import sweep
from rrx.native.engine.search import IS_FOUND, IS_REFUTED, Search
from rrx.native.engine.sieving.sieve import spin
from rrx.resources import Resources

pytestmark = pytest.mark.skipif(not cpu.HAS_OPENMP, reason="built without OpenMP")


@pytest.fixture(scope="module")
def quiet_then_busy():
    """The quiet start has under 1/64 of the arcs, but much of the work."""
    u, hub, s, a, b, x, y = range(7)
    arcs = np.tile([x, y], (25_000, 1))
    arcs[[14_691, 14_692, 24_000]] = (s, a), (a, b), (x, u)
    tails = np.append(arcs[:, 0], np.tile(np.arange(7, 107), 15_750))
    heads = np.append(arcs[:, 1], np.full(1_575_000, hub))
    times = np.append(np.arange(25_000), np.arange(25_000, 40_750).repeat(100))
    return rrx.Graph.from_ids(range(107), tails, heads, times, directed=True)


@pytest.mark.parametrize("threads", THREADS)
@pytest.mark.parametrize("algorithm", ["auto", "sieve"])
def test_chunks_keep_what_the_serial_start_found(quiet_then_busy, algorithm, threads, chunks):
    answer = rrx.solve(quiet_then_busy, "reach", algorithm, source=2, k=3, delta=1, **on(threads))
    assert answer.frame.rows() == [(3, 14_691, 1), (4, 14_692, 2)]
    assert len(chunks) == (threads > 1)


def marks(plan):
    plan.walks.finish()
    low, high = plan.walks.low, plan.walks.high
    if high is not None:
        return low.tolist(), high[low > 0].tolist()
    later = low > 1  # any of the tied parents will do
    assert (low[plan.walks.parents[later]] == low[later] - 1).all()
    return low.tolist()


@pytest.mark.slow(sanitized=True)
@pytest.mark.threads
@pytest.mark.parametrize("threads", THREADS[1:])
@pytest.mark.parametrize("crowd", CROWDS)
def test_walks_in_chunks(crowd, threads, chunks, shrunk):
    for seed in range(4):
        graph = crowded(crowd, seed, n=12, span=20_000, arcs=60_000, travel=seed > 1)
        keys = {"source": 0, "k": 4, "delta": 2, "exact": seed % 2 == 1}
        many = plan_of(graph, threads, **keys)
        many.walks.cover(seed)
        assert marks(many) == marks(plan_of(graph, 1, **keys))
    if crowd != "bursts":  # those leave no room for a halo between many borders
        assert min(map(len, chunks)) >= min(threads, 24)
    assert len(chunks) == 4
    assert any(starts[0] for starts in chunks)


@pytest.mark.threads
@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("threads", [2, 64])
def test_a_walk_that_fills_its_halo_crosses_any_border(threads, exact, chunks, shrunk):
    """Each hop waits and travels as long as it may, and a walk begins at every moment."""
    n, times = 6, np.arange(300)
    tails = np.arange(n - 1).repeat(len(times))
    keys = {"source": 0, "k": n, "delta": 2, "exact": exact}
    waits = {"min_wait": np.full(n, 2), "directed": True}
    graph = rrx.Graph.from_ids(
        range(n), tails, tails + 1, np.tile(times, n - 1), np.full(len(tails), 3), **waits
    )
    plan = plan_of(graph, threads, **keys)
    assert marks(plan) == marks(plan_of(graph, 1, **keys))
    (starts,) = chunks
    assert np.diff(starts).min() > 2 * plan._halo()  # or one thread mends what another reads


@pytest.mark.threads
@pytest.mark.parametrize("threads", THREADS[1:])
@pytest.mark.parametrize("exact", [False, True])
def test_walks_within_a_slot(exact, threads, chunks, shrunk):
    graph = crowded("bursts", n=300, span=8, arcs=2000)
    keys = {"source": 0, "k": 12, "delta": 2, "exact": exact}
    assert marks(plan_of(graph, threads, **keys)) == marks(plan_of(graph, 1, **keys))
    assert not chunks


@pytest.mark.parametrize("n", [7, 8])
def test_threads_close_the_window_of_the_last_vertex(n, shrunk):
    """An odd number of vertices leaves a last piece that is not full."""
    tails, heads, times = [0] + [n - 1] * 4, [n - 1, 1, 2, 3, 4], [0, 5, 5, 5, 5]
    graph = rrx.Graph.from_ids(range(n), tails, heads, times, directed=True)
    answer = rrx.solve(graph, "walk", source=0, delta=1, **on(2))
    assert answer.frame.rows() == [(n - 1, 0, 1)]


def verdicts(graph, threads):
    plan = plan_of(graph, threads, source=0, k=6, delta=1, exact=True)
    plan.walks.finish()
    events = np.flatnonzero(plan.walks.low).astype(np.int32)
    search = Search(plan.walks, True, True, threads, plan.resources.watch)
    groups = np.append(np.arange(0, len(events), 2), len(events))
    return search.run(groups, events, np.full_like(events, 5), 2**12, None, None).tolist()


@pytest.mark.slow(sanitized=True)
@pytest.mark.threads
@pytest.mark.parametrize("threads", THREADS[1:])
@pytest.mark.parametrize("crowd", CROWDS)
def test_the_search(crowd, threads, shrunk):
    graph = crowded(crowd, span=60, arcs=900)
    expected = verdicts(graph, 1)
    assert {IS_FOUND, IS_REFUTED} <= set(expected)
    assert verdicts(graph, threads) == expected


def cone_and_values(graph, threads):
    plan = plan_of(graph, threads, source=0, k=6, delta=2, exact=True)
    plan.walks.finish()
    events = np.flatnonzero(plan.walks.low).astype(np.int32)
    sieve = Sieve(plan, 1)
    ((_, layers),) = sieve.cones(Batch(events, events, events), 5)
    values = sieve.values(sieve.circuit(layers), 7)
    assert values.any()
    return [layer.events.tolist() for layer in layers], values.tolist()


@pytest.mark.slow(sanitized=True)
@pytest.mark.threads
@pytest.mark.parametrize("threads", THREADS[1:])
@pytest.mark.parametrize("crowd", CROWDS)
def test_cones_and_the_sieve(crowd, threads, shrunk):
    graph = crowded(crowd, span=60, arcs=900)
    assert cone_and_values(graph, threads) == cone_and_values(graph, 1)


QUERIES = {
    "early": {"problem": "reach", "source": 0, "k": 5, "delta": 1},
    "late": {"problem": "oracle", "source": 1, "k": 4},
    "bursts": {"problem": "path", "source": 0, "target": 3, "k": 5, "delta": 4, "exact": True},
}


@pytest.mark.slow(sanitized=True)
@pytest.mark.threads
@pytest.mark.parametrize("threads", THREADS[1:])
@pytest.mark.parametrize("crowd", CROWDS)
@pytest.mark.parametrize("algorithm", ["auto", "sieve", "paper", "dfs", "random_walk"])
def test_answers(algorithm, crowd, threads, shrunk):
    graph = crowded(crowd, n=20, span=20, arcs=200)
    keys = QUERIES[crowd] | {"options": {"walks": 20_000} if algorithm == "random_walk" else {}}
    one, many = (rrx.solve(graph, algorithm=algorithm, **keys, **on(t)) for t in (1, threads))
    assert one.found
    assert many.frame.equals(one.frame)


@pytest.mark.slow(sanitized=True)
@pytest.mark.threads
@pytest.mark.parametrize("crowd", CROWDS)
@pytest.mark.parametrize("problem", ["reach", "reach_sizes"])
def test_long_paths_and_many_sources(problem, crowd, shrunk, monkeypatch):
    monkeypatch.setattr(Driver, "_is_worth_handing_over", lambda driver: driver._may_hand_over)
    graph = crowded(crowd, n=14, span=20, arcs=90)
    keys = {"k": None, "delta": 2} | ({"source": 0} if problem == "reach" else {})
    expected = rrx.solve(graph, problem, "dfs", threads=1, **keys).frame
    assert len(expected) > 5
    for threads in THREADS:
        assert rrx.solve(graph, problem, **keys, **on(threads)).frame.equals(expected)


@pytest.mark.threads
@pytest.mark.parametrize("algorithm", ["auto", "sieve", "paper", "dfs", "membership_width"])
def test_a_program_may_ask_about_one_graph_from_several_threads(algorithm, shrunk):
    def rows(graph, source):
        return rrx.solve(
            graph, "reach", algorithm, source=source, k=4, delta=1, **on(2)
        ).frame.rows()

    shared, alone = (crowded("late", n=12, span=60, arcs=300) for _ in range(2))
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(rows, [shared] * 4, range(4)))
    assert all(together)
    assert together == [rows(alone, source) for source in range(4)]


@pytest.mark.threads
def test_each_thread_adds_to_the_product_rate():
    totals = [spin(cpu.ISAS.index("portable"), 64, threads) for threads in THREADS]
    assert totals == [spin(cpu.ISAS.index("portable"), 64, threads) for threads in THREADS]
    assert len(set(totals)) > len(THREADS) // 2


@pytest.mark.parametrize("algorithm", ["auto", "sieve", "paper", "dfs"])
def test_openmp_may_grant_fewer_threads_than_asked(algorithm, shrunk):
    graph, keys = crowded("late"), {"source": 0, "k": 4, "delta": 2}
    openmp = ctypes.CDLL(sweep.__file__)
    levels = openmp.omp_get_max_active_levels()
    openmp.omp_set_max_active_levels(0)
    try:
        answer = rrx.solve(graph, "reach", algorithm, **keys, **on(24))
    finally:
        openmp.omp_set_max_active_levels(levels)
    assert answer.frame.equals(rrx.solve(graph, "reach", "dfs", threads=1, **keys).frame)


def test_oversubscribe_grants_threads_beyond_the_cores():
    assert Resources.granted(1000, oversubscribe=True).threads == 1000
    assert Resources.granted(1000).threads == Resources.granted(oversubscribe=True).threads < 1000


@pytest.mark.parametrize(
    ("keys", "cause"), [(on(10**6), "threads"), ({"oversubscribe": "yes"}, "oversubscribe")]
)
def test_a_bad_request_for_threads_is_named(keys, cause):
    with pytest.raises(rrx.RrxError, match=cause):
        rrx.solve(crowded("early"), source=0, **keys)
