"""Reports of an experiment in the user's own folder, through the command."""

import json
import shutil
from pathlib import Path

import pytest
from command_fixtures import rrx, scratch  # noqa: F401
from example_plugins import write
from reports import Page, table

pytestmark = pytest.mark.slow

EXPERIMENT = """\
set: {dataset: regular, dataset.n: 20, dataset.degree: 4, problem.k: 3, problem.delta: 50}
grids:
  main: {axes: {algorithm: [dfs, random_walk], algorithm.walks: [10, 20, 30]}, repeats: 2}
"""
RENDERER = """\
from rrx.experiments.table import Table

def exhibits(study):
    yield Table("count", "Runs", ["runs"], [[len(study.runs)]])
"""
PLACES = [
    ("own/mine.yaml", "own/mine.py", ["experiment=own/mine.yaml"]),
    ("own/experiment/mine.yaml", "own/experiment/mine.py", ["-cd", "own", "experiment=mine"]),
    ("mine.yaml", "experiments/mine.py", ["experiment=mine.yaml"]),
]


def stored():
    return {path: path.read_bytes() for path in Path("results/runs").rglob("*.parquet")}


@pytest.mark.parametrize(("file", "renderer", "words"), PLACES)
def test_a_report_follows_the_users_files_and_runs_nothing(rrx, monkeypatch, file, renderer, words):  # noqa: F811
    write(file, EXPERIMENT)
    write(renderer, RENDERER)
    assert rrx(*words).code == 0
    assert table(Path("results/mine/count.csv")) == [{"runs": "8"}]
    before, project = stored(), Path.cwd()
    write(file, EXPERIMENT + "title: Edited\nplots: [{kind: cactus, name: new}]")
    write(renderer, RENDERER, ('"count"', '"again"'))
    Path("elsewhere").mkdir()
    monkeypatch.chdir("elsewhere")
    assert rrx("report", "results_dir=../results").code == 0
    monkeypatch.chdir(project)
    assert all(Path("results/mine", name).is_file() for name in ("new.pdf", "again.csv"))
    assert "Edited" in Page(Path("results/index.html")).text
    assert stored() == before


def test_a_copied_project_follows_its_own_file_and_a_lone_store_its_plan(rrx, monkeypatch):  # noqa: F811
    write("old/mine.yaml", EXPERIMENT)
    monkeypatch.chdir("old")
    rrx("experiment=mine.yaml")
    monkeypatch.chdir(shutil.copytree(".", "../new"))
    write("mine.yaml", EXPERIMENT + "plots: [{kind: profile}]")
    assert rrx("report").code == 0
    for made in ("results/mine/mine.png", "mine.yaml", "../old/mine.yaml"):
        Path(made).unlink()
    assert rrx("report").code == 0
    assert Path("results/mine/mine.png").is_file()


def test_an_ignored_axis_adds_no_repeats_and_answers_have_pictures(rrx):  # noqa: F811
    write("mine.yaml", EXPERIMENT)
    write("mine.py", "raise SystemExit('a script beside the file is no renderer')")
    assert rrx("experiment=mine.yaml").code == 0
    points = table(Path("results/mine/points.csv"))
    assert [(it["Finished, count"], it["Finished, out of"]) for it in points] == [("2", "2")] * 4
    assert [it["instances"] for it in table(Path("results/mine/summary.csv"))] == ["2"] * 4
    assert rrx("report").code == 0
    pictures = [it for it in Page(Path("results/index.html")).links if "/pictures/" in it]
    assert len({*pictures}) == 4
    assert all(Path("results", link).is_file() for link in pictures)


def test_a_fault_in_a_renderer_names_its_line_and_a_store_brings_no_code(rrx):  # noqa: F811
    write("mine.yaml", EXPERIMENT)
    write("mine.py", RENDERER, ("len(study.runs)", "1 / 0"))
    assert "mine.py, line 4: ZeroDivisionError" in rrx("experiment=mine.yaml").err
    for name in ("mine.yaml", "mine.py"):
        shutil.move(name, "results")
    plan = Path("results/mine/plan.json")
    plan.write_text(json.dumps(json.loads(plan.read_text()) | {"folder": "results"}))
    done = rrx("report")
    assert (done.code, "is not loaded" in done.err) == (0, True)
