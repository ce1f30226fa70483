"""The contract of every algorithm. A new module in rrx/algorithms is picked up here."""

from dataclasses import replace

import pytest
from hypothesis import given
from properties import seeds

from rrx import algorithms, questions
from rrx.checking import brute_force
from rrx.checking.brute_force import Instance
from rrx.checking.instances import PATH_PROBLEMS, graph_of, random_instance, solve
from rrx.checking.judging import difference
from rrx.native.cpu import supported_isas

NEED_A_PROGRAM = {"authors", "program"}
ALGORITHMS = [name for name in algorithms.names() if name not in NEED_A_PROGRAM]
TAKE_EVERYTHING = ("auto", "sieve", "dfs")


def takes(algorithm, instance):
    graph = graph_of(instance)
    query = next(questions.queries(graph, instance.problem, instance.keys, 0))
    return algorithms.refusal(algorithm, graph, query) is None


def check(algorithm, instance, **arguments):
    answer = solve(instance, algorithm, **arguments)
    assert answer.exact or algorithm == "random_walk"
    assert difference(instance, answer) is None, instance
    # Sound alone would let it find nothing. On graphs this small, its walks try every path.
    if algorithm == "random_walk" and instance.problem == "reach":
        assert answer.frame.rows() == brute_force.rows(instance), instance


# Pinned, so that an algorithm that begins to refuse more cannot silently lose its tests.
FROM_A_SOURCE = ("reach", "path", "temporal_path")
TAKEN = {
    **dict.fromkeys(("auto", "sieve", "dfs", "paper", "random_walk"), PATH_PROBLEMS),
    "program": ("reach",),
    "authors": ("reach", "temporal_path", "path_motif", "colorful_path"),
    **dict.fromkeys(("casteigts", "polynomial", "timed_feedback"), ("reach", "path")),
    **dict.fromkeys(("feedback_edge", "membership_width"), FROM_A_SOURCE),
    **dict.fromkeys(("inclusion_exclusion", "representative_sets"), FROM_A_SOURCE),
}
# Of 100 random instances of each problem, how many it takes in all.
TAKEN_INSTANCES = {
    "authors": 20,
    "auto": 1200,
    "casteigts": 183,
    "dfs": 1200,
    "feedback_edge": 197,
    "inclusion_exclusion": 116,
    "membership_width": 197,
    "paper": 1069,
    "polynomial": 59,
    "program": 25,
    "random_walk": 1200,
    "representative_sets": 116,
    "sieve": 1200,
    "timed_feedback": 95,
}


@pytest.mark.slow
def test_each_algorithm_takes_what_it_always_took():
    instances = [random_instance(problem, seed) for problem in PATH_PROBLEMS for seed in range(100)]
    queries = [
        (graph, next(questions.queries(graph, each.problem, each.keys, 0)))
        for each, graph in zip(instances, map(graph_of, instances), strict=True)
    ]
    for name in algorithms.names():
        taken = [each[1].problem for each in queries if algorithms.refusal(name, *each) is None]
        assert ({*taken}, len(taken)) == ({*TAKEN[name]}, TAKEN_INSTANCES[name]), name


@pytest.mark.parametrize("algorithm", algorithms.names())
@pytest.mark.parametrize("change", [{"objective": "cost"}, {"output": "other"}, {"budget": 1}])
def test_what_is_not_declared_is_refused(algorithm, change):
    graph = graph_of(Instance(3, [(0, 1, 1, 0)]))
    query = next(questions.queries(graph, "reach", {"source": 0}, 0))
    assert algorithms.refusal(algorithm, graph, query) is None
    assert algorithms.refusal(algorithm, graph, replace(query, **change)) is not None


@pytest.mark.slow(sanitized=True)
@pytest.mark.parametrize(
    ("algorithm", "problem"), [(name, problem) for name in ALGORITHMS for problem in TAKEN[name]]
)
@given(seed=seeds)
def test_agrees_with_brute_force(algorithm, problem, seed):
    instance = random_instance(problem, seed)
    while algorithm not in TAKE_EVERYTHING and not takes(algorithm, instance):
        instance = random_instance(problem, seed := seed + 1)
    isas = supported_isas()
    check(algorithm, instance, seed=seed, isa=isas[seed % len(isas)], threads=1 + seed % 7 // 6)


@pytest.mark.parametrize("problem", PATH_PROBLEMS)
def test_random_instances_have_both_answers(problem):
    yes = sum(bool(brute_force.solutions(random_instance(problem, seed))) for seed in range(100))
    assert 15 <= yes <= 90


def edges(*triples):
    return [(*triple, 0) for triple in triples]


CHAIN = edges((0, 1, 1), (1, 2, 1), (2, 3, 1))
FIGURE_19 = edges((0, 1, 1), (1, 2, 2), (2, 3, 3), (3, 1, 4), (1, 4, 5))
EDGE_CASES = {
    "chain at one time": (CHAIN, {"delta": 5}, [(1, 1, 1), (2, 1, 2), (3, 1, 3)]),
    "a walk but no path": (FIGURE_19, {"delta": 2}, [(1, 1, 1), (2, 2, 2), (3, 3, 3)]),
    "no waiting": (edges((0, 1, 1), (1, 2, 1), (2, 3, 2)), {"delta": 0}, [(1, 1, 1), (2, 1, 2)]),
    "k above n": (CHAIN, {"k": 1000}, [(1, 1, 1), (2, 1, 2), (3, 1, 3)]),
    "exactly k above n": (CHAIN, {"k": 1000, "exact": True}, []),
    "a source with no arcs": (CHAIN, {"source": 4}, []),
    "only a loop": (edges((0, 0, 1)), {}, []),
    "no edges": ([], {}, []),
    "extreme times": (
        edges((0, 1, 2**63 - 9), (1, 2, 2**63 - 3), (1, 3, 2**63 - 2)),
        {"delta": 6},
        [(1, 2**63 - 9, 1), (2, 2**63 - 3, 2)],
    ),
}


@pytest.mark.parametrize("isa", supported_isas())
@pytest.mark.parametrize("case", EDGE_CASES)
@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_edge_cases(algorithm, case, isa):
    arcs, keys, expected = EDGE_CASES[case]
    reach = Instance(5, arcs, keys={"source": 0} | keys)
    assert brute_force.rows(reach) == expected
    paths = [
        Instance(5, arcs, problem="path", keys=reach.keys | {"target": target})
        for target in range(5)
        if target != reach.keys["source"]
    ]
    for instance in (reach, *paths):
        if algorithm in TAKE_EVERYTHING or takes(algorithm, instance):
            check(algorithm, instance, isa=isa)
