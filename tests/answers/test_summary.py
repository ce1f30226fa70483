"""An answer in words, and the warnings that it may be to another question."""

import dataclasses
import pickle
import re
import warnings

import pytest

import rrx
from rrx.answer.summary import headline

EDGES = {"source": ["a", "b", "a", "c"], "target": ["b", "c", "d", "e"], "time": [10, 12, 20, 30]}
DAYS = {"unit": "h", "origin": "2024-03-01 00:00"}


def warned(problem="reach", read=None, **keys):
    keys = ({"target": "e"} if problem == "reached_by" else {"source": "a"}) | keys
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        answer = rrx.solve(rrx.read_graph(EDGES, **read or {}), problem, **keys)
    assert [str(each.message) for each in caught] == [*answer.warnings]
    assert all(f"Warning: {message}" in str(answer) for message in answer.warnings)
    return answer.warnings


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"min_wait": 3, "delta": 2}, "min_wait exceeds delta"),
        ({"delta": 2, "read": {"vertices": {"vertex": ["b"], "min_wait": [3]}}}, "through 'b'"),
        ({"separators": ["a"]}, "a source is also a separator, so no path has it: 'a'"),
        ({"problem": "path", "target": "c", "separators": ["c"]}, "a target is also a separator"),
        ({"problem": "reached_by", "separators": "e"}, "a target is also a separator"),
        ({"start": 0, "end": 99}, "problem.start and problem.end keeps every edge"),
        ({"end": 30}, "problem.end keeps every edge; the data's times run from 10 to 30"),
        ({"start": 31}, "problem.start keeps no edge;"),
        ({"start": 13, "end": 19}, "keeps no edge;"),
        ({"start": 0, "delta": 5}, "keeps no edge that leaves the source within its waits"),
        ({"problem": "reached_by", "end": 99, "delta": 5}, "no edge that reaches the target"),
        ({"separators": {"b": 12}}, "separators is a mapping, of which only the names count"),
        ({"delta": 86400, "read": {"rank": True}}, "delta=86400 counts ranks, not seconds"),
        ({"min_wait": 60, "read": {"rank": True}}, "min_wait=60 counts ranks"),
        ({"delta": 86400, "read": {"unit": "s", "bin": 10}}, "steps of 10 s.*write delta=86400s"),
        ({"end": "2024-03-02", "read": DAYS}, "means 00:00.*write end=2024-03-02T23:59:59"),
        ({"read": {"end": 99}}, "dataset.end keeps every edge"),
        ({"read": {"start": 11}}, "problem.start makes its own waits count"),
        ({"problem": "reached_by", "read": {"end": 29}}, "problem.end makes its own waits count"),
    ],
)
def test_a_doubtful_query_gets_one_warning(arguments, message):
    (warning,) = warned(**arguments)
    assert re.search(message, warning) if ".*" in message else message in warning


@pytest.mark.parametrize(
    "arguments",
    [
        {},
        {"min_wait": 2, "delta": 2},
        {"separators": ["b"]},
        {"start": 11},
        {"start": 8, "delta": 5},
        {"end": 29},
        {"delta": 2, "read": {"rank": True}},
        {"end": "2024-03-02T00:00", "read": DAYS},
        {"end": "2024-03-21", "read": DAYS | {"unit": "d"}},
        {"start": 15, "read": {"start": 11}},
        {"problem": "reached_by", "start": 11, "end": 31, "delta": 5},
    ],
)
def test_a_sound_query_gets_none(arguments):
    assert warned(**arguments) == ()


def test_the_summary_has_the_query_the_rows_and_what_is_proved():
    answer = rrx.solve(rrx.read_graph(EDGES), "reach", source="a", start=8, delta=5)
    assert repr(answer).splitlines() == [
        "Query: reach by auto, source a, k=10, start=8, delta=5",
        "Answer: 2 vertices reached",
        "  vertex  arrival  hops",
        "  b            10     1",
        "  c            12     2",
        "Exact",
    ]


@pytest.mark.parametrize(
    ("problem", "keys", "words"),
    [
        ("reach", {"source": "a"}, "if the source may leave at any time (see start)"),
        ("reach", {"source": "a", "settle": "reached"}, "those of some path"),
        ("reach", {"source": "a", "algorithm": "random_walk"}, "Not exact"),
        ("reached_by", {"target": "e"}, "3 vertices can reach the target"),
        ("reached_by", {"target": "e"}, "if the target may be reached at any time (see end)"),
        ("temporal_path", {"k": 4}, "a path of 4 vertices, arriving at 30"),
    ],
)
def test_the_summary_says_which_question_it_answers(problem, keys, words):
    answer = rrx.solve(rrx.read_graph(EDGES), problem, **keys)
    assert words in str(answer)
    assert words in answer._repr_html_()


def test_labels_stay_text():
    graph = rrx.read_graph({"source": ["<b>"], "target": ["<i>\x1b[2J"], "time": [1]})
    answer = rrx.solve(graph, "reach", source="<b>")
    assert "\x1b" not in str(answer)
    assert "<td>&#x27;&lt;i&gt;" in answer._repr_html_()
    assert "source &lt;b&gt;" in answer._repr_html_()


def test_an_answer_is_copied_without_its_graph():
    answer = rrx.solve(rrx.read_graph(EDGES), "path", source="a", target="c")
    assert dataclasses.asdict(answer)["target"] == "c"
    copy = pickle.loads(pickle.dumps(answer))
    assert copy.frame.equals(answer.frame)
    with pytest.raises(rrx.RrxError, match="plot needs the graph"):
        copy.plot()


def test_a_picture_says_what_is_unproved_and_what_is_doubtful():
    with pytest.warns(UserWarning, match="min_wait"):
        answer = rrx.solve(rrx.read_graph(EDGES), source="a", settle="reached", min_wait=3, delta=2)
    assert "may not be the best. Warning: " in headline(answer)[1]


def test_the_counts_of_isolate_are_not_called_exact_beyond_k():
    answer = rrx.solve(rrx.read_graph(EDGES), "isolate", budget=1, k=2)
    assert "The counts are exact for paths of at most 2 vertices" in str(answer)


@pytest.mark.parametrize(("problem", "end"), [("reach", "source"), ("reached_by", "target")])
def test_an_end_that_the_seed_drew_is_pointed_out(problem, end):
    graph = rrx.read_graph(EDGES)
    assert f"No {end} was given" in str(rrx.solve(graph, problem))
    assert "was given" not in str(rrx.solve(graph, problem, **{end: "b"}))
