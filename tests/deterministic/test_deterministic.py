"""What the common tests' tiny graphs do not reach."""

import random
import time
from itertools import pairwise, permutations, product

import numpy as np
import pytest
from hypothesis import given, settings
from properties import seeds

import rrx
from rrx import questions
from rrx.algorithms.deterministic import limits
from rrx.algorithms.deterministic.expansion import expand
from rrx.algorithms.deterministic.inclusion_exclusion import _moduli
from rrx.algorithms.engine.auto import attempt, cheapest
from rrx.checking import brute_force
from rrx.checking.brute_force import Instance
from rrx.checking.instances import graph_of, solve
from rrx.errors import MemoryLimitError, UnsupportedError
from rrx.generators import generate
from rrx.native.deterministic.rainbow_counts import count_paths
from rrx.resources import Resources

PARAMETERISED = (
    "membership_width",
    "feedback_edge",
    "timed_feedback",
    "representative_sets",
    "inclusion_exclusion",
)


def query_of(graph, problem="reach", **keys):
    return next(questions.queries(graph, problem, keys, 0))


def assert_agrees(graph, algorithm, **keys):
    """With the exhaustive search, which the common tests hold to brute force."""
    rows = rrx.solve(graph, "reach", "dfs", **keys).frame.rows()
    assert rrx.solve(graph, "reach", algorithm, **keys).frame.rows() == rows
    for vertex, arrival, hops in sorted(rows, key=lambda row: row[2])[-1:]:
        path = rrx.solve(graph, "path", algorithm, target=vertex, **keys).frame
        assert (path["arrival"][-1], path.height) == (arrival, hops)


@pytest.mark.slow(sanitized=True)
@given(seed=seeds)
def test_vertices_hand_their_bits_on(seed):
    rng = random.Random(seed)
    travel, delta = rng.choice([0, 1, 3]), rng.randint(2, 7)
    graph = generate(
        "bounded_width", seed, n=22, width=5, arcs=150, tau=72, travel=travel, delta=delta
    )
    limit = rng.choice([{"k": None}, {"k": 7}, {"k": 7, "exact": True}])
    assert_agrees(graph, "membership_width", source=[1, 3], strict=rng.random() < 0.3, **limit)


@pytest.mark.slow(sanitized=True)
@pytest.mark.parametrize("algorithm", ["feedback_edge", "timed_feedback"])
@settings(max_examples=20)
@given(seed=seeds)
def test_segments_compete_for_a_forest(algorithm, seed):
    sizes = {"n": 14, "appearances": 3, "degree": 3, "contacts": 4, "tau": 10, "delta": 1}
    assert_agrees(generate("bounded_timed_feedback", seed, **sizes), algorithm, k=None)


@settings(max_examples=30)
@given(seed=seeds)
def test_representatives_suit_every_completion(seed):
    """Many prefixes meet at vertex 1, and the one way on avoids few of them."""
    rng = random.Random(seed)
    pool = range(2, 9)
    pairs = rng.sample(list(permutations(pool, 2)), 16)
    edges = [(0, a, 0, 2 * at + 1) for at, (a, _) in enumerate(pairs)]
    edges += [(a, b, 2 * at + 1, 1) for at, (a, b) in enumerate(pairs)]
    edges += [(b, 1, 2 * at + 2, 98 - 2 * at) for at, (_, b) in enumerate(pairs)]
    edges += [(1, a, 100, 100 * a) for a in pool]
    edges += [(a, b, 100 * (a + 1), b) for a, b in permutations(pool, 2)]
    edges += [(b, 9 + 9 * a + b, 100 * (a + 1) + b, 1) for a, b in permutations(pool, 2)]
    assert_agrees(graph_of(Instance(90, edges)), "representative_sets", source=0, delta=0, k=7)


def test_sets_that_share_a_vertex_represent_none_without_it():
    """Many paths reach vertex 1 through 2, and only the last one can go on to it."""
    edges = [(0, 2), *product([2], range(3, 7)), *product(range(3, 7), range(7, 11))]
    edges += [*product(range(7, 11), [1]), *pairwise([0, 11, 12, 13, 1, 2])]
    graph = graph_of(Instance(14, [(*edge, 0, 0) for edge in edges]))
    answer = rrx.solve(graph, "reach", "representative_sets", source=0, k=6, exact=True)
    assert answer.frame.rows() == [(2, 0, 5)]


def test_a_family_stays_within_its_bound():
    """Unreduced, the families of this clique would hold C(29, 4) sets each."""
    edges = [(a, b, 1, 0) for a, b in permutations(range(30), 2)]
    keys = {"source": 0, "k": 7, "exact": True, "options": {"max_steps": 2e6}}
    assert rrx.solve(graph_of(Instance(30, edges)), "reach", "representative_sets", **keys).found


@pytest.mark.parametrize("modulus", [7, 2**63 - 1])
def test_inclusion_exclusion_counts_the_paths(modulus):
    edges = [(a, b, time, 0) for a, b in permutations(range(5), 2) for time in (1, 2, 4)]
    instance = Instance(5, edges, keys={"source": 0, "delta": 1})
    graph, resources = graph_of(instance), Resources.granted()
    expansion = expand(graph, query_of(graph, **instance.keys), resources)
    meter = limits.Cost("", "", 0, 0).admit(resources, 1)
    counts = count_paths(expansion, np.arange(1, 5, dtype=np.int32), 4, modulus, meter)
    arcs = list(zip(*expansion.arcs, strict=True))
    expected = np.zeros_like(counts)
    for path in brute_force.temporal_paths(instance):
        expected[len(path) - 1, arcs.index(path[-1])] += 1
    assert (counts == expected % modulus).all()


def test_the_moduli_outweigh_any_count():
    moduli = list(_moduli(200))
    assert np.lcm.reduce(np.array(moduli, object)) > 2**200
    assert max(moduli) < 2**63


@pytest.mark.parametrize(
    ("algorithm", "words"),
    [
        ("membership_width", "width is 300,"),
        ("feedback_edge", r"feedback edge number is \d,\d{3},"),
        ("timed_feedback", r"timed feedback vertex number is at least \d+"),
        ("representative_sets", "k is 40,"),
        ("inclusion_exclusion", "number of vertices is 300,"),
    ],
)
def test_a_large_parameter_is_refused_with_its_value(algorithm, words):
    graph = generate("regular", n=300, degree=40)
    with pytest.raises(UnsupportedError, match=words):
        rrx.solve(graph, "reach", algorithm, source=1, k=40, delta=5)


def test_a_trial_ends_in_a_refusal_or_an_answer():
    dense = generate("regular", n=40, degree=400)
    with pytest.raises(UnsupportedError, match="width is 40,"):
        rrx.solve(dense, "reach", "membership_width", source=1, k=None, options={"max_steps": 1e5})
    answer = rrx.solve(generate("sat", clauses=12), "reach", "membership_width", k=None)
    assert answer.stats["parameter"] > 36


@pytest.mark.slow(sanitized=True)
@pytest.mark.parametrize("algorithm", PARAMETERISED)
def test_the_time_limit_stops_a_long_run(algorithm):
    edges = [(a, b, 1, 0) for a, b in permutations(range(22), 2)]
    options = {"max_steps": 1e300}
    if algorithm == "timed_feedback":
        options["feedback_set"] = [[vertex, 1] for vertex in range(20)]
    started = time.process_time()
    with pytest.raises(TimeoutError):
        solve(
            Instance(22, edges, keys={"source": 0, "k": None}),
            algorithm,
            options=options,
            time_limit=0.1,
        )
    assert time.process_time() - started < 1.5


def test_traces_keep_to_the_memory_budget():
    graph = generate("regular", n=28, degree=200, tau=30)
    budget = (rrx.resources.machine.resident_memory() + 2**24) / 2**30
    with pytest.raises(MemoryLimitError, match="width of 28"):
        rrx.solve(
            graph,
            "reach",
            "membership_width",
            source=1,
            k=None,
            memory_gib=budget,
            options={"max_steps": 1e300},
        )


def test_no_waiting_is_easy_only_without_travel_times():
    with pytest.raises(UnsupportedError, match="without travel times"):
        rrx.solve(generate("subset_sum"), "path", "polynomial", delta=0)


@pytest.mark.parametrize(
    ("name", "keys", "expected"),
    [
        ("ladder", {"rungs": 200}, "membership_width"),
        ("bounded_feedback", {"n": 300}, "feedback_edge"),
        ("regular", {"n": 300}, None),
    ],
)
def test_selection_follows_the_small_parameter(name, keys, expected):
    graph = generate(name, **keys)
    choice = cheapest(graph, query_of(graph, k=None))
    assert (choice and choice[0]) == expected
    assert cheapest(graph, query_of(graph, "oracle")) is None


def test_selection_reads_only_a_sample_of_a_hopeless_graph():
    graph = generate("regular", n=2000)
    assert cheapest(graph, query_of(graph)) is None
    assert [build.__name__ for build in graph._derived] == ["_sampled_bounds"]


def test_an_attempt_answers_where_the_bound_is_hopeless():
    graph, wide = generate("sat", 1), generate("regular", n=300)
    query = query_of(graph, "path", k=None)
    assert cheapest(graph, query) is None
    assert graph.labels[int(attempt(graph, query, Resources.granted()).path.heads[-1])] == "c19"
    assert attempt(wide, query_of(wide), Resources.granted()) is None
