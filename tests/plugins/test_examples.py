"""The solvers in examples/ are right, and their comparison runs as the guide says."""

import shutil
from pathlib import Path

import polars as pl
import pytest
import system
from command import rows
from hypothesis import given
from properties import seeds

from rrx.checking.adversarial import instance_of
from rrx.checking.instances import solve
from rrx.checking.judging import difference
from rrx.errors import UnsupportedError

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"
ARGUMENTS = "{graph} {source} {delta} {k}"


@pytest.fixture(scope="module")
def search(tmp_path_factory):
    program = tmp_path_factory.mktemp("built") / "search"
    built = system.compile_cpp("-O1", "-Wall", "-Werror", "-o", program, EXAMPLES / "search.cpp")
    assert built.returncode == 0, built.stderr
    return program


def check_next_taken(seed, algorithm, **arguments):
    for each in range(seed, seed + 100):
        instance = instance_of(("reach", "reached_by")[each % 2], each)
        try:
            answer = solve(instance, algorithm, threads=1, **arguments)
        except UnsupportedError:
            continue
        assert (difference(instance, answer), answer.exact) == (None, True), instance
        return
    pytest.fail("it refuses every instance")


@pytest.mark.slow
@pytest.mark.needs("c++")
@given(seed=seeds)
def test_the_search_agrees_with_brute_force(search, seed):
    check_next_taken(seed, "program", options={"command": f"'{search}' {ARGUMENTS}"})


@pytest.mark.slow
@pytest.mark.needs("ortools")
@given(seed=seeds)
def test_cp_sat_agrees_with_brute_force(seed):
    check_next_taken(seed, str(EXAMPLES / "cpsat.py"))


@pytest.mark.slow
@pytest.mark.needs("c++", "ortools")
def test_the_comparison_runs_and_is_bundled(rrx, search):
    shutil.copytree(EXAMPLES, ".", dirs_exist_ok=True)
    shutil.copy(search, ".")
    command = f"algorithm.command=./search {ARGUMENTS}"
    assert rrx("check", "algorithm=program", command, "problem=reach", "repeats=10").code == 0
    # The real data sets need a download.
    small = ["dataset=regular", "dataset.n=30", "dataset.degree=6", "problem.k=5", "repeats=1"]
    result = rrx("experiment=comparison.yaml", *small, "problem.delta=30", "hardware.time_limit=60")
    assert result.code == 0, result.err
    solved = pl.read_csv("results/comparison/summary.csv").select("algorithm", "solved")
    assert dict(solved.rows()) == dict.fromkeys(("auto", "sieve", "dfs", "search", "cpsat.py"), 1)
    assert (rows()["answer_digest"].n_unique(), rows()["found"].all()) == (1, True)
    assert Path("results/comparison/profile.pdf").exists()
    assert rrx("bundle", "to=artifact.zip", "include=search.cpp").code == 0
    shutil.unpack_archive("artifact.zip")
    result = rrx("rerun", "artifact")
    assert (result.code, "5  the same answer" in result.out) == (0, True), result.err


def test_the_guide_shows_the_experiment():
    _comment, experiment = (EXAMPLES / "comparison.yaml").read_text().split("\n", 1)
    assert experiment in (ROOT / "docs/compare-solvers.md").read_text()
