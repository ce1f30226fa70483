"""Every extraction and preprocessing step, over every algorithm that has them."""

import pytest
from hypothesis import given
from properties import assert_correct, seeds

from rrx import RrxError, algorithms, questions
from rrx.algorithms.published.preprocessing import PREPROCESSING, preprocessed
from rrx.algorithms.published.variants import EXTRACTIONS
from rrx.checking import brute_force
from rrx.checking.brute_force import Instance
from rrx.checking.instances import PATH_PROBLEMS, graph_of, random_instance, solve
from rrx.resources import Resources

SIEVES = ["paper", "sieve"]
ONE_PATH = [problem for problem in PATH_PROBLEMS if problem not in ("reach", "oracle")]


def query_of(instance):
    graph = graph_of(instance)
    return graph, next(questions.queries(graph, instance.problem, instance.keys, 0))


def taken_instance(algorithm, names, seed):
    while True:
        instance = random_instance(names[seed % len(names)], seed)
        if algorithms.load(algorithm).refusal(*query_of(instance)) is None:
            return instance
        seed += 1


@pytest.mark.slow(sanitized=True)
@pytest.mark.parametrize("extraction", EXTRACTIONS)
@pytest.mark.parametrize("algorithm", [*SIEVES, "casteigts"])
@given(seed=seeds)
def test_extractions_agree_with_brute_force(algorithm, extraction, seed):
    instance = taken_instance(algorithm, ["path"] if algorithm == "casteigts" else ONE_PATH, seed)
    answer = solve(instance, algorithm, seed=seed, threads=1, options={"extraction": extraction})
    if extraction == "none":
        assert answer.found == bool(brute_force.solutions(instance))
        assert answer.frame.is_empty()
    else:
        assert_correct(instance, answer)


@pytest.mark.slow(sanitized=True)
@pytest.mark.parametrize("preprocess", PREPROCESSING[1:])
@pytest.mark.parametrize("algorithm", SIEVES)
@given(seed=seeds)
def test_preprocessing_changes_no_answer(algorithm, preprocess, seed):
    instance = taken_instance(algorithm, PATH_PROBLEMS, seed)
    options = {"preprocess": preprocess}
    if instance.problem in ONE_PATH:
        options["extraction"] = EXTRACTIONS[seed // 12 % 3]
    assert_correct(instance, solve(instance, algorithm, seed=seed, threads=1, options=options))


@given(seed=seeds)
def test_static_step_keeps_just_the_vertices_of_static_matches(seed):
    instance = random_instance(("path_motif", "vc_path_motif", "path")[seed % 3], seed)
    instance.keys.pop("wildcards", None)
    timeless = Instance(
        instance.n,
        [(u, v, 0, 0) for u, v, _, _ in instance.edges],
        instance.directed,
        colors=instance.colors,
        problem=instance.problem,
        keys=instance.keys | {"strict": False},
    )
    matched = {v for path in brute_force.solutions(timeless) for v in brute_force.vertices_of(path)}
    graph, query = preprocessed(*query_of(instance), Resources.granted(1, seed=seed), "static")
    assert {v for v in range(instance.n) if not query.blocked[v]} == matched
    assert {*graph.tails, *graph.heads} <= matched


def test_color_step_drops_the_other_colors():
    edges = [(v, v + 1, v, 0) for v in range(3)]
    colors = [[0], [1], [2], [0]]
    instance = Instance(4, edges, colors=colors, problem="path_motif", keys={"motif": [0, 1]})
    graph, query = preprocessed(*query_of(instance), Resources.granted(), "colors")
    assert query.blocked.tolist() == [False, False, True, False]
    assert (graph.n, graph.m) == (4, 1)


def test_oracle_calls_are_counted():
    """One path of 4 vertices, among 60 edges that lead nowhere and fill the 64 times."""
    path = [(0, 1, 10, 0), (1, 2, 20, 0), (2, 3, 31, 0)]
    noise = [(4 + 2 * t, 5 + 2 * t, t, 0) for t in range(64)]
    instance = Instance(132, path + noise, problem="temporal_path", keys={"k": 4})
    calls = {
        name: solve(instance, "paper", options={"extraction": name}).stats["oracle_calls"]
        for name in EXTRACTIONS
    }
    assert calls["none"] == 1
    assert calls["fine_grained"] == 3
    assert calls["localization"] == 1 + 6
    assert calls["localization"] < calls["self_reduction"] <= 1 + 6 + 2 * 4 * 7


@pytest.mark.parametrize("key", ["extraction", "preprocess", "layout"])
def test_unknown_variants_are_named(key):
    instance = Instance(2, [(0, 1, 1, 0)], keys={"source": 0})
    with pytest.raises(RrxError, match=f"unknown {key} 'best'"):
        solve(instance, "paper", options={key: "best"})


@pytest.mark.parametrize("algorithm", [*SIEVES, "casteigts"])
def test_reach_has_no_extraction(algorithm):
    instance = Instance(2, [(0, 1, 1, 0)], keys={"source": 0})
    with pytest.raises(RrxError, match="needs a problem whose answer is one path"):
        solve(instance, algorithm, options={"extraction": "localization"})
