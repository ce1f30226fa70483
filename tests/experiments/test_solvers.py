"""The comparison of solvers, against values computed by hand."""

import json
import re

import pytest
from PIL import Image
from reports import Page, drawn, legend, row, store, table

from rrx.errors import RrxError
from rrx.experiments import render
from rrx.experiments.rendering.section import renderer

STOPPED = {"status": "timeout", "time_limit": 7.0}


def race(**more):
    """sieve takes 1, 3 and 7 s. dfs takes 3 and 1 s, and then times out."""
    times = {"sieve": (1.0, 3.0, 7.0), "dfs": (3.0, 1.0, 7.5)}
    return [
        row(name, n, time, found=True, time_limit=7.0) | (STOPPED if time > 7 else {}) | more
        for name in times
        for n, time in zip((10, 20, 30), times[name], strict=True)
    ]


def summary(folder):
    render(folder)
    return {
        it.pop("algorithm"): [float(value) if value else None for value in it.values()]
        for it in table(folder / "mine/summary.csv")
    }


def test_the_summary_has_counts_par2_and_the_shifted_geometric_mean(tmp_path):
    store(tmp_path, race(), limit=7)
    # The cube root of 2 × 4 × 8 is 4.
    assert summary(tmp_path) == {
        "sieve": pytest.approx([3, 3, 11 / 3, 3, 0, 0]),
        "dfs": pytest.approx([3, 2, (3 + 1 + 14) / 3, 3, 0, 0]),
    }
    heads = (tmp_path / "mine/summary.csv").read_text().splitlines()[0]
    assert heads.startswith("algorithm,instances,solved,par2,shifted_geomean")
    assert r"dfs & 3 & 2 & 6 & 3 & 0 & 0 \\" in (tmp_path / "mine/summary.tex").read_text()
    assert "PAR2" in Page(tmp_path / "index.html").text


def test_a_row_that_finished_after_the_reports_limit_is_a_timeout(tmp_path):
    store(tmp_path, race(), limit=2)
    for counts in summary(tmp_path).values():
        assert counts[:3] == pytest.approx([3, 1, (1 + 4 + 4) / 3])
    times = [it["Median time (s)"] for it in table(tmp_path / "mine/points.csv")]
    assert times == ["1.0", "2.0", "2.0", "2.0", "1.0", "2.0"]


def test_a_solver_that_ignored_its_limit_has_timed_out_also_under_an_old_plan(tmp_path):
    store(tmp_path, [row(solve_s=2.5, time_limit=1.0, found=True)])
    assert summary(tmp_path)["sieve"][:3] == [1, 0, 2]


@pytest.mark.parametrize("limit", [60, None])
def test_a_timeout_under_a_shorter_limit_is_no_result_and_favours_nobody(tmp_path, limit):
    store(tmp_path, race(), limit=limit)
    assert {it: counts[:3] for it, counts in summary(tmp_path).items()} == {
        "sieve": [2, 2, 2],
        "dfs": [2, 2, 2],
    }
    assert table(tmp_path / "mine/points.csv")[-1]["Median time (s), note"] == "not run"
    assert "under a shorter limit" in Page(tmp_path / "index.html").text


def test_repeats_of_one_instance_count_once_by_their_median(tmp_path):
    times = {"a": (1.0, 2.0, 9.0), "b": (1.0, 8.0, 9.0)}
    runs = [
        row(solve_s=time, seed=seed, instance=name, found=True)
        for name in times
        for seed, time in enumerate(times[name])
    ]
    store(tmp_path, runs, limit=7)
    assert summary(tmp_path)["sieve"][:3] == [2, 1, (2 + 14) / 2]


def test_the_summary_counts_the_instances_on_which_solvers_differ(tmp_path):
    runs = [row(name, exact=True, answer_digest=name) for name in ("sieve", "dfs")]
    store(tmp_path, [*runs, row(n=5)])
    assert [counts[-1] for counts in summary(tmp_path).values()] == [1, 1]


def test_a_split_query_has_the_limit_for_each_part(tmp_path):
    run = row(solve_s=3.0, found=True)
    run["config"] = json.dumps(json.loads(run["config"]) | {"parts": 4})
    store(tmp_path, [run], limit=1)
    assert summary(tmp_path)["sieve"][:3] == [1, 1, 3]


def test_a_failure_is_unsolved_and_without_a_limit_has_no_penalty(tmp_path):
    runs = [row(), row(n=5, status="error"), row(n=6, status="missing_data")]
    store(tmp_path / "limit", runs, limit=10)
    store(tmp_path / "none", runs)
    assert summary(tmp_path / "limit")["sieve"][:3] == [2, 1, 10.5]
    assert summary(tmp_path / "none")["sieve"][:4] == [2, 1, None, None]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "sieve", "dfs"),
    [
        ("cactus", [(1, 1), (3, 2), (7, 3)], [(1, 1), (3, 2)]),
        ("profile", [(1, 2 / 3), (3, 1)], [(1, 1 / 3), (3, 2 / 3)]),
    ],
)
def test_a_line_of_steps_has_its_values(tmp_path, kind, sieve, dfs):
    store(tmp_path, race(), plots=[{"kind": kind}], limit=7)
    render(tmp_path)
    listed = [[*it.values()] for it in table(tmp_path / "mine/mine.csv")]
    (axes,) = drawn(tmp_path)["mine"]
    for line, (name, steps) in zip(axes.lines, {"sieve": sieve, "dfs": dfs}.items(), strict=False):
        assert [(float(x), float(y)) for it, x, y in listed if it == name] == steps
        assert [*zip(*line.get_data(), strict=True)][1:-1] == steps


def test_a_profile_counts_an_instance_that_nobody_solved_and_none_that_one_lacks(tmp_path):
    more = [row(name, 40, 7.0, **STOPPED) for name in ("sieve", "dfs")] + [row("dfs", 50)]
    store(tmp_path, race() + more, plots=[{"kind": "profile"}], limit=7)
    assert "they share 4" in Page(render(tmp_path)).text
    assert [it["share"] for it in table(tmp_path / "mine/mine.csv")] == [
        "0.5",
        "0.75",
        "0.25",
        "0.5",
    ]


@pytest.mark.parametrize("axes", [{}, {"x": "sieve"}, {"y": "dfs"}, {"x": "sieve", "y": "dfs"}])
@pytest.mark.slow
def test_a_scatter_plot_pairs_instances_and_sets_timeouts_apart(tmp_path, axes):
    store(tmp_path, race(), plots=[{"kind": "scatter", **axes}], limit=7)
    render(tmp_path)
    pairs = [(it["x"], it["y"], it["y, note"]) for it in table(tmp_path / "mine/mine.csv")]
    assert pairs == [("1.0", "3.0", ""), ("3.0", "1.0", ""), ("7.0", "7.0", "lower bound")]
    solved, unsolved = drawn(tmp_path)["mine"][0].lines[:2]
    assert solved.get_xydata().tolist() == [[1, 3], [3, 1]]
    assert unsolved.get_ydata()[0] > 7


@pytest.mark.parametrize("kind", ["cactus", "profile", "scatter"])
def test_a_comparison_in_which_nothing_finished_says_so(tmp_path, kind):
    store(tmp_path, race(**STOPPED), plots=[{"kind": kind}], limit=7)
    assert "solved" in drawn(tmp_path)["mine"][0].texts[0].get_text()


@pytest.mark.parametrize(
    ("plot", "message"),
    [
        ({"kind": "cactos"}, "Did you mean 'cactus'"),
        ({"kind": "profile", "x": "n"}, "unknown key 'x'"),
        ({"kind": "scatter", "x": "seive"}, "Did you mean 'sieve'"),
        ({"kind": "cactus", "y": "dataset"}, "must be a number"),
        ({"kind": "cactus", "width": "wide"}, "inches"),
    ],
)
def test_a_bad_comparison_is_named(tmp_path, plot, message):
    store(tmp_path, race(), plots=[plot])
    with pytest.raises(RrxError, match=message):
        render(tmp_path)


@pytest.mark.slow
def test_a_solver_has_one_name_and_one_colour_and_a_heuristic_is_marked(tmp_path):
    runs = race() + [row("guess.py", n, exact=False) for n in (10, 20, 30)]
    alone = {"x": "n", "series": "algorithm", "where": {"algorithm": "guess.py"}}
    plots = [{"x": "n"}, alone, {"kind": "cactus"}, {"kind": "profile"}]
    store(tmp_path, runs, experiment={"plots": plots, "display_names": {"guess.py": "A & B"}})
    legends = [legend(axes) for (axes,) in drawn(tmp_path).values()]
    assert len({it["A & B (heuristic)"].get_color() for it in legends}) == 1
    assert len({legends[0][it].get_color() for it in ("sieve", "dfs", "A & B (heuristic)")}) == 3
    assert summary(tmp_path)["guess.py"][-2] == 3
    assert r"A \& B (heuristic)" in (tmp_path / "mine/summary.tex").read_text()


def test_timeout_marks_stand_side_by_side(tmp_path):
    runs = [row(name, 10, 7.0, **STOPPED) for name in ("sieve", "dfs", "auto")]
    store(tmp_path, runs, plots=[{"x": "n"}])
    (axes,) = drawn(tmp_path)["mine"]
    marks = [it for it in axes.lines if it.get_marker() == "^" and len(it.get_xdata())]
    left, middle, right = sorted(it.get_transform().transform((10, 7))[0] for it in marks)
    assert min(middle - left, right - middle) >= marks[0].get_markersize() / 72 * axes.figure.dpi


@pytest.mark.slow
@pytest.mark.parametrize(("plot", "inches"), [({}, 3.4), ({"facet": "algorithm", "width": 5}, 5)])
def test_a_figure_fits_a_column_and_has_no_type_3_font(tmp_path, plot, inches):
    store(tmp_path, race(), plots=[{"kind": "cactus", **plot}])
    render(tmp_path)
    picture = Image.open(tmp_path / "mine/mine.png")
    assert picture.width / picture.info["dpi"][0] == pytest.approx(inches, abs=0.01)
    fonts = re.findall(rb"/Subtype /(Type\d)", (tmp_path / "mine/mine.pdf").read_bytes())
    assert set(fonts) == {b"Type0"}


def test_a_plot_may_take_the_name_of_the_summary(tmp_path):
    store(tmp_path, race(), plots=[{"x": "n", "name": "summary"}])
    render(tmp_path)
    assert "par2" in table(tmp_path / "mine/summary_.csv")[0]


def test_an_added_solver_is_in_panels_that_name_other_algorithms(tmp_path):
    plot = {"x": "n", "where": {"algorithm": "sieve"}, "facet": "algorithm"}
    store(tmp_path, race(), plots=[plot], with_algorithm=["dfs"])
    (axes,) = drawn(tmp_path)["mine"]
    assert {"sieve", "dfs"} <= legend(axes).keys()


def test_a_query_that_an_added_solver_refuses_is_not_held_against_it(tmp_path):
    runs = [*race(), row("dfs", 40, status="refused", message="too large")]
    store(tmp_path, runs, with_algorithm=["dfs"], limit=7)
    assert summary(tmp_path)["dfs"][:2] == [3, 2]
    assert "too large" in Page(tmp_path / "index.html").text


def test_claims_do_not_see_an_added_solver(tmp_path, monkeypatch):
    from rrx.experiments.claims import Claim, Outcome

    def check(study):
        return Outcome(study.runs.values("algorithm") == ["sieve"], "")

    monkeypatch.setattr(renderer("restless/fig9"), "CLAIMS", [Claim("Alone.", "", check)])
    runs = [row(), row("dfs", machine="another")]
    store(tmp_path, runs, "restless/fig9", with_algorithm=["dfs"])
    render(tmp_path)
    assert table(tmp_path / "verdicts.csv")[0]["verdict"] == "holds"
