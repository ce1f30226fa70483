"""How jobs are fed and collected, against a stand-in for Slurm's commands that runs no job."""

import csv
import os
import re
import subprocess
import time
from pathlib import Path
from types import SimpleNamespace

import pytest
from command import TINY, rows, stored

from rrx.runner.execution import jobs
from rrx.runner.execution.slurm import cluster, controller
from rrx.runner.store import Store, files, read_runs
from rrx.runner.store.rows import unrun

EXPERIMENT = "grids: {lengths: {axes: {problem.k: [3, 4]}, set: {hardware.time_limit: 36000}}}"
ON_SLURM = ["experiment=mine.yaml", *TINY, "hardware=slurm"]
NINE = "problem.k=range(2,11)"
POLICY = (
    "sbatch: error: {}\nsbatch: error: Batch job submission failed: Job violates accounting/QOS "
    "policy (job submit limit, user's size and/or time limits)"
)


class StandIn:
    """Job ids count from 7. `between` is called in place of each pause."""

    def __init__(self):
        self.queue, self.arrays, self.listed = {}, [], True
        self.config, self.limit, self.refusal = "ClusterName = test", 1000, None
        self.between = self.finish_one
        self.most, self.reason, self.reply = 0, "None", "Submitted batch job {}"

    def run(self, command, env, **_):
        self.env = env
        code, text = getattr(self, command[0])(*command[1:])
        return subprocess.CompletedProcess(command, code, "" if code else text, text)

    def scontrol(self, *_):
        return 0, self.config

    def squeue(self, *words):
        array = words[-1].removeprefix("--jobs=")
        jobs = [job for job in self.queue if array in ("--me", job.partition("_")[0])]
        if array != "--me" and not jobs:
            return 1, "slurm_load_jobs error: Invalid job id specified"
        line = words[words.index("-o") + 1].replace("%r", self.reason) + "\n"
        lines = (line.replace("%i", job).replace("%T", self.queue[job]) for job in jobs)
        return 0, "".join(lines) if self.listed else ""

    def sbatch(self, script):
        array = re.search(r"--array=0-(\d+)", Path(script).read_text())
        count, name = int(array[1]) + 1 if array else 1, str(7 + len(self.arrays))
        if self.refusal or len(self.waiting()) + count > self.limit:
            return 1, self.refusal or POLICY.format("AssocMaxSubmitJobLimit")
        self.arrays.append(count)
        self.queue |= {f"{name}_{at}" if array else name: "PENDING" for at in range(count)}
        self.most, self.sbatch_env = max(self.most, len(self.waiting())), self.env
        return 0, self.reply.format(name)

    def scancel(self, *arrays):
        self.cancelled = sorted(arrays)
        return 0, ""

    def waiting(self):
        return [job for job, state in self.queue.items() if state == "PENDING"]

    def finish_one(self):
        job, store = self.waiting()[0], Store("results", upgrade=False)
        for spec in jobs.submitted(store):
            for cell in spec.cells if spec.job == job else ():
                store.put(cell, unrun(cell, "ok") | {"job": job, "solve_s": 0.1})
        self.queue[job] = "COMPLETED"


@pytest.fixture
def slurm(monkeypatch):
    slurm = StandIn()
    commands = SimpleNamespace(**vars(subprocess) | {"run": slurm.run})
    monkeypatch.setattr(controller, "subprocess", commands)
    monkeypatch.setattr(cluster, "shutil", SimpleNamespace(which=str))
    monkeypatch.setattr(cluster, "time", SimpleNamespace(sleep=lambda _: slurm.between()))
    Path("mine.yaml").write_text(EXPERIMENT)
    return slurm


@pytest.fixture
def poll(rrx, slurm):
    """Runs the same command each time, with the two jobs in these states."""

    def run(*states):
        slurm.queue = {f"7_{at}": state for at, state in enumerate(states)}
        return rrx(*ON_SLURM, "hardware.wait=false")

    assert "2 queued" in run().out
    return run


def specs():
    return sorted(Path("results/jobs/tickets").iterdir())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("state", "status", "code"),
    [("TIMEOUT", "timeout", 0), ("OUT_OF_MEMORY", "out_of_memory", 0), ("NODE_FAIL", "error", 1)],
)
def test_a_jobs_state_becomes_its_cells_status(poll, state, status, code):
    result = poll(state, state)
    assert (result.code, f"ended without a result ({state})" in result.out) == (code, True)
    assert sorted(rows().select("status", "job").rows()) == [(status, "7_0"), (status, "7_1")]


@pytest.mark.slow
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
    for spec in specs():
        os.utime(spec, (time.time() - 600,) * 2)
    poll()
    assert rows().sort("job")["status"].to_list() == [status, "error"]


@pytest.mark.slow
def test_a_failure_is_not_submitted_again_before_all_are_collected(poll):
    for _ in range(2):
        result = poll("TIMEOUT", "RUNNING")
        assert ("Submitted" in result.err, "1 timeout, 1 queued" in result.out) == (False, True)
    assert "Report: " in poll("TIMEOUT", "FAILED").out
    assert "Submitted 1 job " in poll().err  # the timeout is final


@pytest.mark.slow
def test_a_killed_job_is_not_said_to_have_run_for_its_cells_limit(poll):
    poll("TIMEOUT", "TIMEOUT")
    points = csv.DictReader(Path("results/mine/points.csv").read_text().splitlines())
    times = [(point["Median time (s)"], point["Median time (s), note"]) for point in points]
    assert times == [("", "timeout")] * 2


@pytest.mark.slow
def test_a_job_that_listings_leave_out_is_waited_for(poll, slurm):
    for spec in specs():
        os.utime(spec, (time.time() - 600,) * 2)
    for slurm.listed in (False, False, True):
        result = poll("PENDING", "PENDING")
        assert ("2 queued" in result.out, "Out of the queue" in result.err) == (
            True,
            not slurm.listed,
        )
    assert (slurm.arrays, stored(), len(specs())) == ([2], [], 2)


@pytest.mark.slow
def test_a_job_that_was_given_up_can_still_run(poll, monkeypatch):
    monkeypatch.setattr(files, "VISIBLE_WITHIN_S", 0)
    assert "2 error" in poll().out
    jobs.run_job("results", specs()[0].stem)
    assert sorted(rows()["status"]) == ["error", "ok"]


@pytest.mark.parametrize("state", ["COMPLETED", None])
@pytest.mark.filterwarnings("ignore:.*not yet visible")
def test_a_row_that_shows_late_is_waited_for(rrx, slurm, state):
    def run_unseen():
        slurm.finish_one()
        Path("results/runs").rename("unseen")
        slurm.queue = {"7": state} if state else {}

    steps = iter([run_unseen, list, list, lambda: Path("unseen").rename("results/runs")])
    slurm.between = lambda: next(steps)()
    assert "1 cell: 1 ok" in rrx("-m", *TINY, "hardware=slurm").out
    assert (slurm.arrays, rows()["status"].to_list()) == ([1], ["ok"])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("config", "arrays"),
    [
        ("MaxArraySize = 1001\nSchedulerParameters = bf_continue,max_array_tasks=4", [4, 4, 1]),
        ("MaxArraySize = 5\nSchedulerParameters = max_array_tasks=100", [5, 4]),
        ("MaxArraySize = 0", [1] * 9),
    ],
)
def test_arrays_keep_to_the_clusters_size(rrx, slurm, config, arrays):
    slurm.config = config
    assert "9 queued" in rrx("-m", *TINY, NINE, "hardware=slurm", "hardware.wait=false").out
    assert slurm.arrays == arrays


@pytest.mark.slow
@pytest.mark.parametrize(("limit", "key", "others"), [(3, "null", 0), (3, "null", 3), (99, 3, 0)])
def test_the_queue_is_fed_as_it_drains(rrx, slurm, limit, key, others):
    slurm.limit, slurm.queue = limit, {f"1_{at}": "PENDING" for at in range(others)}
    result = rrx("-m", *TINY, NINE, "hardware=slurm", f"hardware.max_queued={key}")
    assert (result.code, "9 cells: 9 ok" in result.out) == (0, True), result.err
    assert (sum(slurm.arrays), slurm.most, specs()) == (9, 3, [])


@pytest.mark.slow
def test_without_waiting_each_command_tops_the_queue_up(rrx, slurm):
    words = ["-m", *TINY, NINE, "hardware=slurm", "hardware.wait=false"]
    assert "queue is full: 5 jobs" in rrx(*words, "hardware.max_queued=4").err
    slurm.finish_one()
    assert "1 ok" in rrx(*words, "hardware.max_queued=8").out
    assert slurm.arrays == [4, 5]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("reason", "queue"),
    [("QOSMaxWallDurationPerJobLimit", {"1": "PENDING"}), ("AssocMaxSubmitJobLimit", {})],
)
def test_a_refusal_that_waiting_cannot_lift_is_an_error(rrx, slurm, reason, queue):
    slurm.refusal, slurm.queue = POLICY.format(reason), queue
    result = rrx(*ON_SLURM)
    assert (result.code, reason in result.err, specs()) == (1, True, [])


def test_the_environment_neither_hides_jobs_nor_beats_the_profile(rrx, slurm, monkeypatch):
    names = {"SQUEUE_PARTITION", "SBATCH_PARTITION", "SBATCH_TIMELIMIT", "SBATCH_ACCOUNT"}
    for name in names:
        monkeypatch.setenv(name, "other")
    rrx(*ON_SLURM, "hardware.partition=mine", "hardware.wait=false")
    assert names & slurm.sbatch_env.keys() == {"SBATCH_ACCOUNT"}


@pytest.mark.slow
@pytest.mark.parametrize("where", ["waiting", "storing"])
def test_ctrl_c_cancels_the_jobs_and_leaves_a_report(rrx, slurm, monkeypatch, where):
    def interrupt(*_):
        raise KeyboardInterrupt

    steps = iter([slurm.finish_one, interrupt])
    slurm.between = lambda: next(steps)()
    if where == "storing":
        monkeypatch.setattr(Store, "adopt", interrupt)
    assert (rrx(*ON_SLURM).code, slurm.cancelled, specs()) == (130, ["7"], [])
    assert read_runs("results")["status"].to_list() == ["ok"]
    points = csv.DictReader(Path("results/mine/points.csv").read_text().splitlines())
    assert [point["Finished"] for point in points] == ["1 of 1", "0 of 1"]


@pytest.mark.slow
def test_a_dry_run_shows_the_script_that_is_submitted(rrx, slurm):
    shown = rrx(*ON_SLURM, "dry_run=true").out
    assert (slurm.arrays, Path("results").exists()) == ([], False)
    rrx(*ON_SLURM, "hardware.wait=false")
    script = Path("results/jobs/slurm/7.sh").read_text()
    assert re.sub(r" \w{32}-", " SPEC-", script) in shown
    slurm.finish_one()
    shown = rrx(*ON_SLURM, "dry_run=true").out
    assert shown.endswith("1 done, 1 to do\n1 job submitted earlier, to collect\n")


@pytest.mark.slow
@pytest.mark.parametrize("cause", ["MaxJobCount limit reached", "Resource temporarily unavailable"])
def test_a_queue_that_others_have_filled_is_waited_for(rrx, slurm, cause):
    def drain():
        slurm.refusal, slurm.between = None, slurm.finish_one

    slurm.refusal, slurm.between = f"sbatch: error: Batch job submission failed: {cause}", drain
    words = ["-m", *TINY, NINE, "hardware=slurm"]
    assert "queue is full: 9 jobs" in rrx(*words, "hardware.wait=false").err
    result = rrx(*words)
    assert (result.code, "9 cells: 9 ok" in result.out, specs()) == (0, True, []), result.err


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "value"),
    [("SBATCH_CLUSTERS", "other"), ("SLURM_CLUSTERS", "test,other"), ("SLURM_CLUSTERS", "all")],
)
def test_another_cluster_in_the_environment_is_refused(rrx, slurm, monkeypatch, name, value):
    monkeypatch.setenv(name, value)
    assert (f"{name}={value} is set" in rrx(*ON_SLURM).err, slurm.arrays) == (True, [])
    monkeypatch.setenv(name, "test")
    slurm.reply += " on cluster test"
    assert "2 ok" in rrx(*ON_SLURM).out


@pytest.mark.slow
@pytest.mark.parametrize("slurm_says", ["Submitted batch job {} on cluster other", "{};other"])
def test_a_job_that_went_to_another_cluster_is_cancelled_there(rrx, slurm, slurm_says):
    slurm.reply = slurm_says
    result = rrx(*ON_SLURM)
    assert (result.code, "job 7 to other" in result.err) == (1, True)
    assert (slurm.cancelled, specs()) == (["--clusters=other", "7"], [])


@pytest.mark.slow
@pytest.mark.parametrize("wait", [False, True])
def test_why_jobs_are_pending_is_said_once(rrx, slurm, wait):
    slurm.reason = "PartitionTimeLimit"
    err = rrx("-m", *TINY, NINE, "hardware=slurm", f"hardware.wait={wait}").err
    assert err.count("jobs pending: PartitionTimeLimit. No job starts whose hardware.time") == 1
