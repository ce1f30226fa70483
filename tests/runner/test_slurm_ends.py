"""How ended jobs are collected, against stand-ins for Slurm's commands that run no job."""

import csv
from pathlib import Path

import pytest
from command import TINY, rows

STAND_INS = {
    "scontrol": "echo 'ClusterName = test'",
    "sbatch": "echo 'Submitted batch job 7'",
    "squeue": 'while read -r line; do echo "$line"; done < queue',
}
EXPERIMENT = "grids: {lengths: {axes: {problem.k: [3, 4]}, set: {hardware.time_limit: 36000}}}"


@pytest.fixture
def poll(rrx, monkeypatch):
    """Runs the same command each time, with the jobs in these states."""
    folder = Path("bin").absolute()
    folder.mkdir()
    for name, script in STAND_INS.items():
        (folder / name).write_text(f"#!/bin/sh\n{script}\n")
        (folder / name).chmod(0o755)
    (folder / "srun").symlink_to("scontrol")  # submitit only looks for it
    monkeypatch.setenv("PATH", str(folder))
    Path("mine.yaml").write_text(EXPERIMENT)

    def run(*states):
        Path("queue").write_text("".join(f"7_{at} {state}\n" for at, state in enumerate(states)))
        return rrx("experiment=mine.yaml", *TINY, "hardware=slurm", "hardware.wait=false")

    assert "2 queued" in run("PENDING", "PENDING").out
    return run


@pytest.mark.parametrize(
    ("state", "status", "code"),
    [("TIMEOUT", "timeout", 0), ("OUT_OF_MEMORY", "out_of_memory", 0), ("NODE_FAIL", "error", 1)],
)
def test_a_jobs_state_becomes_its_cells_status(poll, state, status, code):
    result = poll(state, state)
    assert (result.code, f"ended without a result ({state})" in result.out) == (code, True)
    assert sorted(rows().select("status", "job").rows()) == [(status, "7_0"), (status, "7_1")]


@pytest.mark.parametrize(
    ("log", "status"),
    [
        ("*** JOB 8 ON node CANCELLED AT 2024-03-01T09:00:00 DUE TO TIME LIMIT ***", "timeout"),
        ("Detected 1 oom-kill event(s) in StepId=8.batch.", "out_of_memory"),
        ("Detected 1 oom_kill event in StepId=8.batch.", "out_of_memory"),
        ("*** JOB 8 ON node CANCELLED AT 2024-03-01T09:00:00 ***", "error"),
    ],
)
def test_the_log_tells_of_a_job_that_slurm_has_forgotten(poll, log, status):
    Path("results/jobs/slurm/7_0_0_log.out").write_text(f"slurmstepd: error: {log}\n")
    poll()
    assert rows().sort("job")["status"].to_list() == [status, "error"]


def test_a_failure_is_not_submitted_again_before_all_are_collected(poll):
    for _ in range(2):
        result = poll("TIMEOUT", "RUNNING")
        assert ("Submitted" in result.err, "1 timeout, 1 queued" in result.out) == (False, True)
    assert "Report: " in poll("TIMEOUT", "TIMEOUT").out
    assert "Submitted 2 jobs" in poll("PENDING", "PENDING").err


def test_a_killed_job_is_not_said_to_have_run_for_its_cells_limit(poll):
    poll("TIMEOUT", "TIMEOUT")
    points = csv.DictReader(Path("results/mine/points.csv").read_text().splitlines())
    assert [point["Median time (s)"] for point in points] == ["timeout", "timeout"]
