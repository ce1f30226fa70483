import json
import shlex
import subprocess
import sys
from pathlib import Path

import polars as pl
import pytest
from command import HARD, TINY, rows

import rrx as library
from rrx.cli import HELP

EXPERIMENT = """
set: {problem.delta: 30, problem.k: 4}
grids:
  tiny: {set: {dataset: regular, dataset.degree: 4}, axes: {dataset.n: [20, 30]}}
  absent: {set: {dataset: sfhh}}
"""


def test_help_needs_no_slow_import():
    code = "import sys, rrx.cli; rrx.cli.main(['seed=1', '--help']); print(*sys.modules)"
    out = subprocess.check_output([sys.executable, "-P", "-c", code], text=True)
    assert out.startswith(HELP)
    assert not {"hydra", "polars", "numpy"} & set(out.split())


@pytest.mark.slow
def test_a_question_of_ones_own_file(rrx):
    path = Path("día 1, [a=b] ${x}~.csv")
    path.write_text("source,target,time\n007,1e5,1\n1e5,x,2\n7,y,3\n")
    words = ["dataset=file", f"dataset.path={path}", "problem.source=007"]
    first = rrx(*words, "answer=out, é/a.csv")
    assert first.code == 0, first.err
    assert Path("out, é/a.csv").read_text() == "vertex,arrival,hops\n1e5,1,1\nx,2,2\n"
    notes = library.read_graph(path).notes
    assert notes
    for part in (*notes, "source 007", "2 vertices reached", "Exact, if the source"):
        assert part in first.out
    second = rrx(*words, "answer=a.parquet")
    assert "from the store" in second.out
    assert pl.read_parquet("a.parquet")["vertex"].to_list() == ["1e5", "x"]
    (row,) = rows().to_dicts()
    assert (row["status"], row["n"], row["m"], row["k"]) == ("ok", 5, 3, 10)
    assert json.loads(row["config"])["problem"]["source"] == "007"
    assert {each.name for each in Path().iterdir()} == {path.name, "out, é", "a.parquet", "results"}


@pytest.mark.slow
def test_dates_come_back_as_dates(rrx):
    Path("g.csv").write_text("from,to,time\na,b,2024-03-01T09:00:00Z\nb,c,2024-03-01T09:10:00Z\n")
    words = ["problem.source=a", "problem.delta=15m", "problem.objective=waiting"]
    assert rrx("dataset=file", "dataset.path=g.csv", *words, "answer=a.csv").code == 0
    assert Path("a.csv").read_text().splitlines()[-1] == "c,2024-03-01T09:10:00+00:00,2,PT10M"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ([*TINY, "problem.source=nobody"], "source 'nobody'"),
        (["dataset=file", "dataset.path=absent.csv"], "absent.csv"),
        (["dataset=file", "dataset.path=a.csv", "answer=a.csv"], "overwrite"),
        (["answer=a.txt"], ".csv or .parquet"),
        (["dataset"], "Did you mean 'datasets'"),
        (["--frobnicate"], "--frobnicate"),
        (["report"], "no experiment"),
    ],
)
def test_a_mistake_gets_one_line(rrx, words, cause):
    result = rrx(*words)
    assert (result.code, result.out, result.err.count("\n")) == (1, "", 1)
    assert cause in result.err


@pytest.mark.slow
def test_a_sweep_does_only_what_is_missing(rrx):
    result = rrx(*TINY, "problem.k=range(3,5)", "-m", "algorithm=auto,sieve", "answer=all.csv")
    assert (result.code, result.out) == (0, "4 cells: 4 ok (0 from the store)\n")
    assert "[4/4, " in result.err
    before = rows()
    assert before.group_by("k").agg(pl.col("answer_digest").n_unique())[:, 1].to_list() == [1, 1]
    assert before["answer_digest"].n_unique() == 2
    answers = pl.read_csv("all.csv")
    assert answers.columns == ["problem.k", "algorithm", "vertex", "arrival", "hops"]
    assert len(answers) == before["answer_rows"].sum()

    listing = rrx("-m", *TINY, "problem.k=4,5", "dry_run=true").out.splitlines()
    assert [line[:5] for line in listing[:2]] == ["done ", "to do"]
    assert rows().equals(before)

    assert "3 ok (2 from the store)" in rrx("-m", *TINY, "problem.k=3,4,5").out
    assert rows().head(4).select("cell", "started_at").equals(before.select("cell", "started_at"))
    assert rrx(*TINY, "problem.k=3", "force=true").code == 0
    assert (len(rows()), rows()["k"][-1]) == (5, 3)


@pytest.mark.slow
def test_a_timeout_keeps_the_partial_answer(rrx):
    result = rrx(*HARD, "problem.k=18", "hardware.time_limit=0.2", "answer=a.csv")
    assert result.code == 1
    assert "undecided at the time limit" in result.out
    assert pl.read_csv("a.csv")["undecided"].any()
    assert rows().select("status", "exact", "answer_digest").rows() == [("timeout", False, None)]


@pytest.mark.slow
def test_an_undecided_path_is_not_written_as_none(rrx):
    words = ["problem=path", "problem.k=20", "hardware.time_limit=0.2", "answer=a.csv"]
    result = rrx(*HARD, *words)
    assert rows().select("status", "answer_rows").rows() == [("timeout", 0)]
    assert (result.code, "Wrote" in result.out, Path("a.csv").exists()) == (1, False, False)


@pytest.mark.slow
def test_the_command_of_a_plan_runs(rrx):
    Path("mine.yaml").write_text("grids: {only: {set: {dataset: sfhh}}}")
    assert rrx("-m", "experiment=mine.yaml", "hydra/launcher=joblib").code == 0
    _, *words = shlex.split(json.loads(Path("results/mine/plan.json").read_text())["command"])
    assert rrx(*words).code == 0


@pytest.mark.slow
def test_an_experiment_goes_on_without_data_and_is_rendered(rrx):
    Path("mine.yaml").write_text(EXPERIMENT)
    result = rrx("experiment=mine.yaml", "dataset.n=[24]")
    assert result.code == 0, result.err
    assert "2 cells: 1 ok, 1 missing_data" in result.out
    plan = json.loads(Path("results/mine/plan.json").read_text())
    assert plan["command"] == "rrx experiment=mine.yaml 'dataset.n=[24]'"
    assert "Grid tiny: dataset.n is 24 in place of 20, 30." in plan["cuts"]
    assert {cell["cell"] for cell in plan["cells"]} == set(rows()["cell"])
    Path("results/index.html").unlink()
    assert rrx("report").code == 0
    assert "mine" in Path("results/index.html").read_text()
    assert rrx("experiment=mine.yaml", "problem.source=nobody").code == 1


@pytest.mark.slow
def test_the_parts_of_a_query_merge_into_its_answer(rrx):
    assert rrx("-m", *TINY, "algorithm=sieve", "problem.k=6", "parts=1,4").code == 0
    whole, parts = rows().filter(pl.col("part").is_null()), rows().drop_nulls("part")
    assert parts["part"].to_list() == [0, 1, 2, 3]
    assert whole["answer_rows"][0] > 0
    assert whole["answer_digest"][0] == whole["answer_digest"][1]
    assert whole["solve_s"][1] > parts["solve_s"].sum()


def test_the_config_is_shown_and_nothing_run(rrx):
    assert rrx("problem.k=7", "--cfg", "job", "-p", "problem.k").out == "7\n"
    assert "launcher:" in rrx("--cfg", "hydra").out
    assert not Path("results").exists()


def test_the_catalogue_says_what_is_at_hand(rrx):
    Path("my data/sociopatterns").mkdir(parents=True)
    Path("my data/sociopatterns/SFHH.tar.gz").touch()
    lines = [line.split() for line in rrx("datasets", "data_dir=my data").out.splitlines()]
    assert [words[0] for words in lines if words[2] == "yes"] == ["sfhh"]


@pytest.mark.slow
@pytest.mark.parametrize("launcher", ["joblib", "submitit_local"])
def test_hydras_launchers_write_to_the_store(rrx, launcher):
    words = ["-m", *TINY, "problem.source=1,nobody", "results_dir=r é, 1"]
    result = rrx(*words, f"hydra/launcher={launcher}")
    assert (result.code, "2 cells: 1 ok, 1 error" in result.out) == (1, True), result
    assert "source 'nobody'" in result.out
    assert sorted(rows("r é, 1")["status"]) == ["error", "ok"]
    assert [each.name for each in Path().iterdir()] == ["r é, 1"]
