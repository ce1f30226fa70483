"""The objective `waiting` where walks wait less than paths, against a programme over subsets."""

import random
from dataclasses import replace

import numpy as np
import pytest
from crowded import plan_of
from hard import FAMILIES, rows_by_subsets
from hypothesis import given, settings
from medium import Refuses, contacts
from properties import seeds

from rrx.algorithms.engine import certificates, waiting
from rrx.algorithms.engine.candidates import Candidates
from rrx.algorithms.engine.incumbents import Batch
from rrx.algorithms.engine.plan import Plan
from rrx.checking.brute_force import Instance
from rrx.checking.instances import graph_of, solve
from rrx.clock import NO_LIMIT
from rrx.native.engine.least_waiting import LeastWaiting


def uneven(family, seed):
    """The same paths as in the family's instance, with waits of 6 to 14 in place of 1."""
    instance, rng = family(seed), random.Random(seed)
    instance.edges = [(u, v, 10 * t + rng.randrange(5), 0) for u, v, t, _ in instance.edges]
    instance.keys |= {"min_wait": 6, "delta": 14, "objective": "waiting"}
    return instance


@pytest.fixture
def rounds(monkeypatch):
    """The limits on waiting of each round."""
    seen, expanded = [], waiting._WaitingWalks.expanded
    monkeypatch.setattr(
        waiting._WaitingWalks,
        "expanded",
        lambda walks, limits: (seen.append(limits), expanded(walks, limits))[1],
    )
    return seen


@pytest.mark.slow
@pytest.mark.parametrize("family", FAMILIES)
@settings(max_examples=5)
@given(seed=seeds)
def test_the_least_waiting_is_that_of_the_programme(family, seed):
    instance = uneven(family, seed)
    rows = rows_by_subsets(instance)
    assert solve(instance, "auto").frame.rows() == rows
    target, arrival, hops, least = max(rows, key=lambda row: row[3])
    instance.problem, instance.keys["target"] = "path", target
    times = solve(instance, "auto").frame["time"]
    assert (times[-1] - times[0], times[-1], len(times)) == (least, arrival, hops)


@pytest.mark.slow
@pytest.mark.usefixtures("shrunk")
@pytest.mark.parametrize("family", FAMILIES)
@settings(max_examples=3)
@given(seed=seeds)
def test_the_methods_for_long_paths_find_the_least_waiting(family, seed):
    instance = uneven(family, seed)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(certificates, "Search", Refuses)
        patch.setattr(certificates.Certifier, "_relax", lambda _self, batch, *_: batch)
        assert solve(instance, "auto").frame.rows() == rows_by_subsets(instance)


@pytest.mark.parametrize("family", FAMILIES)
def test_the_families_need_a_slack(family, rounds):
    def count(seed):
        rounds.clear()
        solve(uneven(family, seed), "auto")
        return len(rounds)

    assert any(count(seed) > 1 for seed in range(10))


def test_a_best_walk_that_is_a_path_takes_one_round(rounds):
    edges = [(0, 1, 0, 5), (1, 2, 900, 5), (0, 1, 2000, 5), (1, 2, 2500, 5)]
    keys = {"source": 0, "objective": "waiting"}
    assert solve(Instance(3, edges, keys=keys), "auto").frame.row(1) == (2, 2505, 2, 495)
    assert [limits.tolist() for limits in rounds] == [[-1, 0, 495]]


def test_a_prefix_that_waits_longer_than_its_own_limit_is_no_answer():
    # The way to 3 passes 2 after a wait of 5, but 2 itself is reached later with none.
    graph = graph_of(Instance(4, [(0, 1, 0, 0), (1, 2, 5, 0), (2, 3, 5, 0), (0, 2, 9, 0)]))
    plain = plan_of(graph, 1, source=0)
    query, resources = replace(plain.query, objective="waiting"), plain.resources
    walks = waiting._WaitingWalks(graph, query, resources)
    expanded, copies = walks.expanded(np.array([-1, 0, 0, 5]))
    plan = Plan(expanded, query, resources, copies)
    incumbents, events = Candidates(plan).incumbents, np.arange(4, dtype=np.int32)
    incumbents.record(Batch(plan.heads(events), events, plan.walks.low[events]))
    assert plan.waiting(incumbents.events[1:]).tolist() == [0, 0, 5]


@given(seed=seeds)
def test_the_pass_finds_the_least_waiting_of_a_walk(seed):
    instance, least, most = contacts(seed, n=8, edges=30), seed % 2, 1 + seed % 5
    arcs = [arc for arc in instance.arcs() if arc[1] not in (0, arc[0])]
    waited = {arc: 0 if arc[0] == 0 else NO_LIMIT for arc in arcs}
    steps = [(a, b) for a in arcs for b in arcs if a[1] == b[0] and least <= b[2] - a[3] <= most]
    for _ in arcs:
        for before, after in steps:
            waited[after] = min(waited[after], waited[before] + after[2] - before[3])
    expected = [min([NO_LIMIT, *(waited[a] for a in arcs if a[1] == v)]) for v in range(1, 8)]
    plan = plan_of(graph_of(instance), 1, "walk", source=0, k=None, min_wait=least, delta=most)
    plan.roles[0] = 1  # as for paths, which never come back to their source
    found = np.full(8, NO_LIMIT)
    np.minimum.at(found, plan.events.heads, LeastWaiting(plan.walks, plan.resources.watch).values)
    assert found[1:].tolist() == expected
