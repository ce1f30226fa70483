"""`paths` and `cycles`."""

from collections import Counter

import numpy as np
import polars as pl
import pytest
from all_paths import all_meet_often, all_paths, random_case, repeated_chain, shrunk_if
from crowded import on
from hypothesis import given
from properties import seeds

import rrx
from rrx import questions, verify
from rrx.errors import MemoryLimitError
from rrx.native import cpu
from rrx.questions import listings
from rrx.resources import Resources

both = pytest.mark.parametrize("problem", ["paths", "cycles"])


def grouped(frame):
    """The rows of each path, whose numbers must run from 0."""
    found = []
    for number, *row in frame.rows():
        if number == len(found):
            found.append(())
        assert number == len(found) - 1
        found[-1] += (tuple(row),)
    return found


@both
@given(seed=seeds)
def test_a_listing_has_every_path_once_with_its_own_edges(problem, seed):
    case = random_case(problem, seed)
    expected = sorted(all_paths(case, problem == "cycles"))
    with shrunk_if(seed % 3 and len(expected) < 200):  # or its tiny batches would take long
        answer = getattr(rrx, problem)(case.graph(), **case.keys, limit=None, threads=1)
    assert answer.frame.columns == [problem[:-1], "source", "target", "time", "arrival", "row"]
    assert sorted(grouped(answer.frame)) == expected, case
    assert answer.exact


@both
@given(seed=seeds)
def test_each_route_comes_once_with_its_whole_count(problem, seed):
    case = random_case(problem, seed)
    with shrunk_if(seed % 2):
        frame = getattr(rrx, problem)(case.graph(), **case.keys, routes=True, threads=1).frame
    paths = all_paths(case, problem == "cycles")
    counts = Counter(tuple(arc[:2] for arc in path) for path in paths)
    expected = [tuple((*hop, count) for hop in route) for route, count in counts.items()]
    assert frame.columns == ["route", "source", "target", "count"]
    assert sorted(grouped(frame)) == sorted(expected), case


@pytest.mark.threads
@pytest.mark.skipif(not cpu.HAS_OPENMP, reason="built without OpenMP")
@both
@pytest.mark.parametrize("routes", [False, True])
def test_the_order_depends_on_no_thread(problem, routes, shrunk):
    for seed in range(8):
        case = random_case(problem, seed)
        graph, keys = case.graph(), case.keys | {"routes": routes, "limit": 60}
        alone = rrx.solve(graph, problem, **keys, threads=1)
        for threads in (2, 5):
            together = rrx.solve(graph, problem, **keys, **on(threads))
            assert together.frame.equals(alone.frame), case
            assert together.exact == alone.exact


@pytest.mark.parametrize("limit", [0, 1, 26, 27, 28])
def test_the_answer_says_whether_the_limit_left_a_path_out(limit, shrunk):
    graph = repeated_chain(3, 3)
    answer, whole = rrx.paths(graph, 0, 3, limit=limit), rrx.paths(graph, 0, 3)
    assert answer.frame.equals(whole.frame.head(3 * limit))
    assert answer.exact == (limit >= 27) != answer.stats["stopped_at_limit"]
    assert (f"stopped at limit={limit}" in str(answer)) == (limit < 27)
    assert not answer.timed_out


def test_the_default_limit_is_named():
    answer = rrx.cycles(repeated_chain(2, 400, closed=True))
    assert answer.frame["cycle"].max() == 99_999
    assert "the first 100,000 cycles" in str(answer)
    assert "limit=100000" in str(answer)


def test_a_time_limit_leaves_the_first_paths():
    graph = all_meet_often()
    answer = rrx.paths(graph, 0, limit=None, time_limit=0.05)
    assert answer.timed_out
    assert "there may be more paths" in str(answer)
    assert answer.frame.equals(rrx.paths(graph, 0, limit=answer.stats["listed"]).frame)


@pytest.mark.parametrize("suffix", ["csv", "parquet"])
def test_rows_stream_to_a_file(suffix, tmp_path, monkeypatch, shrunk):
    monkeypatch.setattr(listings, "KEPT_ROWS", 10)
    graph, file = repeated_chain(3, 3), tmp_path / f"paths.{suffix}"
    answer, whole = rrx.paths(graph, 0, answer=file), rrx.paths(graph, 0).frame
    assert getattr(pl, f"read_{suffix}")(file).equals(whole)
    assert 10 <= len(answer.frame) < 20 < len(whole) == answer.stats["rows"]
    assert "only the file" in str(answer)
    assert [*tmp_path.iterdir()] == [file]


@pytest.mark.slow
@pytest.mark.parametrize("suffix", ["csv", "parquet"])
def test_counts_of_routes_widen_as_they_stream(suffix, tmp_path, shrunk):
    file = tmp_path / f"routes.{suffix}"
    answer = rrx.paths(repeated_chain(45, 9), 0, routes=True, answer=file)
    read = pl.read_csv(file, infer_schema=False) if suffix == "csv" else pl.read_parquet(file)
    expected = [str(9**hops) for hops in range(1, 46) for _ in range(hops)]
    assert read["count"].to_list() == answer.frame["count"].to_list() == expected
    assert [*tmp_path.iterdir()] == [file]


def test_a_file_that_cannot_be_written_is_named(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(rrx.RrxError, match=r"answer must name a \.csv"):
        rrx.cycles(repeated_chain(2, 1), answer=tmp_path / "cycles.txt")
    with pytest.raises(rrx.RrxError, match="cannot write"):
        rrx.cycles(repeated_chain(2, 1), answer=tmp_path / "file" / "cycles.csv")


def test_a_listing_too_long_for_the_memory_says_what_to_do(monkeypatch):
    monkeypatch.setattr(Resources, "free_memory", lambda _: 2**25)
    with pytest.raises(MemoryLimitError, match="name a file as answer"):
        rrx.paths(repeated_chain(30, 3), 0, limit=None)


@pytest.mark.parametrize(
    ("edges", "changes", "fault"),
    [
        ([0, 1, 3], {}, None),
        ([0, 1, 3], {"claimed": [0, 1, 4]}, "edge 4 is not the arc"),
        ([0, 1, 3], {"span": 2}, "exceeds the span"),
        ([0, 1, 3], {"closed": False}, "repeats a vertex"),
        ([0, 1], {}, "no cycle"),
        ([0, 1, 2, 5], {}, "repeats a vertex"),
        ([0, 1, 4], {}, "waits"),
    ],
)
def test_the_verifier_finds_each_fault(edges, changes, fault):
    rows = [(0, 1, 0), (1, 2, 1), (2, 1, 2), (2, 0, 3), (2, 0, 4), (1, 0, 4)]
    graph = rrx.Graph.from_ids(range(9), *zip(*rows, strict=True))
    query = next(questions.queries(graph, "cycles", {"delta": 2}, 0))
    given = {"claimed": edges, "span": 9, "closed": True} | changes
    arcs, claimed = graph.arcs().take(np.array(edges)), np.array(given.pop("claimed"))
    found = verify.listed_fault(graph, query, arcs, claimed, np.array([len(edges)]), **given)
    assert found is None if fault is None else fault in found


def test_every_listed_path_goes_through_the_verifier(monkeypatch):
    monkeypatch.setattr(verify, "listed_fault", lambda *_: "it is made up")
    with pytest.raises(AssertionError, match="it is made up"):
        rrx.paths(repeated_chain(2, 1), 0)
