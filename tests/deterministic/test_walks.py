"""`problem=walk`, against its definition and against reticula."""

import random

import pytest
from hypothesis import given
from properties import assert_correct, seeds

from rrx.checking.brute_force import Instance
from rrx.checking.instances import random_instance, solve


@given(seed=seeds)
def test_walks_agree_with_brute_force(seed):
    instance = random_instance("walk", seed)
    assert_correct(instance, solve(instance, "auto"))


def test_a_walk_may_be_longer_than_any_path():
    edges = [(0, 1, 0, 0), *((1 + t % 2, 2 - t % 2, t + 1, 0) for t in range(20)), (1, 3, 21, 0)]
    keys = {"source": 0, "delta": 1}
    assert (3, 21, 22) in solve(Instance(4, edges, problem="walk", keys=keys), "auto").frame.rows()
    assert solve(Instance(4, edges, keys=keys), "auto").frame["vertex"].to_list() == [1, 2]


@pytest.mark.slow(sanitized=True)
@given(seed=seeds)
def test_walks_agree_with_reticula(seed):
    reticula = pytest.importorskip("reticula", reason="reticula has no wheel for this platform")
    rng = random.Random(seed)
    n, delta = 30, rng.randint(1, 8)
    contacts = {(*rng.sample(range(n), 2), rng.randrange(60)) for _ in range(400)}
    edge = reticula.directed_temporal_edge[reticula.int64, reticula.int64]
    network = reticula.directed_temporal_network[reticula.int64, reticula.int64](
        [edge(*contact) for contact in contacts]
    )
    rule = reticula.temporal_adjacency.limited_waiting_time[edge](delta)  # 0 < wait <= delta
    arrivals = {}
    for first in network.out_edges(0):
        cluster = reticula.out_cluster(network, rule, first)
        for vertex, intervals in cluster.interval_sets().items():
            time = min(begin for begin, _ in intervals)
            arrivals[vertex] = min(time, arrivals.get(vertex, time))
    arrivals.pop(0, None)
    keys = {"source": 0, "delta": delta, "strict": True}
    instance = Instance(n, [(*contact, 0) for contact in contacts], problem="walk", keys=keys)
    assert {row[0]: row[1] for row in solve(instance, "auto").frame.rows()} == arrivals
