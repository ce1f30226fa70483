"""Cones hold what a path may use and no more, and thin ones only ever prove."""

import numpy as np
import pytest
from hypothesis import given
from medium import contacts, trap
from properties import seeds

import rrx
from rrx import questions
from rrx.algorithms.engine.plan import Plan
from rrx.algorithms.engine.sieving import algebra
from rrx.checking.instances import graph_of, solve
from rrx.native.engine.sieving.layer import want_only
from rrx.resources import Resources


def sieve_of(instance):
    """With the events that a walk reaches."""
    graph = graph_of(instance)
    query = next(questions.queries(graph, instance.problem, instance.keys, 0))
    plan = Plan(graph, query, Resources.granted(1))
    plan.walks.finish()
    return algebra.Sieve(plan, 1), np.flatnonzero(plan.walks.low).astype(np.int32)


def ends_of_walks(instance, hops, memory):
    """(vertex, time) after walks that never go to one of their last `memory` vertices."""
    arcs = [(u, v, time) for a, b, time, _ in instance.edges for u, v in ((a, b), (b, a))]
    walks = {((0, v), time) for u, v, time in arcs if u == 0 != v}
    for _ in range(hops - 1):
        walks = {
            ((*seen, v)[-memory:], time)
            for seen, since in walks
            for u, v, time in arcs
            if u == seen[-1] and 0 <= time - since <= 1 and v != 0 and v not in seen
        }
    return {(seen[-1], time) for seen, time in walks}


def instant(seed, hops):
    instance = contacts(seed, n=9, edges=30, span=4, k=hops + 1, exact=True)
    instance.edges = [(u, v, time, 0) for u, v, time, _ in instance.edges] + [(0, 1, 0, 0)]
    return instance


def named(sieve, events):
    plan = sieve.plan
    return set(zip(plan.heads(events).tolist(), plan.arrivals(events).tolist(), strict=True))


def proved(sieve, layers):
    return named(sieve, layers[-1].events[sieve.values(sieve.circuit(layers), 7) != 0])


@given(seed=seeds)
def test_a_whole_cone_keeps_every_path_and_no_walk_that_goes_straight_back(seed):
    instance = instant(seed, hops := 2 + seed % 5)
    sieve, events = sieve_of(instance)
    layers = sieve.cone(sieve.plan.walks.rules, events, hops)
    assert named(sieve, layers[-1].events) <= ends_of_walks(instance, hops, 2)
    assert proved(sieve, layers) == ends_of_walks(instance, hops, hops)


@pytest.mark.parametrize("late", [False, True])
@given(seed=seeds)
def test_a_thin_cone_proves_only_paths_and_all_of_them_if_it_says_it_is_whole(late, seed):
    instance = instant(seed, hops := 2 + seed % 5)
    sieve, events = sieve_of(instance)
    thinning = 1 + seed % 3, 1 + seed % 4, seed % 7, late
    found = proved(sieve, sieve.cone(sieve.plan.walks.rules, events, hops, thinning))
    paths = ends_of_walks(instance, hops, hops)
    assert found == paths if sieve._cones.is_whole else found <= paths


@given(seed=seeds)
def test_wanting_fewer_candidates_changes_none_of_their_values(seed):
    sieve, events = sieve_of(instant(seed, hops := 1 + seed % 6))
    layers = sieve.cone(sieve.plan.walks.rules, events, hops)
    circuit = sieve.circuit(layers)
    values, products = sieve.values(circuit, 7), circuit.products_made
    wanted = np.random.default_rng(seed).random(len(values)) < 0.3
    want_only(layers, wanted)
    assert (sieve.values(circuit, 7) == values * wanted).all()
    assert circuit.products_made < products or not values[~wanted].any()


def test_thin_cones_cut_from_the_whole_spare_most_products(monkeypatch):
    graph = rrx.generate("regular", n=100, degree=100, tau=100, directed=False)
    keys = {"algorithm": "sieve", "k": 16, "exact": True, "delta": 10}
    thinned = rrx.solve(graph, **keys)
    monkeypatch.setattr(algebra, "_COSTLY", 2**30)
    whole = rrx.solve(graph, **keys)
    assert thinned.frame.equals(whole.frame)
    assert 2 * thinned.stats["products"] < whole.stats["products"]


@pytest.mark.slow(sanitized=True)
@given(seed=seeds)
def test_thin_cones_cut_from_the_whole_lose_no_path(seed):
    instance = contacts(seed, edges=60, span=6, k=7, exact=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(algebra, "_COSTLY", 0)
        patch.setattr(algebra, "_GOOD_YIELD", (seed % 3 + 1) / 3)
        answer = solve(instance, "sieve")
    assert answer.frame.equals(solve(instance, "dfs").frame)


def test_the_products_stored_are_those_made():
    """On a chain each node has one term. Past the trap's repeat all is 0, and costs nothing."""
    chain = contacts(0, k=4, exact=True)
    chain.edges = [(v, v + 1, v, 0) for v in range(3)]
    sieve, events = sieve_of(chain)
    circuit = sieve.circuit(sieve.cone(sieve.plan.walks.rules, events, 3))
    sieve.values(circuit, 7)
    assert sieve.stats["products"] == circuit.products(0) == (1 + 3 + 3) + (3 * 1 + 3 * 2 + 1 * 3)

    dead = trap(3)
    dead.keys |= {"k": 7, "exact": True}
    sieve, events = sieve_of(dead)
    circuit = sieve.circuit(sieve.cone(sieve.plan.walks.rules, events, 6))
    sieve.values(circuit, 7)
    assert 0 < sieve.stats["products"] < circuit.products(0)
