"""`chains=`, `plot=`, `cut_by_k` and the warnings, on the command line."""

from pathlib import Path

import polars as pl
import pytest
from command import rows

LINE = ["dataset=file", "dataset.path=line.csv", "problem.source=0"]


@pytest.fixture(autouse=True)
def _line(scratch):
    edges = {"source": range(12), "target": range(1, 13), "time": range(12)}
    pl.DataFrame(edges).write_csv("line.csv")


@pytest.mark.slow
def test_chains_and_pictures_also_come_from_the_store(rrx):
    fresh = rrx(*LINE, "chains=a.csv", "plot=a.svg")
    assert (fresh.code, fresh.out.splitlines()[-2:]) == (0, ["Wrote a.csv", "Wrote a.svg"])
    assert "problem.k=null lifts the limit" in fresh.out
    assert "k may have cut this answer" in Path("a.svg").read_text()
    expected = [(end, at, at + 1, at, at) for end in range(1, 10) for at in range(end)]
    assert pl.read_csv("a.csv").rows() == expected

    (kept,) = Path("results").glob("jobs/chains/*")
    kept.write_bytes(b"damaged")
    stored = rrx(*LINE, "chains=b.parquet", "plot=b.PDF")
    assert "problem.k=null lifts the limit" in stored.out
    assert pl.read_parquet("b.parquet").rows() == expected
    assert Path("b.PDF").read_bytes().startswith(b"%PDF")
    assert rows()["cut_by_k"].to_list() == [True]


@pytest.mark.slow
def test_a_sweep_joins_its_chains_and_says_its_doubts(rrx):
    result = rrx("-m", *LINE, "algorithm=dfs", "problem.end=1,99", "chains=all.csv")
    assert pl.read_csv("all.csv")["problem.end"].to_list() == [1] * 3 + [99] * 45
    assert rows()["cut_by_k"].to_list() == [False, True]
    assert "problem.end keeps every edge" in result.err
    assert "the default k may have cut the answer of 1 cell" in result.err


@pytest.mark.slow
def test_a_warning_is_printed_again_from_the_store(rrx):
    for _ in range(2):
        result = rrx(*LINE, "dataset.start=3")
        assert (result.out + result.err).count("problem.start makes its own waits count") == 1
    assert len(rows()) == 1


@pytest.mark.slow
@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["plot=a.gif"], "plot must name a .png or .pdf or .svg file"),
        (["chains=a.txt"], "chains must name a .csv or .parquet file"),
        (["chains=line.csv"], "chains=line.csv would overwrite the data"),
        (["chains=a.csv", "answer=a.csv"], "chains and answer both name a.csv"),
        (["chains=a.csv", "problem=walk"], "chains needs the problem reach or reached_by"),
        (["plot=a.png", "-m", "problem.k=3,4"], "plot draws one answer"),
    ],
)
def test_a_file_that_cannot_be_had_is_refused_before_the_work(rrx, words, message):
    result = rrx(*LINE, *words)
    assert (result.code, message in result.err) == (1, True)
    assert not Path("results/runs").exists()


def test_yaml_keeps_a_time_of_day(rrx):
    Path("mine/problem").mkdir(parents=True)
    Path("mine/problem/late.yaml").write_text(
        "defaults: [reach, _self_]\nstart: 1:00\nend: 10:30\n"
    )
    result = rrx("-cd", "mine", *LINE[:2], "dataset.unit=h", "problem=late", "problem.source=8")
    assert "Answer: 3 vertices reached" in result.out


@pytest.mark.slow
def test_a_plot_takes_a_size_and_texts_and_the_methods_are_printed(rrx):
    texts = ["plot_title=Ward, ${a} (b)", "plot_xlabel=007", "plot_note="]
    result = rrx(*LINE, "plot=a.svg", "plot_size=[3,4]", *texts, "methods=true")
    svg = Path("a.svg").read_text()
    assert all(part in svg for part in ('width="216pt" height="288pt"', "{a} (b) -->", " 007 "))
    assert "k may have cut" not in svg
    assert result.out.splitlines()[-1].startswith("Methods: We found the vertices")
    assert "from the store" in rrx(*LINE).out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["plot_title=Ward"], "plot_title needs plot"),
        (["plot=a.png", "plot_size=0"], "plot_size must be a width"),
        (["-m", "seed=1,2", "methods=true"], "methods describes one answer"),
    ],
)
def test_keys_of_a_plot_or_the_methods_are_refused_before_the_work(rrx, words, message):
    assert message in rrx(*words, *LINE).err
    assert not Path("results").exists()


@pytest.mark.slow
def test_the_methods_cite_a_named_data_set(rrx, data_dir):
    result = rrx("dataset=hospital", f"data_dir={data_dir}", "problem.source=1157", "methods=true")
    assert 'Vanhems et al., "Estimating potential infection' in result.out


@pytest.mark.slow
def test_estimates_of_risk_are_no_disagreement(rrx):
    words = [*LINE, "problem=risk", "problem.transmission=0.5"]
    result = rrx("-m", *words, "seed=1,2", "hardware.memory_gib=2,3")
    assert (result.code, "disagree" in result.out) == (0, False)
    assert rows()["exact"].to_list() == [False] * 4
    assert "An estimate from 10,000 draws" in rrx(*words, "plot=risk.png").out
