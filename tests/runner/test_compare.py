"""The columns instance and solver_version, rrx.read_runs, and rrx compare."""

import shutil
from pathlib import Path

import polars as pl
import pytest
from command import TINY, rows

from rrx import RrxError, read_runs
from rrx.runner.store import files
from rrx.runner.store.instances import instance_of

FIXTURES = Path(__file__).parents[1] / "fixtures"


def instance(dataset=(), problem=(), seed=0, fingerprint="f"):
    config = {"dataset": {"name": "file", "kind": "file", "path": "a.csv", **dict(dataset)}}
    config["problem"] = {"name": "reach", "source": 7, **dict(problem)}
    return instance_of(config | {"seed": seed}, fingerprint)


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        ({}, {"dataset": {"path": "b/c.csv", "name": "ward", "rank": False, "bin": None}}, True),
        ({}, {"problem": {"k": 10, "source": ["7"], "strict": False, "settle": "all"}}, True),
        ({"problem": {"exact": True}}, {"problem": {"exactly_k": True}}, True),
        ({}, {"seed": 1}, True),
        ({"problem": {"source": None}}, {"problem": {"source": None}, "seed": 1}, False),
        ({"dataset": {"colors": 3}}, {"dataset": {"colors": 3}, "seed": 1}, False),
        ({}, {"fingerprint": "g"}, False),
        *(({}, {"dataset": keys}, False) for keys in ({"directed": False}, {"start": 0})),
        *(({}, {"problem": keys}, False) for keys in ({"k": None}, {"delta": 0}, {"source": "07"})),
    ],
)
def test_an_instance_is_a_question_however_it_is_spelled(one, other, same):
    assert (instance(**one) == instance(**other)) == same


@pytest.mark.slow
def test_two_builds_of_a_solver_stay_apart(rrx):
    Path("e.yaml").write_text("grids: {g: {axes: {problem.k: [3, 4]}}}")
    source = "import rrx\ndef solve(graph, query, resources):\n    return rrx.Solution({})\n"
    builds = ["", "rrx.Reached.from_rows([(int(query.ends().argmax()), 50, 1)])"]
    for folder, build in (("old", 0), ("new", 0), ("new", 1)):
        Path(folder).mkdir(exist_ok=True)
        Path(folder, "mine.py").write_text(source.format(builds[build]))
        rrx("experiment=e.yaml", *TINY, f"algorithm={folder}/mine.py", f"results_dir={folder}/r")
    old, new = read_runs("old/r"), read_runs("new/r")
    assert (new["solver_version"] == old["solver_version"][0]).to_list() == [True] * 2 + [False] * 2
    assert new["instance"].to_list() == old["instance"].to_list() * 2
    assert read_runs("new/r", "e").equals(new.tail(2))
    assert new.equals(rows("new/r"))
    result = rrx("compare", "old/r", "new/r")
    assert (result.out.count("Time B/A"), result.out.count("Changed answers: 2")) == (2, 1)
    assert result.code == 1
    with pytest.raises(RrxError, match="no experiment 'f'; it has e"):
        read_runs("new/r", "f")


def store(folder, *times, **columns):
    """A store with a run of each time, on instances 0, 1, ...; None is a timeout at 60 s."""
    (row,) = read_runs(FIXTURES / "store_v2").head(1).to_dicts()
    runs = [
        row
        | {"cell": f"{at}{columns}", "instance": str(at), "solve_s": time or 60, "time_limit": 60}
        | {"status": "ok" if time else "timeout"}
        | columns
        for at, time in enumerate(times)
    ]
    frame = pl.from_dicts(runs, read_runs(FIXTURES / "store_v2").schema)
    files.write_atomically(Path(folder, "runs", f"{len(columns)}.parquet"), files.sealed(frame))


def test_the_ratio_has_students_interval_and_leaves_timeouts_out(rrx):
    store("a", 1, 1, 1, 5, None, 1)
    store("b", 1, 2, 4, None, 3, 70, machine="other", threads=64)
    result = rrx("compare", "a", "b")
    # The logarithms are 0, ln 2 and 2 ln 2, and t is 4.303 for two degrees of freedom.
    assert "Time B/A: 2 (95% interval 0.357 to 11.2) over 3 instances" in result.out
    assert "A 5 s; B timeout (> 60 s)" in result.out
    assert "A timeout (> 60 s); B 3 s" in result.out
    assert (result.code, "B: 4 ok, 2 timeout" in result.out) == (0, True)


def test_a_job_that_slurm_ended_is_a_timeout_of_its_build(rrx):
    store("a", 1, 2)
    store("b", 1)
    store("b", None, instance="1", solve_s=None, machine=None, threads=None, isa=None)
    assert "A 2 s; B timeout\n" in rrx("compare", "a", "b").out


def test_solvers_meet_their_namesakes(rrx):
    for folder, slowness in (("a", 1), ("b", 3)):
        store(folder, 1, 2)
        store(folder, slowness, 2 * slowness, algorithm="dfs")
    store("b", 1, 2, algorithm="sieve", isa="portable")
    out = rrx("compare", "a", "b").out
    assert sorted(line.split()[2] for line in out.splitlines() if "Time" in line) == ["1", "3"]
    assert "Only in B: sieve" in out


@pytest.mark.parametrize(("exact", "code"), [(True, 1), (False, 0)])
def test_only_a_changed_exact_answer_fails(rrx, exact, code):
    store("a", 1)
    store("b", 1, answer_digest="other", exact=exact)
    result = rrx("compare", "a", "b")
    assert (result.code, "Changed answers: 1" in result.out) == (code, True)


def test_two_releases_compare_and_stay_as_they_are(rrx):
    for name in ("store_v1", "store_v2"):
        shutil.copytree(FIXTURES / name, name)
    result = rrx("compare", "store_v1", "store_v2")
    assert (result.code, "1 instance in common" in result.out) == (0, True)
    assert rows("store_v1").equals(rows(FIXTURES / "store_v1"))


@pytest.mark.parametrize(
    ("words", "message"),
    [(["a"], "two folders"), (["a", "absent"], "absent is not a folder"), (["a", "."], "no runs")],
)
def test_a_wrong_comparison_is_named(rrx, words, message):
    store("a", 1)
    result = rrx("compare", *words)
    assert (result.code, message in result.err) == (1, True)
