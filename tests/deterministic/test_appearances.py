import random
from itertools import combinations, product

import pytest
from hypothesis import given, settings
from properties import seeds

import rrx
from rrx.algorithms.deterministic import appearances, limits
from rrx.algorithms.deterministic.appearances import small_set
from rrx.algorithms.deterministic.forest import Forest
from rrx.checking.brute_force import Instance
from rrx.checking.instances import graph_of
from rrx.errors import RrxError
from rrx.generators import generate
from rrx.resources import Resources

TRIANGLE = graph_of(Instance(3, [(0, 1, 1, 0), (1, 2, 2, 0), (0, 2, 3, 0)], directed=False))


def leaves_a_forest(instance, removed):
    kept = [arc for arc in instance.arcs() if not {(arc[0], arc[2]), (arc[1], arc[3])} & removed]
    tree = list(range(instance.n))
    for one, other in {(min(arc[:2]), max(arc[:2])) for arc in kept if arc[0] != arc[1]}:
        if tree[one] == tree[other]:
            return False
        tree = [tree[one] if it == tree[other] else it for it in tree]
    return True


@pytest.mark.slow(sanitized=True)
@settings(max_examples=30)
@given(seed=seeds)
def test_the_set_found_is_a_minimum(seed):
    rng = random.Random(seed)
    edges = [(*rng.sample(range(6), 2), rng.randrange(2), rng.random() < 0.2) for _ in range(11)]
    instance = Instance(6, edges, directed=rng.random() < 0.5)
    with pytest.MonkeyPatch.context() as patch:  # on a busy machine, importing SciPy takes seconds
        patch.setattr(appearances, "SOLVER_SECONDS", 600)
        patch.setattr(appearances, "_SECONDS_PER_ROUND", 600)
        found, least = small_set(graph_of(instance), Resources.granted())
    assert len(found) == least
    assert leaves_a_forest(instance, set(found))
    smaller = combinations(product(range(6), range(3)), len(found) - 1) if found else ()
    assert not any(leaves_a_forest(instance, set(each)) for each in smaller)


@given(seed=seeds)
def test_disjoint_paths_are_the_shortest_that_exist(seed):
    rng = random.Random(seed)
    parents = {vertex: rng.randrange(vertex) for vertex in range(1, 12)}
    forest = Forest(parents.items())

    def some_path():
        path = [rng.randrange(12)]
        for _ in range(rng.randrange(4)):
            path += [it for it in [rng.choice(forest.neighbours[path[-1]])] if it not in path]
        return path if rng.random() < 0.95 else []

    families = [[some_path() for _ in range(rng.randint(1, 3))] for _ in range(4)]
    joined = ([vertex for path in paths for vertex in path] for paths in product(*families))
    sizes = [len(vertices) for vertices in joined if len(set(vertices)) == len(vertices)]
    picks = forest.disjoint_paths(families, limits.Cost("", "", 0, 0).admit(Resources.granted(), 1))
    assert (picks is not None) == bool(sizes)
    if sizes:
        vertices = [v for family, pick in zip(families, picks, strict=True) for v in family[pick]]
        assert len(set(vertices)) == len(vertices) == min(sizes)


def test_a_given_set_is_the_parameter():
    options = {"feedback_set": [[1, 1], ["2", 3]]}
    answer = rrx.solve(TRIANGLE, "reach", "timed_feedback", source=0, options=options)
    assert answer.frame.rows() == [(1, 1, 1), (2, 2, 2)]
    assert answer.stats["parameter"] == 2


@pytest.mark.parametrize(
    ("given_set", "words"),
    [
        ([], "leaves 1 cycle"),
        ([[1, 3]], "leaves 1 cycle"),
        ([[7, 1]], "'7' is not a vertex"),
        ([1, 1], "pairs"),
        ([[[], 1]], "pairs"),
        ([[1, "noon"]], "feedback_set"),
    ],
)
def test_a_wrong_set_is_refused(given_set, words):
    with pytest.raises(RrxError, match=words):
        rrx.solve(TRIANGLE, "reach", "timed_feedback", options={"feedback_set": given_set})


def test_a_set_that_is_not_shown_minimum_says_so(monkeypatch):
    monkeypatch.setattr(appearances, "SOLVER_SECONDS", 0)
    graph = generate("sat", formula=[[1, 2], [-1], [-2, 1]])
    answer = rrx.solve(graph, "path", "timed_feedback", k=None)
    assert not answer.found
    assert answer.stats["parameter_at_least"] < answer.stats["parameter"]
