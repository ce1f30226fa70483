"""What a profile asks of Slurm, as a dry run shows it on a machine that has no Slurm."""

import shlex
from pathlib import Path

import pytest
import yaml
from command import TINY

from rrx.errors import RrxError
from rrx.runner.execution.slurm import request


@pytest.fixture(autouse=True)
def _no_slurm(monkeypatch):
    monkeypatch.setenv("PATH", "")


@pytest.fixture
def asked(rrx):
    def run(*words):
        result = rrx(*TINY, "dry_run=true", *words)
        assert result.code == 0, result.err
        return [line[8:] for line in result.out.splitlines() if line.startswith("#SBATCH ")]

    return run


def test_no_slurm_is_named(rrx):
    assert "sbatch is not on the PATH" in rrx("hardware=slurm").err


def test_a_dry_run_shows_jobs_resources_and_script(rrx):
    words = ["-m", *TINY, "problem.k=3,4,5", "hardware=slurm", "hardware.cells_per_job=2"]
    words += ["hardware.memory_gib=1.5", "hardware.partition=big", "results_dir=it's 5% $HOME"]
    out = rrx(*words, "hardware.setup=module load x", "dry_run=true").out
    assert "2 jobs, each with partition big, time 60 min, cpus-per-task 1, mem 1536M:" in out
    assert "problem.k=3 seed=0 and 1 more\n  1: " in out
    assert ("--array=0-1%2" in out, "5%% $HOME/jobs/slurm/%A_%a" in out) == (True, True)
    *_, setup, command = out.splitlines()
    assert setup == "module load x"
    assert shlex.split(command)[-2] == str(Path("it's 5% $HOME").absolute())
    assert list(Path().iterdir()) == []


def test_a_dry_run_shows_the_parts_and_their_merge(rrx):
    out = rrx(*TINY, "algorithm=sieve", "parts=4", "hardware=slurm", "dry_run=true").out
    assert ("\n4 jobs, each" in out, "\n1 job once their parts are done" in out) == (True, True)


def test_a_jobs_time():
    times = (5, "2:00:01", "1-12:00:00")
    assert [request.minutes(time) for time in times] == [5, 121, 2160]
    with pytest.raises(RrxError, match=r"hardware\.time"):
        request.minutes("soon")


@pytest.mark.parametrize(
    ("text", "option"),
    [
        ("time: 2:00:00", "--time=120"),
        ("time: ${.walltime}\nwalltime: 2:00:00", "--time=120"),
        ("time: 7200", "--time=7200"),
        ("time: 060", "--time=60"),
        ("sbatch: {time-min: 1:30:00}", "--time-min=1:30:00"),
    ],
)
def test_an_unquoted_time_is_as_written(asked, text, option):
    Path("site.yaml").write_text(f"defaults: [slurm, _self_]\n{text}\n")
    assert option in asked("hardware=site.yaml")
    assert yaml.safe_load("time: 2:00:00") == {"time": 7200}  # others read YAML as ever


def test_an_unquoted_time_in_an_experiment_and_in_a_config_dir(asked, rrx):
    Path("e.yaml").write_text("grids:\n  g: {axes: {hardware.time: [1:00:00, 12:00:00, 5]}}")
    times = [line for line in asked("experiment=e.yaml", "hardware=slurm") if "--time" in line]
    assert times == ["--time=60", "--time=720", "--time=5"]
    Path("mine/hardware").mkdir(parents=True)
    Path("mine/hardware/site.yaml").write_text("defaults: [slurm, _self_]\ntime: 2:00")
    assert "hardware.time (minutes, or" in rrx("-cd", "mine", "hardware=site", "dry_run=true").err
    Path("mine/hardware/site.yaml").write_text("defaults: [slurm, _self_]\ntime_limit: 2:00:00")
    assert "time_limit: 7200" in rrx("-cd", "mine", "hardware=site", "--cfg", "job").out


def test_switches_of_sbatch(asked):
    given = ["exclusive=false", "requeue=false", "contiguous=true", "qos=null"]
    given += ["kill_on_invalid_dep=false", "mail-type=[END,FAIL]", "nice=0"]
    options = asked("hardware=slurm", *(f"hardware.sbatch.{each}" for each in given))
    assert sorted({*options} - {*asked("hardware=slurm")}) == [
        "--contiguous",
        "--kill-on-invalid-dep=no",
        "--mail-type=END,FAIL",
        "--nice=0",
        "--no-requeue",
    ]


@pytest.mark.parametrize("word", ["sbatch.array=0-5", "sbatch=5", "max_queued=0"])
def test_what_cannot_apply_is_refused_by_name(rrx, word):
    result = rrx("hardware=slurm", f"hardware.{word}", "dry_run=true")
    assert (result.code, f"hardware.{word.partition('=')[0]} " in result.err) == (1, True)


@pytest.mark.parametrize(
    "word",
    [
        *(f"sbatch.{key}=b" for key in ("clusters", "cluster", "clust", "M", "cluster_constraint")),
        *(f"setup=['#SBATCH {option}']" for option in ("-Mb", "-N 1 -M b", "--cluster=b")),
    ],
)
def test_another_cluster_is_refused_however_it_is_named(rrx, word):
    result = rrx("hardware=slurm", f"hardware.{word}", "dry_run=true")
    assert (result.code, "jobs on another cluster" in result.err) == (1, True)
