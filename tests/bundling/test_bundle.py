"""`rrx bundle` packs what runs a store again, and `rrx rerun` notices when that goes wrong."""

import json
import os
import shlex
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import polars as pl
import pytest
from command import TINY, rows

import rrx as library
from rrx.bundling import installation
from rrx.runner.version import code_version

pytestmark = pytest.mark.slow

CONTACTS = "source,target,time\nann,secret-bob,1\nsecret-bob,secret-cy,2\n"
PLUGIN = """
import hypothesis, rrx
from helper import ROWS

def solve(graph, query, resources):
    return rrx.Solution(reached=rrx.Reached.from_rows(ROWS))
"""
EXPERIMENT = """
set:
  dataset: file
  dataset.path: private/contacts.csv
  dataset.directed: true
  problem.source: ann
  algorithm.command: "./solver {graph} {source} {delta} {k}"
grids:
  all: {axes: {algorithm: [dfs, mine.py, program]}}
"""


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text)


def unpacked(archive="../artifact.zip"):
    """As Python unpacks it, without the files' modes, and away from the project."""
    with zipfile.ZipFile(archive) as bundle:
        bundle.extractall(Path(archive).parent / "unpacked")
    return (Path(archive).parent / "unpacked" / Path(archive).stem).resolve()


def leave_project():
    project = Path.cwd()
    os.chdir("..")
    shutil.rmtree(project)


@pytest.fixture(autouse=True)
def project(scratch):
    write("project/private/contacts.csv", CONTACTS)
    os.chdir("project")
    write("mine.py", PLUGIN)
    write("helper.py", "ROWS = [(1, 1, 1), (2, 2, 2)]")
    write("solver", "#!/bin/sh\necho 1 1 1; echo 2 2 2")
    Path("solver").chmod(0o755)
    write("study.yaml", EXPERIMENT)


def test_an_experiment_runs_again_once_its_data_is_in_place(rrx):
    write("solver.c", "")
    assert rrx("experiment=study.yaml").code == 0
    assert rrx("bundle", "results_dir=results", "to=../artifact.zip", "include=solver.c").code == 0
    bundle, digests = unpacked(), rows()["answer_digest"].to_list()
    leave_project()

    packed = sorted(path.name for path in (bundle / "files").iterdir())
    assert packed == ["helper.py", "mine.py", "solver", "solver.c", "study.yaml"]
    assert rows(bundle / "results")["answer_digest"].to_list() == digests
    for path in filter(Path.is_file, bundle.rglob("*")):
        is_table = path.suffix == ".parquet"
        content = pl.read_parquet(path).write_json().encode() if is_table else path.read_bytes()
        assert b"secret-" not in content, path
    assert "`files/private/contacts.csv`" in (bundle / "README.md").read_text()
    pins = (bundle / "requirements.txt").read_text().split()
    assert {"polars", "hypothesis", "sortedcontainers"} <= {it.partition("==")[0] for it in pins}
    assert (f"polars=={pl.__version__}" in pins, "pytest" in str(pins)) == (True, False)
    assert rrx("report", f"results_dir={bundle / 'results'}").code == 0

    data = bundle / "files/private/contacts.csv"
    result = rrx("rerun", bundle)
    assert (result.code, f"put it at {data}" in result.err) == (1, True)
    write(data, CONTACTS + "secret-cy,ann,9\n")
    result = rrx("rerun", bundle)
    assert (result.code, "is not the data that gave the rows" in result.err) == (1, True)
    write(data, CONTACTS)
    result = rrx("rerun", bundle)
    assert (result.code, "3  the same answer" in result.out) == (0, True), result.err
    assert (bundle / "rerun/study/summary.csv").exists()

    write(bundle / "files/helper.py", "ROWS = [(1, 1, 1)]")
    write(bundle / "files/solver", "#!/bin/sh\nexit 1")
    result = rrx("rerun", bundle)
    assert (result.code, "helper.py is not the file that was bundled" in result.err) == (1, True)
    assert ("1  a different answer" in result.out, "1  failed" in result.out) == (True, True)


def test_a_sweep_with_files_from_anywhere_and_its_data(rrx):
    write("../far away/script.py", "import answer")
    write("../far away/answer.py", "print(1, 1, 1); print(2, 2, 2)")
    far = Path("../far away").resolve()
    for name in ("mine.py", "helper.py", "private/contacts.csv"):
        shutil.move(name, far)
    command = shlex.join([sys.executable, str(far / "script.py")]) + " {graph} {source} {k}"
    words = ["dataset=file", f"dataset.path={far}/contacts.csv", "dataset.directed=true"]
    words += ["algorithm=program,../far away/mine.py", f"algorithm.command={command}"]
    assert rrx("-m", *words, "problem.source=ann").code == 0
    assert rrx("bundle", "to=../artifact.zip", "data=true").code == 0
    bundle = unpacked()
    shutil.rmtree(far)
    leave_project()
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
        result = rrx("rerun", bundle)
    assert (result.code, "2  the same answer" in result.out) == (0, True), result.err
    assert len([*bundle.glob("results/answers/*/*.parquet")]) == 2


def test_added_solvers_and_a_file_in_another_folder(rrx):
    write("../picky.py", PLUGIN.replace("from helper import", "# ") + "refusal = lambda *_: 'no'")
    os.chdir("..")
    assert rrx("experiment=project/study.yaml", "with_algorithm=[picky.py,sieve]").code == 0
    assert rrx("bundle", "to=out/artifact.zip", "data=true").code == 0
    shutil.rmtree("project")
    bundle = unpacked("out/artifact.zip")
    result = rrx("rerun", bundle)
    assert (result.code, "4  the same answer" in result.out) == (0, True), result.err
    before, after = (
        [cell["added"] for cell in json.loads((store / "study/plan.json").read_text())["cells"]]
        for store in (Path("results"), bundle / "rerun")
    )
    assert (after, sum(after)) == (before, 2)


def test_a_named_data_set_is_found_in_the_usual_folder(rrx):
    write("../data/mine/contacts.csv", CONTACTS)
    named = {"defaults": ["base", "_self_"], "kind": "named", "file": "mine/contacts.csv"}
    write("conf/dataset/ward.yaml", json.dumps(named | {"directed": True}))
    assert rrx("-cd", "conf", "dataset=ward", "problem.source=ann").code == 0
    assert rrx("bundle", "to=../artifact.zip").code == 0
    bundle = unpacked()
    assert rrx("rerun", bundle).code == 0
    shutil.rmtree("../data")
    result = rrx("rerun", bundle)
    assert (result.code, f"put it at {bundle}/data/mine/contacts.csv" in result.err) == (1, True)


def test_code_and_data_that_did_not_give_the_rows_are_not_packed(rrx):
    assert rrx("experiment=study.yaml").code == 0
    write("private/contacts.csv", CONTACTS * 2)
    assert "has changed" in rrx("bundle", "to=a.zip", "data=true").err
    write("helper.py", "ROWS = []")
    assert "study: mine.py has changed" in rrx("bundle", "to=a.zip").err
    assert not Path("a.zip").exists()


def test_only_the_current_rows_of_a_sweep_are_packed(rrx):
    write("gone.py", PLUGIN)
    write("helper.py", "ROWS = []")
    rrx("-m", *TINY, "algorithm=mine.py,gone.py")
    write("helper.py", "ROWS = ()")
    rrx(*TINY, "algorithm=mine.py")
    Path("gone.py").unlink()
    os.chdir("private")
    result = rrx("bundle", "results_dir=../results", "to=../../artifact.zip")
    assert (result.code, "gone.py has changed" in result.err) == (0, True)
    os.chdir("..")
    assert rows(unpacked() / "results")["cell"].to_list() == [rows()["cell"][-1]]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["bundle"], "to=artifact.zip"),
        (["bundle", "to=a.zip"], "results is not a folder"),
        (["bundle", "to=a.zip", "results_dir=private"], "holds no rows"),
        (["bundle", "to=a.zip", "results_dir=private", "experiment=x"], "unknown experiment"),
        (["bundle", "to=a.zip", "dta=true"], "Did you mean 'data'"),
        (["bundle", "to=a.zip", "data=some"], "true or false"),
        (["bundle", "to=a.zip", "include=absent"], "no file absent"),
        (["rerun"], "no unpacked bundle"),
    ],
)
def test_a_mistake_is_named(rrx, words, cause):
    result = rrx(*words)
    assert (result.code, cause in result.err) == (1, True), result.err


def test_the_wheel_is_this_very_rrx():
    name, content = installation.wheel()
    Path(name).write_bytes(content)
    pip = [sys.executable, "-m", "pip", "install", "-q", "--no-index", "--no-deps", "--no-compile"]
    subprocess.run([*pip, "--target", "site", name], check=True)
    # Without `site`, an editable rrx cannot fill in what the wheel lacks.
    path = os.pathsep.join([str(Path("site").absolute()), str(Path(pl.__file__).parents[1])])
    code = "from rrx.runner import version; print(version.__file__, version.code_version())"
    python, environment = [sys.executable, "-S"], os.environ | {"PYTHONPATH": path}
    said = subprocess.check_output([*python, "-c", code], env=environment, text=True)
    assert said.split() == [str(Path("site/rrx/runner/version.py").absolute()), code_version()]
    subprocess.run([*python, "-m", "rrx", *TINY], env=environment, check=True)


def test_the_source_is_what_a_build_needs():
    root = Path(__file__).parents[2]
    if Path(library.__file__).parents[1] != root:
        pytest.skip("rrx does not run from this checkout")
    files = (
        path
        for top in ("rrx", "conf", "experiments", "native")
        for path in (root / top).rglob("*.*")
    )
    needed = {path for path in files if path.suffix not in (".pyc", ".so")}
    assert needed | {root / "setup.py", root / "pyproject.toml"} <= {
        *installation.source().values()
    }
