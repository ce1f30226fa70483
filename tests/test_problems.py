"""From keys to a query, and the Python interface around it."""

import dataclasses

import pytest

import rrx
from rrx import questions, verify
from rrx.checking.brute_force import Instance
from rrx.checking.instances import graph_of
from rrx.graph import Arcs, Defaults

EDGES = [(0, 1, 1, 0), (1, 2, 2, 1), (2, 3, 5, 0), (1, 0, 2, 0), (0, 3, 9, 0), (1, 3, 1, 0)]
GRAPH = graph_of(Instance(4, EDGES, colors=[["red"], ["red"], ["blue"], ["green"]]))


@pytest.mark.parametrize(
    ("problem", "keys", "message"),
    [
        ("raech", {}, "Did you mean 'reach'"),
        ("reach", {"algorithm": "seive"}, "Did you mean 'sieve'"),
        ("reach", {"detla": 1}, "Did you mean 'delta'"),
        ("reach", {"options": {"layout": "genf1"}}, "of algorithm auto 'layout'. Known: none"),
        ("reach", {"options": "genf1"}, "options must be a dict"),
        ("reach", {"source": 9}, "source '9' is not a vertex"),
        ("reach", {"source": "007"}, "source '007' is not a vertex"),
        ("reach", {"source": 10**30}, "is not a vertex"),
        ("reach", {"source": []}, "empty"),
        ("reach", {"separators": ["x"]}, "separator 'x'"),
        ("reach", {"delta": -1}, "delta must not be negative"),
        ("reach", {"delta": "15m"}, "plain numbers"),
        ("reach", {"k": 0}, "k must be at least 1"),
        ("reach", {"k": 2.5}, "k must be a whole number"),
        ("reach", {"k": None, "exact": True}, "needs k"),
        ("reach", {"strict": "yes"}, "strict must be true or false"),
        ("reach", {"target": 1}, "takes no target"),
        ("reach", {"threads": 0}, "threads"),
        ("reach", {"isa": "sse"}, "unknown isa"),
        ("path", {"source": 1, "target": 1}, "both '1'"),
        ("path", {"wildcards": 1}, "needs a motif"),
        ("temporal_path", {}, "needs k"),
        ("path_motif", {}, "needs a motif"),
        ("path_motif", {"motif": ["red", "bleu"]}, "'bleu' is not a colour.*'blue'"),
        ("path_motif", {"motif": ["red", "blue"], "k": 3}, "k=3 contradicts the motif"),
        ("colorful_path", {"k": 4}, "k=4 contradicts the graph, which has 3 colours"),
        ("vc_colorful_path", {"motif": ["red", "red"]}, "repeats a colour"),
        ("ec_temporal_path", {"times": [2, 1]}, "out of order: 1 follows 2"),
        ("ec_temporal_path", {"times": [1, 1]}, "strict"),
        ("ec_path_motif", {"times": [1, 2], "motif": ["red", "red"]}, "contradicts the 2 times"),
        ("walk", {"algorithm": "sieve"}, "These can: auto"),
    ],
)
def test_mistakes_name_their_cause(problem, keys, message):
    with pytest.raises(rrx.RrxError, match=message):
        rrx.solve(GRAPH, problem, **keys)


def test_a_graph_without_colours_says_how_to_get_them():
    with pytest.raises(rrx.RrxError, match=r"dataset\.colors"):
        rrx.solve(dataclasses.replace(GRAPH, colors=None), "rainbow_path", k=2)


def test_keys_default_to_the_data_s_own():
    defaults = Defaults(sources=(0,), target=3, separators=(1,), motif=("red", "green"))
    graph = dataclasses.replace(GRAPH, defaults=defaults)
    assert rrx.solve(graph, "path").frame.rows() == [(0, 3, 9, 9)]
    assert rrx.solve(graph, "path", separators=[]).frame["arrival"][-1] == 1
    assert rrx.solve(graph, "path_motif").frame.rows() == [(0, 3, 9, 9)]
    assert rrx.solve(graph, "reach").k == 10


def test_the_seed_draws_missing_ends():
    answers = [rrx.solve(GRAPH, "path", seed=seed, separators=[2]) for seed in (*range(30), 0)]
    ends = [(*answer.sources, answer.target) for answer in answers]
    assert ends[0] == ends[-1]
    assert set(ends) == {(0, 1), (1, 0), (0, 3), (3, 0), (1, 3), (3, 1)}


def test_a_row_of_reach_has_its_path():
    answer = rrx.solve(GRAPH, "reach", source=0, strict=True, delta=2)
    assert answer.frame.rows() == [(1, 1, 1), (2, 3, 2), (3, 5, 3)]
    assert answer.path_to(3).frame.rows() == [(0, 1, 1, 1), (1, 2, 2, 3), (2, 3, 5, 5)]


def test_the_path_of_a_row_keeps_the_separators_of_its_query():
    isolated = [1]
    answers = [rrx.solve(GRAPH, source=0, separators=each) for each in (isolated, iter([1]))]
    isolated.clear()
    for answer in answers:
        assert answer.path_to(3).frame.rows() == [(0, 3, 9, 9)]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"times": ["2024-03-01T11:00+02:00"]}, "the data's dates have none"),
        ({"times": ["2024-03-01T09:00"], "delta": "1h30m"}, "such as 15m"),
    ],
)
def test_dates_and_lengths_are_never_guessed(keys, message):
    graph = rrx.read_graph([("a", "b", "2024-03-01 09:00")])
    with pytest.raises(rrx.RrxError, match=message):
        rrx.solve(graph, "ec_temporal_path", **keys)


def test_the_fewest_wildcards_are_reported():
    answer = rrx.solve(GRAPH, "path_motif", motif=["red", "green"], source=1, wildcards=2, delta=5)
    assert (answer.stats["wildcards"], answer.k) == (0, 2)
    answer = rrx.solve(GRAPH, "path_motif", motif=["blue", "green"], source=0, wildcards=9)
    assert (answer.stats["wildcards"], answer.k) == (2, 4)


THROUGH_BLUE = [(0, 1, 1, 1), (1, 2, 2, 3), (2, 3, 5, 5)]


@pytest.mark.parametrize(
    ("problem", "keys", "arcs", "fault"),
    [
        ("path", {}, THROUGH_BLUE, None),
        ("path", {}, [(0, 3, 8, 8)], "no arc"),
        ("path", {}, [(0, 3, 9, 10)], "no arc"),
        ("path", {"source": 3, "target": 0}, [(3, 0, 9, 9)], "no arc"),
        ("path", {}, [(0, 1, 1, 1), (2, 3, 5, 5)], "jumps"),
        ("path", {"delta": 1}, THROUGH_BLUE, "waits 2"),
        ("path", {"strict": True}, [(0, 1, 1, 1), (1, 3, 1, 1)], "not strict"),
        ("path", {}, [(0, 1, 1, 1), (1, 0, 2, 2), (0, 3, 9, 9)], "repeats"),
        ("path", {"k": 3}, THROUGH_BLUE, "too long"),
        ("path", {"k": 3, "exact": True}, [(0, 3, 9, 9)], "too short"),
        ("path", {}, [(1, 3, 1, 1)], "no source"),
        ("path", {}, THROUGH_BLUE[:2], "target"),
        ("path", {"separators": [2]}, THROUGH_BLUE, "separator"),
        ("path", {"motif": ["red", "blue", "blue", "green"]}, THROUGH_BLUE, "do not match"),
        ("vc_path_motif", {"motif": ["red", "blue", "red", "green"]}, THROUGH_BLUE, "order"),
        ("ec_temporal_path", {"times": [1, 2, 6]}, THROUGH_BLUE, "other times"),
    ],
)
def test_the_verifier_finds_each_fault(problem, keys, arcs, fault):
    query = next(questions.queries(GRAPH, problem, {"source": 0, "target": 3} | keys, 0))
    found = verify.fault(GRAPH, query, Arcs.from_rows(arcs))
    assert found is None if fault is None else fault in found
