"""Answers in a report: their measures, their rows, and their null models."""

from datetime import UTC, datetime

import polars as pl
import pytest
from reports import Page, drawn, legend, row, store, table

from rrx.errors import RrxError
from rrx.experiments import render
from rrx.experiments.compaction import compact

REACH = {"x": "problem.delta", "y": "answer.rows"}


def reach(hops, delta="1h", shuffle=None, **columns):
    vertices = pl.Series([f"v{it}" for it in range(len(hops))], dtype=pl.String)
    answer = pl.DataFrame({"vertex": vertices, "hops": pl.Series(hops, dtype=pl.Int64)})
    point = {"problem.delta": delta, "dataset.shuffle": shuffle}
    return row("auto", point=point, **{"answer": answer, "exact": True} | columns)


def values(path):
    return [[*it.values()][1:3] for it in table(path)]


def test_waits_are_sorted_and_spaced_by_their_length(tmp_path):
    waits = {"2h": 3, None: 4, "30m": 2, 90: 1}
    runs = [reach([1] * count, delta) for delta, count in waits.items()]
    store(tmp_path, runs, plots=[REACH | {"x": "delta"}])
    render(tmp_path)
    assert values(tmp_path / "mine/mine.csv") == [
        ["90", "1"],
        ["1800.0", "2"],
        ["7200.0", "3"],
        ["", "4"],
    ]
    (axes,) = drawn(tmp_path)["mine"]
    assert [*axes.lines[0].get_xdata()[:3]] == [90, 1800, 7200]
    assert [it.get_text() for it in axes.get_xticklabels()] == ["90", "30m", "2h", "∞"]


@pytest.mark.parametrize(
    ("statistic", "value"), [("mean", 3), ("median", 2), ("sum", 9), ("max", 6)]
)
@pytest.mark.slow
def test_a_measure_of_an_answer_is_plotted_also_from_a_compact_copy(tmp_path, statistic, value):
    plot = REACH | {"y": f"answer.{statistic}.hops"}
    store(tmp_path / "whole", [reach([1, 2, 6], stats="{}")], plots=[plot])
    compact(tmp_path / "whole", tmp_path / "copy")
    assert values(tmp_path / "copy/mine/mine.csv") == [["3600.0", f"{value}.0"]]
    assert not list(tmp_path.glob("copy/mine/answer*"))


@pytest.mark.parametrize(
    ("y", "message"),
    [
        ("answer.mean.hop", "Did you mean 'hops'"),
        ("answer.mean.vertex", "no number"),
        ("answer.avg.hops", "unknown statistic"),
        ("answer.row", "answer.rows"),
    ],
)
def test_a_bad_measure_is_named(tmp_path, y, message):
    store(tmp_path, [reach([1])], plots=[REACH | {"y": y}])
    with pytest.raises(RrxError, match=message):
        render(tmp_path)


def test_an_answer_that_is_not_exact_shows_as_such(tmp_path):
    runs = [reach([1]), reach([1, 1], "2h", status="timeout", exact=False, time_limit=1.0)]
    store(tmp_path, runs, plots=[REACH])
    render(tmp_path)
    notes = [it["Vertices reached, median, note"] for it in table(tmp_path / "mine/mine.csv")]
    assert notes == ["", "not exact"]
    assert "not exact" in legend(drawn(tmp_path)["mine"][0])
    assert "(not exact)" not in (tmp_path / "mine/answer-main-1.md").read_text(encoding="utf-8")
    assert "(not exact)" in (tmp_path / "mine/answer-main-2.md").read_text(encoding="utf-8")


def test_a_small_grid_shows_its_answers_and_labels_stay_text(tmp_path):
    times = [datetime(2020, 1, day, tzinfo=UTC) for day in (2, 1)]
    text = pl.DataFrame({"vertex": ["<script>", "=1+1"], "arrival": times})
    numbers = pl.DataFrame({"vertex": [1365], "arrival": [123456.789]})
    store(tmp_path, [row(answer=text, grid="text"), row(answer=numbers, grid="a/b")])
    page = Page(render(tmp_path))
    assert "script" not in page.tags
    assert "1365123456.789" in page.text
    assert [it["vertex"] for it in table(tmp_path / "mine/answer-text.csv")] == [
        "'=1+1",
        "<script>",
    ]


def test_a_large_grid_shows_no_answers(tmp_path):
    store(tmp_path, [reach([1], delta) for delta in range(13)])
    render(tmp_path)
    assert not list(tmp_path.glob("mine/answer*"))


def null_model(**observed):
    """Nine draws that reach 1 to 9 vertices, and an observed 8."""
    draws = [reach([1] * count, shuffle="times", seed=count) for count in range(1, 10)]
    return [reach([1] * 8, **observed), *draws]


def p_values(folder):
    render(folder)
    (found,) = table(folder / "mine/p_values.csv")
    return found


@pytest.mark.parametrize("plots", [None, [REACH], [REACH | {"x": "dataset.shuffle"}]])
@pytest.mark.parametrize("grid", ["main", "apart"])
@pytest.mark.slow
def test_an_observed_value_is_tested_against_its_null_model(tmp_path, plots, grid):
    store(tmp_path, null_model(grid=grid), plots=plots)
    found = p_values(tmp_path)
    expected = {"observed": 8, "draws": 9, "null_low": 1.2, "null_median": 5, "null_high": 8.8}
    expected |= {"p_greater": 0.3, "p_less": 0.9, "p_value": 0.6}
    assert {key: float(found[key]) for key in expected} == pytest.approx(expected)
    assert "Two-sided p" in Page(tmp_path / "index.html").text
    ((axes,),) = drawn(tmp_path).values()
    assert [*legend(axes)] == ["observed", "shuffled times"]


def test_a_draw_that_timed_out_never_lowers_a_p_value(tmp_path):
    stopped = reach([1], shuffle="times", seed=10, status="timeout", exact=False, time_limit=1.0)
    store(tmp_path, [*null_model(), stopped])
    found = p_values(tmp_path)
    assert [float(found[it]) for it in ("p_greater", "p_less")] == pytest.approx([4 / 11, 10 / 11])


def test_a_partial_observed_answer_has_no_p_value(tmp_path):
    store(tmp_path, null_model(status="timeout", exact=False, time_limit=1.0))
    found = p_values(tmp_path)
    assert (found["p_value"], found["observed, note"]) == ("", "not exact")
