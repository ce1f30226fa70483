"""Rendering, on plans and rows that the tests construct."""

import re
import shutil
import subprocess

import polars as pl
import pytest
from PIL import Image
from reports import Page, row, store, table

from rrx.errors import RrxError
from rrx.experiments import render
from rrx.experiments.compaction import compact
from rrx.experiments.rendering.renderers import renderer
from rrx.experiments.rendering.wording import text
from rrx.experiments.runs import Runs
from rrx.runner.store import files, read_rows

AWKWARD = r"=1+1 <script>alert(1)</script> a|b $\frac{x$ 50% #_{~^} \input{x} é ő 東京 [x](y)"
PLOT = {"x": "dataset.n", "series": "algorithm"}


def test_a_sweep_with_no_plots_gets_a_table(tmp_path):
    store(tmp_path, [row(solve_s=time) for time in (1.0, 5.0, 2.0)])
    page = Page(render(tmp_path))
    (point,) = table(tmp_path / "mine/points.csv")
    assert [point[key] for key in ("Median time (s)", "Least", "Most")] == ["2.0", "1.0", "5.0"]
    assert "rrx experiment=mine" in page.text
    assert "Some chip" in page.text


@pytest.mark.slow
def test_a_plot_gives_a_figure_and_its_values_and_a_page_that_works_offline(tmp_path):
    stopped = {"status": "timeout", "time_limit": 3.0}
    runs = [row(n=10), row(n=1000, solve_s=2.0), row("dfs", 10), row("dfs", 1000, 3.2, **stopped)]
    store(tmp_path, runs, plots=[PLOT], cuts=["Grid main: repeats is 1 in place of 5."])
    page = Page(render(tmp_path))
    values = table(tmp_path / "mine/mine.csv")
    assert [it["Time (s), median"] for it in values] == ["1.0", "2.0", "1.0", "3.0"]
    assert [it["Time (s), median, note"] for it in values] == ["", "", "", "lower bound"]
    assert "≥ 3" in (tmp_path / "mine/mine.md").read_text(encoding="utf-8")
    assert len(Image.open(tmp_path / "mine/mine.png").getcolors()) > 10
    assert (tmp_path / "mine/mine.pdf").read_bytes().startswith(b"%PDF")
    assert all(link[0] == "#" or (tmp_path / link).is_file() for link in page.links)
    assert "in place of 5" in page.text
    assert "in place of 5" in (tmp_path / "mine/mine.md").read_text()


@pytest.mark.slow
def test_each_of_several_experiments_has_a_page_whose_links_work(tmp_path):
    for name in ("one", "deep/two"):
        store(tmp_path, [row(n=10), row(n=20)], name, [PLOT])
    for path in (render(tmp_path), tmp_path / "one/page.html", tmp_path / "deep/two/page.html"):
        links = Page(path).links
        assert links
        assert all((path.parent / link).is_file() for link in links)


@pytest.mark.slow
def test_a_panel_with_no_point_is_left_out(tmp_path):
    runs = [row(), row("dfs", status="missing_data")]
    store(tmp_path, runs, plots=[PLOT | {"facet": "algorithm"}])
    assert "1 panel(s) with no finished run are left out" in Page(render(tmp_path)).text


@pytest.mark.slow
def test_a_figure_has_the_published_values_of_its_own_k_under_their_own_name(tmp_path):
    plot = {"x": "edges", "series": "algorithm", "grid": "regular"}
    for k in (5, 6):
        store(tmp_path / f"{k}", [row("paper", k=k, m=1040, grid="regular")], "motifs/fig9", [plot])
        render(tmp_path / f"{k}")
    same, other = (table(tmp_path / f"{k}/motifs/fig9/fig9.csv") for k in (5, 6))
    shown = [(it["Series"], it["Time (s), median"]) for it in same[:2]]
    assert shown == [("paper", "1.0"), ("published: algebraic", "0.04")]
    assert len(other) == 1


@pytest.mark.slow
def test_a_figure_has_only_the_published_values_of_its_own_grid(tmp_path):
    plot = {"x": "edges", "series": "threads", "where": {"algorithm.extraction": "none"}}
    run = row("paper", k=8, m=1070, grid="sparse", point={"algorithm.extraction": "none"})
    store(tmp_path, [run], "motifs/fig11", [plot])
    render(tmp_path)
    rows = table(tmp_path / "motifs/fig11/fig11.csv")
    values = [it["Time (s), median"] for it in rows if it["Series"] == "published: threads = 1"]
    assert values == ["0.08", "0.86", "9.72", "109.95"]


@pytest.mark.slow
def test_a_compact_copy_gives_the_same_tables_without_answers_or_labels(tmp_path):
    source, copy = tmp_path / "whole", tmp_path / "copy"
    private = {"sources": '["ann"]', "notes": "ann", "stats": '{"itinerary": "ann"}'}
    point = {"dataset": "lh10", "dataset.wait": 5}
    contacts = {"dataset": "lh10", "grid": "contacts", "exact": True, "tau": 9, "point": point}
    store(source, [row("auto", **contacts, **private)], "restless/fig12")
    answer = pl.DataFrame({"vertex": ["bob", "cy"], "arrival": [3, 8]})
    files.write_atomically(source / "answers/re/restlessfig120.parquet", files.sealed(answer))
    render(source)
    compact(source, copy)
    for name in ("restless/fig12/fig12.csv", "verdicts.csv"):
        assert table(copy / name) == table(source / name)
    assert table(copy / "restless/fig12/fig12.csv")[0]["At the end"] == "0.03"
    assert not re.search(r"\b(ann|bob)\b", read_rows(copy).write_json())
    with pytest.raises(RrxError, match="not empty"):
        compact(source, copy)


def test_an_axis_that_the_plot_leaves_out_is_not_averaged_away(tmp_path):
    runs = [row(solve_s=float(k), point={"dataset.n": 100, "problem.k": k}) for k in (5, 9)]
    store(tmp_path, runs, plots={"x": "dataset.n"})
    render(tmp_path)
    assert [it["Series"] for it in table(tmp_path / "mine/mine.csv")] == ["k = 5", "k = 9"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("plot", "message"),
    [
        ({"y": "solve_s"}, "x is missing"),
        (PLOT | {"y": "solve"}, "Did you mean 'solve_s'"),
        (PLOT | {"y": "algorithm"}, "must be a number"),
        (PLOT | {"series": "algoritm"}, "Did you mean 'algorithm'"),
        (PLOT | {"serie": "k"}, "unknown key 'serie'"),
        (PLOT | {"aggregate": "sum"}, "unknown aggregate"),
        (PLOT | {"grid": "other"}, "unknown grid"),
        (PLOT | {"where": "sieve"}, "where is a mapping"),
        (PLOT | {"name": "../outside"}, "file name"),
        ("solve_s", "a plot is a mapping"),
    ],
)
def test_a_bad_plot_is_named_and_spares_the_other_experiments(tmp_path, plot, message):
    store(tmp_path, [row()], "bad", [plot])
    store(tmp_path, [row()], "good")
    with pytest.raises(RrxError, match=message):
        render(tmp_path)
    assert "rrx experiment=good" in Page(tmp_path / "index.html").text


@pytest.mark.parametrize("content", ["{", "[]", '{"format_version": 2}', '{"format_version": 1}'])
def test_a_damaged_plan_is_named(tmp_path, content):
    files.write_atomically(tmp_path / "mine/plan.json", content.encode())
    with pytest.raises(RrxError, match=r"plan\.json"):
        render(tmp_path)


def test_a_copied_report_inside_the_results_is_left_alone(tmp_path):
    store(tmp_path / "reference", [row()], "old")
    render(tmp_path / "reference")
    before = (tmp_path / "reference/old/points.csv").read_text()
    store(tmp_path, [row()])
    assert "experiment=old" not in Page(render(tmp_path)).text
    assert (tmp_path / "reference/old/points.csv").read_text() == before


@pytest.mark.slow
@pytest.mark.parametrize(
    ("other", "warning"),
    [
        ({"machine": "two"}, "different machines"),
        ({"code_version": "2"}, "code versions"),
        ({"status": "not_run"}, "1 of 2 planned runs"),
        ({"status": "error", "message": "it broke"}, "it broke"),
        ({"answer_digest": "b"}, "differ"),
    ],
)
def test_the_page_warns(tmp_path, other, warning):
    same = {"exact": True, "answer_digest": "a"}
    store(tmp_path / "calm", [row(**same), row("dfs", **same)])
    store(tmp_path / "odd", [row(**same), row("dfs", **same | other)])
    assert warning not in Page(render(tmp_path / "calm")).text
    assert warning in Page(render(tmp_path / "odd")).text


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    folder = tmp_path_factory.mktemp("awkward")
    runs = [row(point={"dataset.path": AWKWARD, "problem.source": name}) for name in (AWKWARD, "_")]
    plot = {"x": "dataset.path", "title": AWKWARD, "caption": AWKWARD, "ylabel": AWKWARD}
    store(folder, runs, plots=[plot], title=AWKWARD, command=AWKWARD, cuts=[AWKWARD])
    render(folder)
    return folder


@pytest.mark.slow
def test_a_users_text_stays_text(awkward):
    page = Page(awkward / "index.html")
    assert "script" not in page.tags
    assert AWKWARD in page.text
    assert table(awkward / "mine/points.csv")[0]["dataset.path"] == f"'{AWKWARD}"
    markdown = (awkward / "mine/points.md").read_text(encoding="utf-8")
    assert r"\<script\>alert(1)\</script\> a\|b \$\\frac" in markdown


@pytest.fixture(scope="module")
def table5(tmp_path_factory):
    folder = tmp_path_factory.mktemp("table5")
    lh10 = {"dataset": "lh10", "n": 73, "m": 300252, "delta": 10.0, "point": {}}
    runs = [
        row("paper", **lh10, k=5),
        row("auto", **lh10, solve_s=0.25),
        row("auto", **lh10, solve_s=0.5),
        row("auto", **lh10 | {"dataset": "sfhh"}),
        row("auto", point={}, dataset="thiers13", status="missing_data"),
    ]
    store(folder, runs, "restless/table5")
    render(folder)
    return folder


def test_a_table_sets_published_and_measured_values_apart(table5):
    shown = {
        (it["Data set"], it["Source"]): (it["Setting"], it["Δ = 10 (s)"], it["Hardware"])
        for it in table(table5 / "restless/table5/table5.csv")
    }
    here = "Some chip, 2 threads"
    assert shown["LH10", "published"] == ("k = 10", "158.7", "Core i5-4570, 4 cores")
    assert shown["LH10", "paper, here"] == ("k = 5: not comparable", "1.0", here)
    assert shown["LH10", "auto (ours)"] == ("k = 10", "0.5", here)
    assert shown["SFHH", "auto (ours)"][0] == "k = 10, n = 73, m = 300,252: not comparable"
    assert shown["Thiers13", "here"] == ("missing data", "", "")
    assert shown["InVS13", "here"] == ("not run", "", "")
    assert {it["verdict"] for it in table(table5 / "verdicts.csv")} == {"not tested"}


@pytest.mark.slow
@pytest.mark.needs("latex")
def test_latex_compiles_alone_and_within_a_document(tmp_path, awkward, table5):
    shutil.copy(awkward / "mine/points.tex", tmp_path)
    shutil.copy(table5 / "restless/table5/table5.tex", tmp_path)
    (tmp_path / "article.tex").write_text(
        r"\documentclass{article}\usepackage{booktabs,longtable}"
        r"\begin{document}\input{table5}\input{points}\end{document}"
    )
    for name in ("points", "article"):
        command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", name]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=120)
        assert done.returncode == 0, done.stdout.decode(errors="replace")


@pytest.mark.parametrize(
    ("aggregate", "shown"), [("min", "1"), ("median", "2"), ("mean", "≥ 4"), ("max", "≥ 9")]
)
def test_a_timeout_bounds_only_the_aggregates_that_it_enters(aggregate, shown):
    runs = [row(), row(solve_s=2.0), row(solve_s=9.5, status="timeout", time_limit=9.0)]
    assert text(Runs(runs).estimate(aggregate=aggregate)) == shown


def test_a_failed_repeat_shows():
    runs = Runs([row(), row(status="out_of_memory")])
    assert text(runs.estimate()) == "1 (1 of 2: out of memory)"


@pytest.mark.parametrize(
    "name", ["table", "os/path", "../rrx/cli", "restless/_real_world", "a b/c"]
)
def test_a_name_finds_no_module_but_a_renderer(name):
    assert renderer(name) is None
