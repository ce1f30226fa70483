"""The sentences for the methods of a paper."""

from dataclasses import replace

import numpy as np
import pytest

import rrx
from rrx import algorithms
from rrx.answer import methods
from rrx.checking.instances import PATH_PROBLEMS, graph_of, random_instance
from rrx.questions import QUESTIONS

GRAPH = rrx.read_graph({"source": [0, 0, 2, 1], "target": [1, 2, 1, 3], "time": [1, 4, 5, 6]})


def test_they_name_the_question_the_data_the_algorithm_and_the_version():
    graph = replace(GRAPH, citation='Doe, "A ward"')
    assert rrx.reach(graph, [0, 2], k=3, delta=2, end=5, algorithm="dfs").methods == (
        "We found the vertices that can be reached by a restless temporal path from 0 or 2, with "
        "at most 3 vertices on a path, a wait of at most 2 time units at each vertex and no "
        "arrival after 5. Restless means that each wait at a vertex is within limits (Casteigts, "
        'Himmel, Molter and Zschoche, "Finding temporal paths under waiting time constraints"). '
        'The network has 4 vertices and 4 directed temporal edges (Doe, "A ward"). We used rrx '
        f"{rrx.__version__}, with its algorithm dfs: exhaustive depth-first search. The result is "
        "exact."
    )


def test_every_question_and_algorithm_has_its_words():
    assert QUESTIONS.keys() <= methods._GOALS.keys()
    assert {*algorithms.names()} <= methods._ALGORITHMS.keys()


@pytest.mark.filterwarnings("ignore::rrx.errors.QueryWarning")
@pytest.mark.parametrize("problem", PATH_PROBLEMS)
def test_every_key_is_put_in_words(problem):
    for seed in range(5):
        instance = random_instance(problem, seed)
        text = rrx.solve(graph_of(instance), problem, **instance.keys, threads=1).methods
        assert not {*"={}`"} & {*text}
        assert ("algebraic fingerprints" in text) == (not QUESTIONS[problem].restless)


@pytest.mark.parametrize(
    ("problem", "keys", "words"),
    [
        (
            "risk",
            {"source": 0, "transmission": 0.5, "seed": 7},
            "seed 7. The result is an estimate",
        ),
        ("reach", {"source": 0, "algorithm": "random_walk"}, "The result is not exact"),
        ("reach", {"source": 0, "time_limit": 1e-9}, "at the time limit"),
        ("reach", {"source": 0, "settle": "reached"}, "may not be the best"),
        (
            "reached_by",
            {"target": [1, 3], "start": 2},
            "to any of 1, 3, with no departure before 2",
        ),
        ("isolate", {"budget": 1}, "greedy heuristic"),
        (
            "reach_sizes",
            {"direction": "backward", "walks": True},
            "reach it by a restless temporal walk",
        ),
    ],
)
def test_they_say_what_is_special(problem, keys, words):
    assert words in rrx.solve(GRAPH, problem, **keys).methods


def test_the_waits_of_the_data_are_named_unless_a_key_replaces_them():
    graph = replace(GRAPH, max_wait=np.full(4, 2))
    assert "the data's own longest waits" in rrx.reach(graph, 0).methods
    assert "the data's own" not in rrx.reach(graph, 0, delta=3).methods
