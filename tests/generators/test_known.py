"""The generators with a known answer or parameter."""

from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest

import rrx
from rrx.errors import RrxError, UnsupportedError
from rrx.generators import generate
from rrx.generators.sat import random_formula
from rrx.generators.subset_sum import random_values
from rrx.statistics.underlying import feedback_edge_number
from rrx.statistics.widths import arc_width, vertex_width

EXACT = (
    "auto",
    "dfs",
    "membership_width",
    "feedback_edge",
    "timed_feedback",
    "representative_sets",
    "inclusion_exclusion",
    "sieve",
)


def is_satisfiable(formula, variables):
    return any(
        all(any(signs[abs(literal) - 1] * literal > 0 for literal in clause) for clause in formula)
        for signs in product((1, -1), repeat=variables)
    )


def has_path(graph, algorithm, **keys):
    return rrx.solve(graph, "path", algorithm, **{"k": None} | keys).found


@pytest.mark.slow(sanitized=True)
@pytest.mark.parametrize(
    ("algorithm", "sizes"),
    [
        *((name, (2, 2, 1)) for name in EXACT),
        ("timed_feedback", (2, 3, 1)),
        *((name, (2, 5, 2)) for name in EXACT[:4]),
        ("membership_width", (3, 14, 3)),
        ("auto", (3, 14, 3)),
    ],
)
def test_a_sat_graph_has_a_path_just_if_its_formula_is_satisfiable(algorithm, sizes):
    keys = dict(zip(("variables", "clauses", "literals"), sizes, strict=True))
    truths = {seed: is_satisfiable(random_formula(seed, *sizes), sizes[0]) for seed in range(60)}
    for truth in (True, False):
        seeds = [seed for seed in truths if truths[seed] == truth][:3]
        assert seeds
        for seed in seeds:
            assert has_path(generate("sat", seed, **keys), algorithm) == truth, seed


def test_an_exact_3_4_formula_gives_the_published_graph():
    graph = generate("sat", formula=[[1, 2, 3], [-1, 2, -3], [1, -2, 3], [-1, -2, -3]])
    arcs = graph.arcs()
    rows = set(zip(graph.labels[arcs.tails], graph.labels[arcs.heads], arcs.times, strict=True))
    assert graph.n == (3 + 2) + (4 + 1) + 8 * 3
    assert {("s1", "x2_1", 10), ("not_x3_4", "s3", 28), ("c2", "not_x1_2", 38)} <= rows
    assert arc_width(graph) == 3
    assert vertex_width(graph) >= 4 * 3


@pytest.mark.parametrize(("formula", "truth"), [([[1, 2], [-1]], True), ([[1], [-1]], False)])
def test_travel_times_make_no_waiting_as_hard_as_sat(formula, truth):
    graph = generate("sat", formula=formula)
    assert has_path(replace(graph, durations=graph.durations * 2), "auto", delta=0) == truth
    assert rrx.solve(graph, "walk").frame["vertex"].is_in([graph.defaults.target]).any()


@pytest.mark.parametrize("algorithm", EXACT)
def test_a_subset_sum_graph_has_a_path_just_for_the_sums(algorithm):
    values = random_values(1, 4, 9)
    sums = {sum(some) for size in range(5) for some in combinations(values, size)}
    totals = range(sum(values) + 2)
    graphs = [generate("subset_sum", 1, items=4, largest=9, total=total) for total in totals]
    assert {total for total in totals if has_path(graphs[total], algorithm)} == sums
    assert vertex_width(graphs[0]) == 3


@pytest.mark.parametrize("algorithm", EXACT)
def test_the_ladder_is_climbed_along_one_side(algorithm):
    path = rrx.solve(generate("ladder", rungs=5), "path", algorithm).frame
    assert path.rows() == [(f"u{i}", f"u{i + 1}", 2 * i + 2, 2 * i + 3) for i in range(4)]


def test_the_ladder_is_narrow_however_many_cycles_it_has():
    graph = generate("ladder", rungs=500)
    assert (vertex_width(graph), feedback_edge_number(graph)) == (4, 499)
    assert has_path(graph, "membership_width")
    with pytest.raises(UnsupportedError, match="499"):
        has_path(graph, "feedback_edge")


@pytest.mark.parametrize("value", [2, 4])
@pytest.mark.parametrize(
    ("name", "key", "algorithm"),
    [
        ("bounded_width", "width", "membership_width"),
        ("bounded_feedback", "feedback_edges", "feedback_edge"),
        ("bounded_timed_feedback", "appearances", "timed_feedback"),
    ],
)
def test_a_random_graph_has_the_parameter_asked_for(name, key, algorithm, value):
    graph = generate(name, 3, n=30, **{key: value})
    answer = rrx.solve(graph, "reach", algorithm)
    assert answer.stats["parameter"] == value
    assert answer.frame.equals(rrx.solve(graph, "reach").frame)
    assert np.array_equal(graph.heads, generate(name, 3, n=30, **{key: value}).heads)
    assert not np.array_equal(graph.heads, generate(name, 4, n=30, **{key: value}).heads)


@pytest.mark.parametrize(
    ("name", "keys", "words"),
    [
        ("sat", {"formula": [[0]]}, "is 0"),
        ("sat", {"formula": [1, 2]}, "must be a list"),
        ("sat", {"variables": 2}, "literals must be at most 2"),
        ("subset_sum", {"values": [2**40, 1]}, "too large"),
        ("subset_sum", {"values": [0]}, "at least 1"),
        ("subset_sum", {"values": [], "total": 1}, "empty"),
        ("ladder", {"rungs": 10**12}, "limit"),
        ("bounded_width", {"tau": 5}, "tau must be at least 186"),
        ("bounded_feedback", {"n": 4}, "at most 3"),
    ],
)
def test_bad_keys_are_named(name, keys, words):
    with pytest.raises(RrxError, match=words):
        generate(name, **keys)
